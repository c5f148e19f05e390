"""The driver of the restarting algorithms.

A run is a numbered sequence of batches of tries. Each batch is a pure function of the problem, the options, the seed
and its number. A task is a range of batches. Tasks count in order, and the lowest batch with a model wins. So neither
the model nor the counters depend on how the ranges were cut or where they ran.
"""

from __future__ import annotations

import math
import time
from typing import Generic

from pyksat import _core
from pyksat._base.checks import MAX_COUNT
from pyksat._base.figures import Guarantee, Stats
from pyksat._engine.kernel import Done, Outcome, Request
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.plan import Plan
from pyksat._engine.run import Outlook, Run
from pyksat._engine.sizes import Pace


def run_batches(run: Run, plan: Plan[Request, Outcome]) -> None:
    """Makes the plan's tries until there is a model, or the run's goal is met."""
    run.outlook = batches = _Batches(run, plan)
    batches.search()


def count_tally(stats: Stats, tally: _core.Tally) -> None:
    """Adds a task's tally to those counters that the algorithm reports."""
    for name in ("tries", "successes", "flips", "propagations", "descents"):
        if name in stats:
            stats[name] += getattr(tally, name)


class _Batches(Outlook, Generic[Request, Outcome]):
    def __init__(self, run: Run, plan: Plan[Request, Outcome]) -> None:
        self._run, self._plan, self._goal = run, plan, run.goal
        self._tasks, self._pace = OrderedTasks(run.executor), Pace(run.executor)
        # The first batch that is not yet planned, the first that is not yet counted, and the end of the open round.
        self._next = self._counted = self._round_end = 0
        self._started = time.perf_counter()

    def search(self) -> None:
        run = self._run
        self._pool = run.pool(self._plan.problem)
        try:
            while not run.decided and run.executor.reason is None:
                if all(self._model(outcome) is None for outcome in self._tasks.uncounted()):
                    while self._tasks.has_room(self._pool) and self._plan_task():
                        pass
                if not self._tasks:
                    return run.give_up("tries" if run.stats.tries == self._goal.tries else "error-bound")
                self._tasks.advance()
        except BaseException:
            # A model in hand is an answer, even if an earlier batch might have had another.
            any(map(self._answer, self._tasks.uncounted()))
            raise

    def _plan_task(self) -> bool:
        """Plans the next range of batches. False if there is none, or if it must wait for earlier outcomes."""
        plan, first = self._plan, self._next
        if first * plan.batch_tries >= self._last_try():
            return False
        if first == self._round_end:
            if (end := plan.open_round(first, self._counted)) is None:
                return False
            self._round_end = end
        # Opening a round may have lowered the tries that are needed.
        last_try = int(self._last_try())
        if (left := min(-(-last_try // plan.batch_tries), self._round_end) - first) <= 0:
            return False
        self._next += self._pace.units(self._pool, left)
        if plan.learns and self._goal.error is not None:
            self._next = min(self._next, first + _checkpoint_gap(first) - first % _checkpoint_gap(first))
        span = _core.Span(
            seed=self._run.seed, first=first, end=self._next, tries=last_try, count_all=self._goal.counting
        )
        self._tasks.plan(self._pool, plan.kernel, plan.request(span), self._count)
        return True

    def _count(self, done: Done[Outcome]) -> None:
        tally = self._plan.tally(done.outcome)
        self._pace.note(tally.batches, done.seconds)
        self._counted += tally.batches
        count_tally(self._run.stats, tally)
        self._plan.absorb(done.outcome)
        is_checkpoint = self._counted % _checkpoint_gap(self._counted) == 0
        if not self._answer(done.outcome) and is_checkpoint and self._learnt_share() >= 1:
            self._run.give_up("error-bound")

    def _model(self, outcome: Outcome) -> bytes | None:
        return None if self._goal.counting else self._plan.tally(outcome).model

    def _answer(self, outcome: Outcome) -> bool:
        """Gives the run the outcome's model. False if it has none."""
        if (model := self._model(outcome)) is not None:
            self._run.found(model, self._plan.finder(outcome))
        return model is not None

    def _last_try(self) -> float:
        tries, error = self._goal.tries, self._goal.error
        return tries if error is None else min(tries, self._plan.tries_for(error))

    def _learnt_share(self) -> float:
        return 0.0 if self._goal.error is None else self._plan.learnt_share(self._goal.error)

    def guarantee(self) -> Guarantee | None:
        return self._plan.guarantee(self._run.stats.tries)

    def seconds_left(self) -> float | None:
        done, needed = self._run.stats.tries, self._last_try()
        if needed == MAX_COUNT:
            if self._goal.error is None:
                return None
            needed = self._plan.tries_for(self._goal.error)
        if not done:
            return None
        share = max(done / needed, self._learnt_share())
        return max(1 / share - 1, 0) * (time.perf_counter() - self._started) if share else math.inf


def _checkpoint_gap(batch: int) -> int:
    """The batches between two points at which a plan that learns may stop, within 1/16 of the run.

    No task crosses such a point, so the stop does not depend on the sizes of the tasks.
    """
    return 1 << max(batch.bit_length() - 5, 0)
