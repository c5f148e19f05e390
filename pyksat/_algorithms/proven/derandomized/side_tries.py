"""PPZ's tries as a side line of derandomized PPSZ. Their seed is fixed, so the run stays deterministic."""

from __future__ import annotations

import functools

from pyksat import _core
from pyksat._algorithms.proven.try_stream import TryStream
from pyksat._engine.kernel import Done
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.pool import Pool
from pyksat._engine.run import Run


class SideTries:
    def __init__(self, run: Run, problem: _core.Problem, pool: Pool, least_work: int) -> None:
        self._run, self._problem, self._pool, self._least_work = run, problem, pool, least_work
        # Trees stall on formulas with many variables, where lanes gain little and come in large batches.
        self._kernel = _core.Ppz(eager=True, lanes=False)
        self._stream = TryStream(self._kernel, problem, seed=0)
        # A task is charged its budget when it is planned, and its true work when it is counted.
        self._allowance = 0.0

    def allow(self, work: float) -> None:
        self._allowance += work

    def plan_if_due(self, tasks: OrderedTasks) -> None:
        if self._allowance < self._least_work:
            return
        stream = self._stream
        if batches := int(self._allowance // (stream.batch_tries * stream.try_work)):
            tries = batches * stream.batch_tries
            budget = tries * stream.try_work
            self._allowance -= budget
            tasks.plan(self._pool, self._kernel, stream.take(tries), functools.partial(self._count, budget))

    def _count(self, budget: int, done: Done[_core.Tally]) -> None:
        stats, tally = self._run.stats, done.outcome
        stats.side_tries += tally.tries
        stats.propagations += tally.propagations
        # The estimate is for a try that sets half of the variables. One that ends at once still costs a little.
        halves = 2 * tally.propagations / self._problem.variables
        self.allow(budget - max(halves * self._stream.try_work, budget / 8))
        if tally.model is not None:
            self._run.found(tally.model, "search")
            stats.search_line = "tries"
