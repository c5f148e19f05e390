"""The choice between counting a try's successes and the two calculations of its chance."""

from __future__ import annotations

from typing import NamedTuple

from pyksat._algorithms.proven.proven import Calculable
from pyksat._algorithms.table import ALGORITHMS
from pyksat._base.checks import refuse_given, within
from pyksat._base.errors import OptionError
from pyksat._engine.run import Run
from pyksat._formula.formula import FormulaLike
from pyksat._formula.solutions import Solution
from pyksat._lab.chance.calculation import Calculation
from pyksat._lab.chance.exact import Exact
from pyksat._lab.chance.guided import Guided

COUNTED = "counted"


class Method(NamedTuple):
    """A calculation with its options."""

    kind: type[Calculation]
    tolerance: float
    model: Solution | None

    def start(self, run: Run, algorithm: Calculable, source: FormulaLike) -> Calculation:
        return Exact(run, algorithm) if self.kind is Exact else Guided(run, algorithm, source, *self[1:])

    def refusal(self, labels: str) -> OptionError:
        """For algorithms whose chance it cannot calculate."""
        names = ", ".join(name for name, kind in ALGORITHMS.items() if issubclass(kind, Calculable))
        return OptionError(self.kind.name, f"is only for {names}, and not for {labels}")


def checked_method(
    exact: bool, guided: bool, tolerance: float | None, usual_tolerance: float, model: Solution | None = None
) -> Method | None:
    """None stands for counting."""
    if exact and guided:
        raise OptionError("exact", "cannot be given together with --guided")
    if not guided:
        refuse_given("is only for --guided", tolerance=tolerance, model=model)
    bits = usual_tolerance if tolerance is None else within("tolerance", tolerance, 0.001, 100)
    return Method(Exact if exact else Guided, bits, model) if exact or guided else None
