"""The closure under bounded resolution: as a result of its own, and as a step before a search."""

from __future__ import annotations

import math
from collections.abc import Callable

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.supervisor import SMALL, DeadlinePassed, OnProgress, Supervisor
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula, FormulaLike, load
from pyksat._formula.values import PIECE

DEFAULT_BUDGET = 100_000
# The time that each literal adds to making a formula of a closure, and to freeing the tables.
SECONDS_A_LITERAL = 1e-8
# The work of the first and of the longest turn that a closure takes with a search, in nanoseconds.
FIRST_TURN, LONGEST_TURN = 2 * 10**6, 10**8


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
    width = None if width is None else whole("width", width, 1)
    budget = None if budget is None else whole("budget", budget, 0)
    with Supervisor(timeout, progress) as supervisor:
        try:
            given = load(supervisor, formula, relaxed, comments=True)
            cnf = given._cnf
            problem = supervisor.call(lambda control: _core.tidy(control, cnf), cnf.literals)
        except DeadlinePassed:
            raise TimeoutError("the time limit passed while the formula was being read") from None
        wanted = max(problem.width, 3) if width is None else width
        supervisor.phase = "resolving"
        resolver = supervisor.call(lambda _: _resolver(problem, wanted, budget), problem.literals, partial=True)
        _advance_in_time(supervisor, resolver)
        reached = _width_reached(resolver, problem, wanted)
        supervisor.deadline = math.inf
        closed, resolvents = supervisor.call_linear(lambda _: resolver.into_formula(cnf.variables), resolver.literals)
    state = "complete" if reached == wanted else f"cut short, and complete for width {reached}"
    about = f"resolution closure of width {wanted}: {state}; {resolvents} resolvents"
    closure = Closure._around(closed.showing(cnf), f"{about}\n{given._comment_text}", given._planted)
    closure.width_reached, closure.complete, closure.resolvents = reached, reached == wanted, resolvents
    return closure


def _advance_in_time(supervisor: Supervisor, resolver: _core.Resolver) -> None:
    """Resolves until the closure is complete, or until just enough time is left to make a formula of it."""
    ended = resolver.literals <= SMALL and resolver.advance(supervisor.control, FIRST_TURN)
    deadline = supervisor.deadline
    while not ended:
        supervisor.deadline = deadline - resolver.literals * SECONDS_A_LITERAL
        ended = supervisor.call(lambda control: resolver.advance(control, LONGEST_TURN), partial=True)


class Closing:
    """The closure that a search will run on. `width` is the one that is complete so far."""

    def __init__(self, run: Run, problem: _core.Problem, width: int, budget: int | None) -> None:
        self._run, self._problem, self._wanted = run, problem, width
        run.executor.phase = "resolving"
        self._resolver = run.executor.call(lambda _: _resolver(problem, width, budget), problem.literals)
        self.width = 0

    @property
    def complete(self) -> bool:
        return self.width == self._wanted

    def close(self, search: Callable[[int], object] | None = None) -> _core.Problem | None:
        """The closure, or None if the run is decided first.

        Between its turns, `search` is called with the same work, so that an easy formula never waits for resolvents.
        """
        run, work = self._run, FIRST_TURN
        while not self._advance(work):
            if search is not None:
                search(work)
            if run.decided:
                return None
            work = min(work * 3 // 2, LONGEST_TURN)
        closure = run.executor.call(self._resolver.closure, self._problem.literals + run.stats.resolvents)
        del self._resolver
        for first in range(0, closure.resolvents if run.proving else 0, PIECE):
            run.executor.tick()
            run.prove(closure.lemmas(first, PIECE))
        if closure.refuted:
            run.refuted("resolution")
            return None
        return closure.problem

    def _advance(self, work: int) -> bool:
        supervisor = self._run.executor
        if work == FIRST_TURN and self._problem.literals <= SMALL:
            ended = self._resolver.advance(supervisor.control, work)
        else:
            ended = supervisor.call(lambda control: self._resolver.advance(control, work))
        self._run.stats.resolvents = supervisor.control.counts()["resolvents"]
        self.width = _width_reached(self._resolver, self._problem, self._wanted)
        return ended


def closure_of(
    control: _core.Control, problem: _core.Problem, width: int | None, budget: int | None
) -> _core.Problem | None:
    """Makes the closure in one blocking call. It is None if resolution refutes the problem."""
    resolver = _resolver(problem, width or max(problem.width, 3), budget)
    while not resolver.advance(control, LONGEST_TURN):
        pass
    closure = resolver.closure(control)
    return None if closure.refuted else closure.problem


def _resolver(problem: _core.Problem, width: int, budget: int | None) -> _core.Resolver:
    return _core.Resolver(problem, min(width, problem.variables), DEFAULT_BUDGET if budget is None else budget)


def _width_reached(resolver: _core.Resolver, problem: _core.Problem, wanted: int) -> int:
    """The width that is complete. Once that is the number of variables, every greater width is complete too."""
    return wanted if resolver.width >= problem.variables else resolver.width
