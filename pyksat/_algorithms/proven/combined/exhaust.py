"""A combined walk whose search visits each leaf once, so that it ends with a model or a refutation.

Pieces of the tree and ranges of walks get the same work. They are planned and counted in one fixed order, and a range
starts from the best patterns that were counted when it was planned. So a seed gives one run on any threads or cluster.
"""

from __future__ import annotations

import functools
import math

from pyksat import _core
from pyksat._algorithms.proven.combined.sampling import Walks
from pyksat._base.figures import Guarantee
from pyksat._engine.batches import count_tally
from pyksat._engine.kernel import Done
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.run import Outlook, Run
from pyksat._engine.sizes import MILLISECOND, fixed_budget
from pyksat._engine.tree import Part, Tree
from pyksat._theory.patterns import Branching

# The walk makes about this many flips in a nanosecond of work.
FLIPS_A_WORK = 3


class Exhaustion(Outlook):
    def __init__(self, run: Run, problem: _core.Problem, search: Branching) -> None:
        self._run, self._goal = run, run.goal
        self._walk, self._search = _core.Combine(search=search.name), _core.Exhaust(search=search.name)
        self._walks = Walks(run.stats, problem.variables, search)
        self._batch_tries = self._walk.batch_tries(problem)
        self._batch_work = max(self._batch_tries * 3 * problem.variables // FLIPS_A_WORK, 1)
        self._tree, self._tasks, self._pool = Tree(run), OrderedTasks(run.executor), run.pool(problem)
        # The search is charged its budget when a task is planned, and its true work when that is counted.
        self._batches = self._search_work = self._counted_work = 0
        run.stats.explored = 0.0

    def search(self) -> None:
        run = self._run
        while not run.decided:
            window = self._tasks.window(self._counted_work)
            while len(self._tasks) < window and self._plan(window):
                pass
            if not self._tasks:
                return run.give_up("tries" if run.stats.tries == self._goal.tries else "error-bound")
            self._tasks.count_next()

    def guarantee(self) -> Guarantee:
        tries = self._run.stats.tries
        return self._walks.guarantee(tries, self._walks.miss(tries))

    def seconds_left(self) -> float | None:
        stats = self._run.stats
        share = max(stats.explored, stats.tries / max(self._last_try(), 1))
        return self._run.seconds * (1 / share - 1) if share else None

    def _last_try(self) -> float:
        return min(self._goal.tries, math.inf if self._goal.error is None else self._walks.tries_for(self._goal.error))

    def _plan(self, window: int) -> bool:
        """Plans a task for the half that has had less work. False if nothing can be planned until more is counted."""
        budget = fixed_budget(self._counted_work, MILLISECOND)
        first_try = self._batches * self._batch_tries
        if first_try >= self._last_try():
            return False
        if self._batches * self._batch_work < self._search_work:
            self._plan_walks(first_try, budget)
        elif self._tree.waiting:
            part = self._tree.waiting.pop()
            self._search_work += budget
            count = functools.partial(self._count_leaves, part, budget)
            self._tasks.plan(self._pool, self._search, self._tree.request(part, budget, window), count)
        else:
            return False
        return True

    def _plan_walks(self, first_try: int, budget: int) -> None:
        self._walks.give(first_try, self._walks.best)
        first, self._batches = self._batches, self._batches + max(budget // self._batch_work, 1)
        span = _core.Span(
            seed=self._run.seed, first=first, end=self._batches, tries=int(self._last_try()), count_all=False
        )
        request = _core.BiasedSpan(span=span, given=self._walks.best.clauses, descents="none")
        self._tasks.plan(self._pool, self._walk, request, self._count_walks)

    def _count_walks(self, done: Done[_core.Findings]) -> None:
        findings = done.outcome
        count_tally(self._run.stats, findings.tally)
        if findings.tally.model is not None:
            self._run.found(findings.tally.model, "walk")

    def _count_leaves(self, part: Part, budget: int, done: Done[_core.Exhausted]) -> None:
        run, leaves = self._run, done.outcome.explored
        run.stats.descents += leaves.nodes
        run.stats.explored = min(run.stats.explored + leaves.share, 1.0)
        self._search_work += leaves.work - budget
        self._counted_work += leaves.work
        self._walks.offer(done.outcome.best)
        self._tree.absorb(part, leaves)
        if leaves.models:
            run.found(leaves.models[0], "search")
        elif self._tree.refuted:
            run.stats.explored = 1.0
            run.refuted("search")
