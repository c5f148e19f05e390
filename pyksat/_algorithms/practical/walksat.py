"""WalkSAT, and WalkSATlm."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.practical.walks import walk_in_order
from pyksat._base.checks import within
from pyksat._base.result import Result
from pyksat._engine.run import Job, Options
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack

NOISE = 0.5
# A weight times a make must stay finite.
MOST_WEIGHT = 1e100


def walksat(
    formula: FormulaLike, *, noise: float = NOISE, w1: float = 0.0, w2: float = 0.0, **options: Unpack[Options]
) -> Result:
    """The walk of Selman, Kautz and Cohen, as a baseline. It cannot refute a formula.

    In a random false clause it flips a variable that breaks no clause, if there is one. Else it flips any with the
    chance `noise`, and else one that breaks the fewest. Ties are uniform. In WalkSATlm they go to the largest
    `w1 * make + w2 * make2`, where make2 counts the clauses that get a second true literal.
    """
    kernel = walksat_kernel(noise, w1, w2)
    job = Job("walksat", options, counters=["flips"])
    return job.solve(formula, lambda problem: walk_in_order(job, problem, kernel))


def walksat_kernel(noise: float = NOISE, w1: float = 0.0, w2: float = 0.0) -> _core.Walksat:
    return _core.Walksat(
        noise=within("noise", noise, 0, 1), w1=within("w1", w1, 0, MOST_WEIGHT), w2=within("w2", w2, 0, MOST_WEIGHT)
    )
