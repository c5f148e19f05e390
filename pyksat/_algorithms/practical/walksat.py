"""WalkSAT (Selman, Kautz and Cohen, 1994) and WalkSATlm (Cai, Su and Luo, 2013), exactly as published."""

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

NOISE = 0.5
# A weight times a make must stay finite.
MOST_WEIGHT = 1e100


@dataclass(frozen=True)
class Walksat(SingleWalk):
    """WalkSAT with its options."""

    name = "walksat"
    summary = "WalkSAT and WalkSATlm, as published."
    example = "f.cnf --noise 0.567"

    noise: float = number("P", "The chance of a random flip.", NOISE, most=1)
    w1: float = number("X", "WalkSATlm: a tie goes to the most of w1 make + w2 make2.", 0.0, most=MOST_WEIGHT)
    w2: float = number("X", "WalkSATlm: the weight of clauses that get a second true literal.", 0.0, most=MOST_WEIGHT)
    start: Values | None = start_option()
    best: bool = switch(BEST, False)

    def kernel(self, problem: _core.Problem) -> _core.Walksat:
        return _core.Walksat(noise=self.noise, w1=self.w1, w2=self.w2)


def walksat(
    formula: FormulaLike,
    *,
    noise: float = NOISE,
    w1: float = 0.0,
    w2: float = 0.0,
    start: Values | None = None,
    flips: int | None = None,
    best: bool = False,
    on_improvement: OnImprovement | None = None,
    **options: Unpack[Options],
) -> Result:
    """The walk of Selman, Kautz and Cohen, as a baseline. It cannot refute a formula.

    In a random false clause it flips a variable that breaks no clause, if there is one. Else it flips any with the
    chance `noise`, and else one that breaks the fewest. Ties are uniform. In WalkSATlm they go to the largest
    `w1 * make + w2 * make2`, where make2 counts the clauses that get a second true literal.
    `start` is as in `schoening`.

    With `flips` there is one walk, which ends after that many steps. With `best` the result's `best` is the assignment
    with the fewest false clauses, and `stats.fewest_false` their number. `on_improvement` then gets each new low.
    """
    return Walksat(noise, w1, w2, start, best).walk(formula, options, flips, on_improvement)
