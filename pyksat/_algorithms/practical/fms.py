"""Focused Metropolis search."""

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

# The published values for 3-CNF and for 4-CNF.
SHORT_ETA, LONG_ETA = 0.37, 0.293


def fms(formula: FormulaLike, *, eta: float | None = None, **options: Unpack[Options]) -> Result:
    """The focused Metropolis search of Seitz, Alava and Orponen, as a baseline. It cannot refute a formula.

    It draws a variable of a random false clause, and flips it with the chance min(1, eta^(break - make)).
    `stats.flips` counts a refused flip too. `eta` is 0.37 by default, or 0.293 if a clause has over three literals.
    """
    fms_kernel(3, eta)
    job = Job("fms", options, counters=["flips"])
    return job.solve(formula, lambda problem: walk_in_order(job, problem, fms_kernel(problem.width, eta)))


def fms_kernel(width: int, eta: float | None = None) -> _core.Fms:
    usual = SHORT_ETA if width <= 3 else LONG_ETA
    return _core.Fms(eta=usual if eta is None else within("eta", eta, 0, 1))
