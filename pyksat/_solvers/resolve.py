"""The closure under bounded resolution: as a result of its own, and as a step before a search."""

from __future__ import annotations

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.formula import PIECE, Formula, FormulaLike, load
from pyksat._base.supervisor import DeadlinePassed, OnProgress, Supervisor
from pyksat._engine.job import Job

DEFAULT_BUDGET = 100_000


class Closure(Formula):
    """A formula with the same models as the one that `resolve` was given.

    It is closed under resolution up to `width_reached`. `complete` says whether that is the width asked for.
    `resolvents` counts the clauses that were derived, including those that shorter ones replaced.
    """

    __module__ = "pyksat"
    width_reached: int
    complete: bool
    resolvents: int


def resolve(
    formula: FormulaLike,
    *,
    width: int | None = None,
    budget: int | None = None,
    timeout: float | None = None,
    progress: OnProgress | None = None,
    relaxed: bool = False,
) -> Closure:
    """Adds every resolvent of at most `width` literals (default k), and removes subsumed clauses.

    After `budget` resolvents (default 100,000) or `timeout` seconds, it returns what it has.
    It raises `TimeoutError` if the time ends before the formula is read.
    """
    width, budget = check_limits(width, budget)
    with Supervisor(timeout, progress) as supervisor:
        try:
            cnf = load(supervisor, formula, relaxed)
            problem = supervisor.call(lambda: _core.tidy(cnf))
        except DeadlinePassed:
            raise TimeoutError("the time limit passed while the formula was being read") from None
        wanted = max(problem.width, 3) if width is None else width
        native = _close(supervisor, problem, wanted, budget, partial=True)
    reached = _width_reached(native, wanted)
    state = "complete" if reached == wanted else f"cut short, and complete for width {reached}"
    comment = f"resolution closure of width {wanted}: {state}; {native.resolvents} resolvents"
    closure = Closure._around(native.problem.to_formula(cnf.variables), comment)
    closure.width_reached, closure.complete, closure.resolvents = reached, reached == wanted, native.resolvents
    return closure


def check_limits(width: int | None, budget: int | None) -> tuple[int | None, int]:
    width = None if width is None else whole("width", width, 1)
    return width, DEFAULT_BUDGET if budget is None else whole("budget", budget, 0)


def close_for_search(job: Job, problem: _core.Problem, width: int, budget: int) -> tuple[_core.Problem, int] | None:
    """The closure and the width that it reached. None if it refutes the formula."""
    closure = _close(job.supervisor, problem, width, budget)
    job.stats.resolvents = closure.resolvents
    for first in range(0, closure.resolvents if job.proving else 0, PIECE):
        job.supervisor.tick()
        job.prove(closure.lemmas(first, PIECE))
    if closure.refuted:
        job.refuted("resolution")
        return None
    return closure.problem, _width_reached(closure, width)


def _close(
    supervisor: Supervisor, problem: _core.Problem, width: int, budget: int, partial: bool = False
) -> _core.Closure:
    supervisor.phase = "resolving"
    return supervisor.call(
        lambda: _core.Closure(supervisor.control, problem, min(width, problem.variables), budget), partial=partial
    )


def _width_reached(closure: _core.Closure, wanted: int) -> int:
    """No clause is longer than the number of variables."""
    return wanted if closure.width >= closure.problem.variables else closure.width
