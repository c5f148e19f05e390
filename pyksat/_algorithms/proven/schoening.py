"""Schöning's random walk."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.figures import Guarantee
from pyksat._base.result import Result
from pyksat._engine.batches import Goal, Restarting, run_batches
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Job, Options
from pyksat._formula.formula import FormulaLike
from pyksat._theory import walk

if TYPE_CHECKING:
    from typing_extensions import Unpack

MAX_STEPS = 1 << 48


def schoening(
    formula: FormulaLike,
    *,
    steps: int | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Schöning's random walk, for any clause length: (2(k-1)/k)^n tries, which is (4/3)^n for 3-SAT.

    A try is a uniform start and `steps` flips (default 3n, and n^2 for a 2-CNF). The run ends at a model, after `tries`
    tries, or once a satisfiable formula would have been missed with probability at most `error` (default e^-20).
    """
    return restarting_walk(steps).solve(formula, tries, error, options)


def restarting_walk(steps: int | None = None) -> Restarting:
    chosen = None if steps is None else whole("steps", steps, 0, MAX_STEPS)

    def search(job: Job, problem: _core.Problem, goal: Goal) -> None:
        n, k = problem.variables, problem.width or 3
        flips = min(walk.default_steps(n, k), MAX_STEPS) if chosen is None else chosen
        log2_success = walk.log2_success(n, k, flips)
        base = walk.base(k) if walk.has_enough_steps(n, k, flips) else 2.0
        claims = Guarantee(base=base, variables=n, k=k)
        run_batches(job, UniformPlan(problem, _core.Walk(steps=flips), log2_success, claims, "walk"), goal)

    return Restarting("schoening", ["flips"], search)
