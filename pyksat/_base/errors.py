"""What pyksat raises and warns."""

from __future__ import annotations

from typing import Any


class FormulaError(ValueError):
    """The input is not a formula, or not one that the chosen algorithm takes."""

    __module__ = "pyksat"


class SolutionError(ValueError):
    """A solver's output does not show that the formula is satisfiable."""

    __module__ = "pyksat"


class OptionError(ValueError):
    """An option has a value that makes no sense. If it `is_about_the_formula`, the value may suit another one."""

    __module__ = "pyksat"

    def __init__(self, option: str, complaint: str, *, is_about_the_formula: bool = False) -> None:
        super().__init__(option, complaint)
        self.is_about_the_formula = is_about_the_formula
        self.option = option
        self.complaint = complaint

    def __str__(self) -> str:
        return f"{self.option} {self.complaint}"


class ClusterError(RuntimeError):
    """The Dask cluster cannot do the work. `result` is what a solver had counted by then, if it had begun."""

    __module__ = "pyksat"

    result: Any = None


class DimacsWarning(UserWarning):
    """A DIMACS file has one clear meaning, but breaks a rule of the format."""

    __module__ = "pyksat"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` is what the function would have returned at a time limit."""

    __module__ = "pyksat"

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[type[Interrupted], tuple[object], dict[str, object]]:
        return type(self), (self.result,), vars(self)
