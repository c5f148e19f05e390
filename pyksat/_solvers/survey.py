"""Survey-guided decimation."""

from __future__ import annotations

import functools
import itertools
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.figures import Stats
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.job import Job, Options
from pyksat._engine.kernel import Done, simd_level

if TYPE_CHECKING:
    from typing_extensions import Unpack

COUNTERS = ("attempts", "sweeps", "fixed", "residual_variables", "residual_clauses", "flips")
# The nanoseconds of work between two reports of progress.
PORTION = 2 * 10**8


def survey(formula: FormulaLike, **options: Unpack[Options]) -> Result:
    """Survey-guided decimation, finished by probSAT. It solves large random formulas near the threshold.

    It claims no guarantee and cannot refute a formula, so give it a `timeout` unless there is a model.
    """
    job = Job("survey", options, counters=COUNTERS)
    return job.solve(formula, functools.partial(_on_workers if options.get("client") else _on_threads, job))


class Attempts:
    """One attempt after another in this process, each on `threads` threads. `advance` may run in any thread."""

    def __init__(self, job: Job, problem: _core.Problem, threads: int) -> None:
        self._job, self._problem, self._threads = job, problem, threads
        self.failures = 0
        self._attempt: _core.Attempt | None = None
        self._last: _core.AttemptReport | None = None

    def advance(self, work: int) -> _core.AttemptReport:
        if self._attempt is None:
            number = _core.AttemptNumber(seed=self._job.seed, number=self.failures, round=self.failures)
            self._attempt = _core.Attempt(self._problem, simd_level(), number, self._threads)
        return self._attempt.advance(self._job.supervisor.control, work)

    def absorb(self, report: _core.AttemptReport) -> int:
        """Counts what `advance` gave, and returns the work that it did."""
        before, self._last = self._last, report
        _count(self._job.stats, report, before)
        if report.ended:
            self._attempt = self._last = None
            self.failures += 1
        return report.work - (before.work if before else 0)


def _on_threads(job: Job, problem: _core.Problem) -> None:
    job.supervisor.phase = "searching"
    attempts = Attempts(job, problem, job.threads.size)
    while not job.decided:
        report = job.supervisor.call(lambda: attempts.advance(PORTION))
        attempts.absorb(report)
        if report.model is not None:
            job.found(report.model, "survey")


def _on_workers(job: Job, problem: _core.Problem) -> None:
    """Each worker thread makes attempts of its own. Later ones are more careful."""
    pool, numbers = job.pool(problem), itertools.count()
    running = 0

    def finish(done: Done[_core.AttemptReport]) -> None:
        nonlocal running
        running -= 1
        _count(job.stats, done.outcome, None)
        if done.outcome.model is not None:
            job.found(done.outcome.model, "survey")

    while not job.decided:
        while running < pool.size:
            number = next(numbers)
            pool.submit(
                _core.Survey(), _core.AttemptNumber(seed=job.seed, number=number, round=number // pool.size), finish
            )
            running += 1
        job.supervisor.wait()


def _count(stats: Stats, report: _core.AttemptReport, before: _core.AttemptReport | None) -> None:
    stats.attempts += before is None
    stats.sweeps += report.sweeps - (before.sweeps if before else 0)
    stats.flips += report.flips - (before.flips if before else 0)
    stats.fixed = report.fixed
    stats.residual_variables, stats.residual_clauses = report.residual_variables, report.residual_clauses
