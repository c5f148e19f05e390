"""The driver of the restarting algorithms.

A run is a numbered sequence of batches, each a pure function of the problem, the options, the seed and its number.
Tasks are ranges of batches. Their tallies count only once all earlier batches have counted, and the lowest batch
with a model wins. So neither the model nor the counters depend on how the ranges were cut or where they ran.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

from pyksat import _core
from pyksat._checks import MAX_COUNT, between, whole
from pyksat._engine.files import Path
from pyksat._engine.job import Job, Options
from pyksat._engine.pool import Pool, Recipe
from pyksat._formula import FormulaLike
from pyksat._result import Figures, Result
from pyksat._theory.restarts import miss_probability, tries_needed

DEFAULT_ERROR = math.exp(-20)
Tally = dict[str, Any]


class Plan:
    """A restarting algorithm, ready for one problem. Each try succeeds with probability `2^log2_success` or more."""

    def __init__(self, problem: _core.Problem, recipe: Recipe, log2_success: float, claims: Figures, part: str) -> None:
        self.problem = problem
        self.recipe = recipe
        self.batch_tries: int = getattr(_core, recipe[0]).batch_tries(problem)
        self.log2_success = log2_success
        self._claims, self._part = claims, part

    def tries_for(self, error: float) -> float:
        """The tries that meet the error target, as far as the rounds opened so far tell.

        Opening a round may lower this, but not below the tries of the rounds before it.
        """
        return tries_needed(self.log2_success, -math.log(error))

    def open_round(self, first: int, counted: int) -> tuple[int, tuple[Any, ...]] | None:
        """The end of the round that starts at batch `first`, and the extra arguments of its tasks.

        None if the round needs the tallies of more than the first `counted` batches.
        """
        return MAX_COUNT, ()

    def absorb(self, tally: Tally) -> None:
        """Sees each tally, in order."""

    def finder(self, tally: Tally) -> str:
        """The part of the algorithm that found the tally's model."""
        return self._part

    def guarantee(self, tries: int) -> Figures:
        miss = miss_probability(tries * 2**self.log2_success)
        return Figures(self._claims, log2_success_per_try=self.log2_success, miss_probability=miss)


# Gives None if preparing has refuted the formula.
Prepare = Callable[[Job, _core.Problem], Plan | None]


class Restarting:
    """A restarting algorithm with its own options set."""

    def __init__(self, name: str, counters: Iterable[str], prepare: Prepare) -> None:
        self.name = name
        self.counters = ("tries", *counters)
        self.prepare = prepare

    def solve(
        self, formula: FormulaLike, tries: int | None, error: float | None, options: Options, proof: Path | None = None
    ) -> Result:
        limit = MAX_COUNT if tries is None else whole("tries", tries, 1)
        target = DEFAULT_ERROR if error is None else between("error", error, 0, 1)
        job = Job(self.name, options, counters=self.counters)
        return job.solve(formula, lambda problem: self.search(job, problem, limit, target), proof=proof)

    def search(self, job: Job, problem: _core.Problem, tries: int, error: float | None) -> None:
        """Without an error target the run goes on past its models, and counts them."""
        plan = self.prepare(job, problem)
        if plan is not None:
            _Batches(job, plan, tries, error).run()


class _Batches:
    def __init__(self, job: Job, plan: Plan, tries: int, error: float | None) -> None:
        self._job, self._plan, self._tries, self._error = job, plan, tries, error
        self._next = self._counted = self._round_end = self._in_flight = 0
        self._extra: tuple[Any, ...] = ()
        self._early: dict[int, Tally] = {}
        self._batch_seconds = math.inf
        self._started = time.monotonic()
        job.guarantee = lambda: plan.guarantee(job.stats.tries)
        job.seconds_left = self._seconds_left

    def run(self) -> None:
        job = self._job
        pool = job.pool(self._plan.problem)
        try:
            while True:
                self._submit(pool)
                if not self._in_flight:
                    return job.give_up("tries" if job.stats.tries == self._tries else "error-bound")
                first, (tally, seconds) = job.watch.receive()
                self._in_flight -= 1
                self._batch_seconds = seconds / tally["batches"]
                self._early[first] = tally
                if (winner := self._count()) is not None:
                    return job.found(winner["model"], self._plan.finder(winner))
        except BaseException:
            # A model in hand is an answer, even if an earlier batch might have had another.
            if (winner := self._early_winner()) is not None:
                job.found(winner["model"], self._plan.finder(winner))
            raise

    def _goal(self) -> float:
        return self._tries if self._error is None else min(self._tries, self._plan.tries_for(self._error))

    def _early_winner(self) -> Tally | None:
        if self._error is None:
            return None
        return next((tally for _, tally in sorted(self._early.items()) if tally["model"] is not None), None)

    def _submit(self, pool: Pool) -> None:
        # The second limit keeps one slow task from letting uncounted tallies pile up.
        while self._in_flight < 2 * pool.size and len(self._early) < 64 * pool.size and self._early_winner() is None:
            if self._next * self._plan.batch_tries >= self._goal():
                return
            if self._next == self._round_end:
                opened = self._plan.open_round(self._next, self._counted)
                if opened is None:
                    return
                self._round_end, self._extra = opened
            goal = int(self._goal())
            left = min(-(-goal // self._plan.batch_tries), self._round_end) - self._next
            if left <= 0:
                return
            count = self._task_batches(pool, left)
            span = (self._job.seed, self._next, self._next + count, goal, self._error is None)
            pool.submit(self._next, self._plan.recipe, (span, *self._extra))
            self._next += count
            self._in_flight += 1

    def _task_batches(self, pool: Pool, left: int) -> int:
        """Tasks grow with the run, so little is lost at its end. They shrink before a deadline or a round's end."""
        shortest, longest = pool.task_seconds
        now, each = time.monotonic(), max(self._batch_seconds, 1e-7)
        seconds = min(longest, (now - self._started) / 8, (self._job.watch.deadline - now) / 4)
        return min(left, max(1, int(shortest / each), min(int(seconds / each), left // (2 * pool.size))))

    def _count(self) -> Tally | None:
        while (tally := self._early.pop(self._counted, None)) is not None:
            self._counted += tally["batches"]
            self._job.count(tally)
            self._plan.absorb(tally)
            if self._error is not None and tally["model"] is not None:
                return tally
        return None

    def _seconds_left(self) -> float | None:
        done, goal = self._job.stats.tries, self._goal()
        if goal == MAX_COUNT:
            if self._error is None:
                return None
            goal = self._plan.tries_for(self._error)
        return float((goal - done) / done * (time.monotonic() - self._started)) if done else None
