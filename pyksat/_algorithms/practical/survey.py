"""Survey-guided decimation.

An *attempt* computes the surveys, fixes the variables that they are surest of, and repeats that. Once the surveys say
nothing, probSAT gets the formula that is left. Each attempt that fails is followed by a more careful one.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm
from pyksat._base.figures import Stats
from pyksat._base.result import Result
from pyksat._engine import sizes
from pyksat._engine.executor import Options
from pyksat._engine.kernel import simd_level
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Runner, Turn
from pyksat._formula.formula import FormulaLike
from pyksat._theory.thresholds import threshold

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A formula with fewer literals is not worth a crew of threads.
THREADED = 10_000
# On this many variables and this near the threshold, an attempt that releases nothing takes minutes to fail.
HUGE, NEAR = 300_000, 0.992


@dataclass(frozen=True)
class Survey(Algorithm):
    """Decimation as an algorithm of its own."""

    name = "survey"
    summary = "Find a model of a large random formula near the threshold."
    example = "f.cnf --timeout 600"
    counters = ("attempts", "sweeps", "fixed", "residual_variables", "residual_clauses", "flips")
    unit = "steps"

    def search(self, run: Run, problem: _core.Problem) -> None:
        runner = _WholeAttempts(run, problem) if run.executor.on_cluster else Decimation(run, problem, leads=True)
        Race(run, problem, [runner]).take_first_model()

    def cost(self, run: Run) -> int:
        return run.stats.flips + run.stats.sweeps * run.cnf.variables


def survey(formula: FormulaLike, **options: Unpack[Options]) -> Result:
    """Survey-guided decimation, finished by probSAT. It solves large random formulas near the threshold.

    It claims no guarantee and cannot refute a formula, so give it a `timeout` unless there is a model.
    """
    return Survey().solve(formula, options)


class Decimation(Runner):
    """One attempt after another, in this process. If it `leads` the race, each attempt has all threads."""

    name = "survey"
    local = True

    def __init__(self, run: Run, problem: _core.Problem, leads: bool) -> None:
        self._run, self._problem = run, problem
        self._threads = run.executor.threads.size if leads and problem.literals >= THREADED else 1
        self.exclusive = self._threads > 1 and not run.executor.on_cluster
        self.setup = 10 * problem.literals
        # The attempts that ended without a model.
        self.failures = 0
        # Whether the surveys of the first attempt said anything, once that is known.
        self.informed: bool | None = None
        self._attempt: _core.Attempt | None = None
        self._last: _core.AttemptReport | None = None

    def ready(self, pool: Pool) -> bool:
        return not self.running

    def budget(self, pool: Pool) -> int:
        # The first task sets up the surveys and sweeps a few times. If they say nothing, a long walk is next.
        least = (_core.LEAST_WALK_A_LITERAL if self.informed is False else 50) * self._problem.literals
        return max(sizes.brisk_budget(pool, self.work) * self._threads, least)

    def start(self, pool: Pool, turn: Turn) -> None:
        work = self.budget(pool)
        turn.step(lambda: self._advance(work), self._absorb)

    def retire(self) -> None:
        super().retire()
        self._attempt = None

    def _advance(self, work: int) -> _core.AttemptReport:
        attempt = self._attempt = self._attempt or self._new_attempt()
        return attempt.advance(self._run.executor.control, work)

    def _new_attempt(self) -> _core.Attempt:
        care = _first_round(self._problem) + self.failures
        number = _core.AttemptNumber(seed=self._run.seed, number=self.failures + self.found, round=care)
        return _core.Attempt(self._problem, simd_level(), number, self._threads)

    def _absorb(self, now: _core.AttemptReport) -> Gain:
        before, self._last = self._last, now
        _count(self._run.stats, now, before)
        work = now.work - (before.work if before else 0)
        if self.informed is None and (now.informed or now.residual_variables):
            self.informed = now.informed
        if now.ended:
            self._attempt = self._last = None
            self.failures += now.model is None
        return Gain(work, [] if now.model is None else [now.model])


class _WholeAttempts(Runner):
    """The runner for a cluster. Each worker thread makes attempts of its own, and later ones are more careful."""

    name = "survey"

    def __init__(self, run: Run, problem: _core.Problem) -> None:
        self._run, self._problem, self._numbers = run, problem, itertools.count()

    def ready(self, pool: Pool) -> bool:
        return self.running < pool.size

    def budget(self, pool: Pool) -> int:
        return sizes.budget(pool, self.work)

    def start(self, pool: Pool, turn: Turn) -> None:
        number = next(self._numbers)
        care = _first_round(self._problem) + number // pool.size
        turn.submit(_core.Survey(), _core.AttemptNumber(seed=self._run.seed, number=number, round=care), self._absorb)

    def _absorb(self, report: _core.AttemptReport) -> Gain:
        _count(self._run.stats, report, None)
        return Gain(report.work, [] if report.model is None else [report.model])


def _first_round(problem: _core.Problem) -> int:
    """How careful the first attempt is."""
    return int(problem.variables >= HUGE and problem.clauses > NEAR * threshold(problem.width) * problem.variables)


def _count(stats: Stats, report: _core.AttemptReport, before: _core.AttemptReport | None) -> None:
    """Adds what an attempt has done since `before`. In `solve`, these counters appear with the first attempt."""
    stats.attempts = stats.get("attempts", 0) + (before is None)
    stats.sweeps = stats.get("sweeps", 0) + report.sweeps - (before.sweeps if before else 0)
    stats.flips += report.flips - (before.flips if before else 0)
    stats.fixed = report.fixed
    stats.residual_variables, stats.residual_clauses = report.residual_variables, report.residual_clauses
