"""Survey-guided decimation."""

from __future__ import annotations

import itertools
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.figures import Stats
from pyksat._base.result import Result
from pyksat._engine.kernel import Done, simd_level
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.run import Job, Options
from pyksat._engine.runner import Gain, Runner, Turn, brisk_budget
from pyksat._formula.formula import FormulaLike
from pyksat._theory.thresholds import threshold

if TYPE_CHECKING:
    from typing_extensions import Unpack

COUNTERS = ("attempts", "sweeps", "fixed", "residual_variables", "residual_clauses", "flips")
# A formula with fewer literals is not worth a crew of threads.
THREADED = 10_000
# On this many variables and this near the threshold, an attempt that releases nothing takes minutes to fail.
HUGE, NEAR = 300_000, 0.992


def survey(formula: FormulaLike, **options: Unpack[Options]) -> Result:
    """Survey-guided decimation, finished by probSAT. It solves large random formulas near the threshold.

    It claims no guarantee and cannot refute a formula, so give it a `timeout` unless there is a model.
    """
    job = Job("survey", options, counters=COUNTERS)
    return job.solve(formula, lambda problem: (_on_workers if job.on_cluster else _on_threads)(job, problem))


class Decimation(Runner):
    """One attempt after another, in this process. If it `leads` the race, each attempt has all threads."""

    name = "survey"
    local = True

    def __init__(self, job: Job, problem: _core.Problem, leads: bool) -> None:
        self._job, self._problem = job, problem
        self._threads = job.threads.size if leads and problem.literals >= THREADED else 1
        self.exclusive = self._threads > 1 and not job.on_cluster
        self.setup = 10 * problem.literals
        # The attempts that ended without a model.
        self.failures = 0
        # The work of the tasks in which it walked.
        self.walked = 0
        # Whether the surveys of the first attempt said anything, once that is known.
        self.informed: bool | None = None
        self._attempt: _core.Attempt | None = None
        self._last: _core.AttemptReport | None = None

    def ready(self, pool: Pool) -> bool:
        return not self.running

    def budget(self, pool: Pool) -> int:
        # The first task sets up the surveys and sweeps a few times. If they say nothing, a long walk is next.
        least = (_core.LEAST_WALK_A_LITERAL if self.informed is False else 50) * self._problem.literals
        return max(brisk_budget(pool, self.work) * self._threads, least)

    def start(self, pool: Pool, turn: Turn) -> None:
        work = self.budget(pool)
        turn.step(lambda: self._advance(work), self._absorb)

    def retire(self) -> None:
        super().retire()
        self._attempt = None

    def _advance(self, work: int) -> _core.AttemptReport:
        attempt = self._attempt = self._attempt or self._new_attempt()
        return attempt.advance(self._job.supervisor.control, work)

    def _new_attempt(self) -> _core.Attempt:
        care = _first_round(self._problem) + self.failures
        number = _core.AttemptNumber(seed=self._job.seed, number=self.failures + self.found, round=care)
        return _core.Attempt(self._problem, simd_level(), number, self._threads)

    def _absorb(self, now: _core.AttemptReport) -> Gain:
        before, self._last = self._last, now
        _count(self._job.stats, now, before)
        work = now.work - (before.work if before else 0)
        self.walked += work if now.flips else 0
        if self.informed is None and (now.informed or now.residual_variables):
            self.informed = now.informed
        if now.ended:
            self._attempt = self._last = None
            self.failures += now.model is None
        return Gain(work, [] if now.model is None else [now.model])


def _first_round(problem: _core.Problem) -> int:
    return int(problem.variables >= HUGE and problem.clauses > NEAR * threshold(problem.width) * problem.variables)


def _on_threads(job: Job, problem: _core.Problem) -> None:
    _, model = next(iter(Race(job, problem, [Decimation(job, problem, leads=True)])))
    job.found(model, "survey")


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
                _core.Survey(),
                _core.AttemptNumber(seed=job.seed, number=number, round=_first_round(problem) + number // pool.size),
                finish,
            )
            running += 1
        job.supervisor.wait()


def _count(stats: Stats, report: _core.AttemptReport, before: _core.AttemptReport | None) -> None:
    """In `solve`, these counters appear when the first attempt begins."""
    stats.attempts = stats.get("attempts", 0) + (before is None)
    stats.sweeps = stats.get("sweeps", 0) + report.sweeps - (before.sweeps if before else 0)
    stats.flips += report.flips - (before.flips if before else 0)
    stats.fixed = report.fixed
    stats.residual_variables, stats.residual_clauses = report.residual_variables, report.residual_clauses
