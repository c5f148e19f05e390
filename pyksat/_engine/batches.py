"""The driver of the restarting algorithms.

A run is a numbered sequence of batches, each a pure function of the problem, the options, the seed and its number.
Tasks are ranges of batches. Their tallies count only once all earlier batches have counted, and the lowest batch
with a model wins. So neither the model nor the counters depend on how the ranges were cut or where they ran.
"""

from __future__ import annotations

import functools
import math
import time
from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple

from pyksat import _core
from pyksat._base.checks import MAX_COUNT, between, whole
from pyksat._base.figures import Guarantee, Stats
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.kernel import Done, Outcome, Request
from pyksat._engine.plan import Plan
from pyksat._engine.pool import Pool
from pyksat._engine.run import Job, Options, Outlook
from pyksat._formula.formula import FormulaLike

DEFAULT_ERROR = math.exp(-20)


class Goal(NamedTuple):
    """When a run ends."""

    tries: int
    error: float | None
    # Whether it goes on past its models, and counts them.
    counting: bool = False

    @staticmethod
    def checked(tries: int | None, error: float | None) -> Goal:
        limit = MAX_COUNT if tries is None else whole("tries", tries, 1)
        return Goal(limit, None if error is None else between("error", error, 0, 1))


class Restarting:
    """A restarting algorithm with its own options set. Its `search` ends in `run_batches`."""

    def __init__(self, name: str, counters: Iterable[str], search: Callable[[Job, _core.Problem, Goal], None]) -> None:
        self.name = name
        self.counters = ("tries", *counters)
        self.search = search

    def solve(
        self,
        formula: FormulaLike,
        tries: int | None,
        error: float | None,
        options: Options,
        proof: Writable | None = None,
    ) -> Result:
        goal = Goal.checked(tries, DEFAULT_ERROR if error is None else error)
        job = Job(self.name, options, counters=self.counters)
        return job.solve(formula, lambda problem: self.search(job, problem, goal), proof=proof)


def run_batches(job: Job, plan: Plan[Request, Outcome], goal: Goal) -> None:
    batches = _Batches(job, plan, goal)
    job.follow(batches)
    batches.run()


def count_tally(stats: Stats, tally: _core.Tally) -> None:
    """Adds to those counters that the solver reports."""
    stats.tries += tally.tries
    if "successes" in stats:
        stats.successes += tally.successes
    if "flips" in stats:
        stats.flips += tally.flips
    if "propagations" in stats:
        stats.propagations += tally.propagations
    if "descents" in stats:
        stats.descents += tally.descents


class _Batches(Outlook, Generic[Request, Outcome]):
    def __init__(self, job: Job, plan: Plan[Request, Outcome], goal: Goal) -> None:
        self._job, self._plan, self._tries, self._error = job, plan, goal.tries, goal.error
        self._counting = goal.counting
        self._next = self._counted = self._round_end = self._in_flight = 0
        # By first batch, the outcomes that wait for earlier ones.
        self._early: dict[int, Outcome] = {}
        self._batch_seconds = math.inf
        self._started = time.perf_counter()

    def run(self) -> None:
        job = self._job
        pool = job.pool(self._plan.problem)
        try:
            while True:
                self._submit(pool)
                if not self._in_flight:
                    return job.give_up("tries" if job.stats.tries == self._tries else "error-bound")
                job.supervisor.wait()
                if self._count():
                    return
        except BaseException:
            # A model in hand is an answer, even if an earlier batch might have had another.
            any(self._answer(self._early[first]) for first in sorted(self._early))
            raise

    def guarantee(self) -> Guarantee:
        return self._plan.guarantee(self._job.stats.tries)

    def _goal(self) -> float:
        return self._tries if self._error is None else min(self._tries, self._plan.tries_for(self._error))

    def _model(self, outcome: Outcome) -> bytes | None:
        return None if self._counting else self._plan.tally(outcome).model

    def _answer(self, outcome: Outcome) -> bool:
        if (model := self._model(outcome)) is not None:
            self._job.found(model, self._plan.finder(outcome))
        return model is not None

    def _submit(self, pool: Pool) -> None:
        if any(self._model(outcome) is not None for outcome in self._early.values()):
            return
        # The second limit keeps one slow task from letting uncounted outcomes pile up.
        while self._in_flight < 2 * pool.size and len(self._early) < 64 * pool.size:
            if self._next * self._plan.batch_tries >= self._goal():
                return
            if self._next == self._round_end:
                end = self._plan.open_round(self._next, self._counted)
                if end is None:
                    return
                self._round_end = end
            goal = int(self._goal())
            left = min(-(-goal // self._plan.batch_tries), self._round_end) - self._next
            if left <= 0:
                return
            first, self._next = self._next, self._next + self._task_batches(pool, left)
            if self._plan.learns and self._error is not None:
                self._next = min(self._next, first + _checkpoint_gap(first) - first % _checkpoint_gap(first))
            span = _core.Span(seed=self._job.seed, first=first, end=self._next, tries=goal, count_all=self._counting)
            self._in_flight += 1
            pool.submit(self._plan.kernel, self._plan.request(span), functools.partial(self._arrive, first))

    def _arrive(self, first: int, done: Done[Outcome]) -> None:
        self._in_flight -= 1
        self._batch_seconds = done.seconds / self._plan.tally(done.outcome).batches
        self._early[first] = done.outcome

    def _task_batches(self, pool: Pool, left: int) -> int:
        """Tasks grow with the run, so little is lost at its end. They shrink before a deadline or a round's end."""
        shortest, longest = pool.task_seconds
        now, each = time.perf_counter(), max(self._batch_seconds, 1e-7)
        seconds = min(longest, (now - self._started) / 8, (self._job.supervisor.deadline - now) / 4)
        return min(left, max(1, int(shortest / each), min(int(seconds / each), left // (2 * pool.size))))

    def _count(self) -> bool:
        """Counts the outcomes whose turn has come. True if one ends the run."""
        while (outcome := self._early.pop(self._counted, None)) is not None:
            tally = self._plan.tally(outcome)
            self._counted += tally.batches
            count_tally(self._job.stats, tally)
            self._plan.absorb(outcome)
            if self._answer(outcome):
                return True
            if self._counted % _checkpoint_gap(self._counted) == 0 and self._learnt_share() >= 1:
                self._job.give_up("error-bound")
                return True
        return False

    def _learnt_share(self) -> float:
        return 0.0 if self._error is None else self._plan.learnt_share(self._error)

    def seconds_left(self) -> float | None:
        done, goal = self._job.stats.tries, self._goal()
        if goal == MAX_COUNT:
            if self._error is None:
                return None
            goal = self._plan.tries_for(self._error)
        if not done:
            return None
        share = max(done / goal, self._learnt_share())
        return max(1 / share - 1, 0) * (time.perf_counter() - self._started) if share else math.inf


def _checkpoint_gap(batch: int) -> int:
    """A plan that learns is asked at multiples of this, which no task crosses. So it stops within 1/16 of the run."""
    return 1 << max(batch.bit_length() - 5, 0)
