"""The focused Metropolis search of Seitz, Alava and Orponen (2005), exactly as published."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.drawing import Values, start_option
from pyksat._algorithms.options import number, switch
from pyksat._algorithms.practical.walks import BEST, OnImprovement, SingleWalk
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The published values for 3-CNF and for 4-CNF.
SHORT_ETA, LONG_ETA = 0.37, 0.293


@dataclass(frozen=True)
class Fms(SingleWalk):
    """FMS with its options."""

    name = "fms"
    summary = "Focused Metropolis search, as published."
    example = "f.cnf --eta 0.37"

    eta: float | None = number("X", "A flip's chance is eta^(break - make). Default: 0.37, or 0.293 if k > 3.", most=1)
    start: Values | None = start_option()
    best: bool = switch(BEST, False)

    def kernel(self, problem: _core.Problem) -> _core.Fms:
        usual = SHORT_ETA if problem.width <= 3 else LONG_ETA
        return _core.Fms(eta=usual if self.eta is None else self.eta)


def fms(
    formula: FormulaLike,
    *,
    eta: float | None = None,
    start: Values | None = None,
    flips: int | None = None,
    best: bool = False,
    on_improvement: OnImprovement | None = None,
    **options: Unpack[Options],
) -> Result:
    """The focused Metropolis search of Seitz, Alava and Orponen, as a baseline. It cannot refute a formula.

    It draws a variable of a random false clause, and flips it with the chance min(1, eta^(break - make)).
    `stats.flips` counts a refused flip too. `eta` is 0.37 by default, or 0.293 if a clause has over three literals.
    `start` is as in `schoening`, and the later keywords are as in `walksat`.
    """
    return Fms(eta, start, best).walk(formula, options, flips, on_improvement)
