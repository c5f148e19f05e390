"""The options `start` and `order`, by which a user chooses how a try draws its assignment and its order."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from pyksat import _core
from pyksat._algorithms.algorithm import Stepping
from pyksat._algorithms.options import option
from pyksat._base.result import Result
from pyksat._base.sources import Readable
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula

if TYPE_CHECKING:
    from pyksat._formula.per_variable import PerVariable

# What these options take: a file, a result, a value for each variable, literals, or the values of some variables.
Values: TypeAlias = "Readable | bytes | Result | Iterable[float] | Iterable[str] | Mapping[int, float] | PerVariable"


def start_option() -> Any:
    return option(str, "FILE", "Draw from this assignment, or from a probability for each variable.", None, _read)


def order_option() -> Any:
    return option(str, "FILE", "A rate for each variable. One with a higher rate comes earlier.", None, _read)


def _read(name: str, value: object) -> PerVariable:
    # A run without these options should not wait for this import.
    from pyksat._formula.per_variable import read

    return read(name, value)


class Drawing(Stepping):
    """An algorithm whose tries begin with random draws. A subclass declares those of the two options that it has."""

    start: Values | None = None
    order: Values | None = None

    @property
    def draws_uniformly(self) -> bool:
        """Whether it draws as its paper does. No theorem covers other draws."""
        return self.start is None and self.order is None

    def chances(self, variables: int) -> Mapping[int, float] | None:
        """By the formula's variables, the chances of being drawn as true that are not one half."""
        return None if self.start is None else _read("start", self.start).chances(variables)

    def rates(self, variables: int) -> Mapping[int, float] | None:
        """By the formula's variables, the rates that are not 1."""
        return None if self.order is None else _read("order", self.order).rates(variables)

    def check_options(self, formula: Formula) -> None:
        self.chances(formula.variables)
        self.rates(formula.variables)

    def searched(self, run: Run, problem: _core.Problem) -> _core.Problem:
        return self.with_draws(super().searched(run, problem), run.cnf.variables)

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        self.check_options(Formula._around(cnf))
        problem = super().runs_problem(control, cnf)
        return None if problem is None else self.with_draws(problem, cnf.variables)

    def with_draws(self, problem: _core.Problem, variables: int) -> _core.Problem:
        """The problem with the start and the order, which are for a formula of this many variables."""
        if self.draws_uniformly:
            return problem
        names, chances, rates = problem.names(), self.chances(variables), self.rates(variables)
        return problem.with_draws(
            None if chances is None else [chances.get(name, 0.5) for name in names],
            None if rates is None else [rates.get(name, 1.0) for name in names],
        )
