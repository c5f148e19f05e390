"""The schedule of derandomized PPSZ's trees, one tree for each order.

The paper's loop takes the orders of the sample space in turn, and searches each with t guesses. Two side lines each
get a third as much work. Probes try fresh orders briefly, so that one unlucky order cannot stall an easy formula.
Once t has cut a branch, one tree is searched with no limit on guesses, so that the answer does not wait for the end
of a huge space. While the closure is still being made, the two side lines search the input.

Every tree guesses the same value first, and stays below its first mistake. So while the trees are stalled, a third side
line makes PPZ's tries on the input, with one fixed sequence of orders and values.

The output is the same with any number of threads, because tasks are planned and counted in one fixed order, and the
plan depends only on what has been counted.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator

from pyksat import _core
from pyksat._algorithms.proven.derandomized.side_tries import SideTries
from pyksat._algorithms.proven.derandomized.space import digits
from pyksat._engine.kernel import Done
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.pool import Pool
from pyksat._engine.run import Run
from pyksat._engine.sizes import MILLISECOND, fixed_budget
from pyksat._engine.tree import Part, Tree, count_nodes

# The work of the main line for each unit of a side line's.
MAIN_SHARE = 3
# A tree is stalled if all of it would take this much work at its last task's rate: about an hour.
STALLED = 10**12
# A unit of a tree's work takes about this many times as long as one of the tries' does.
TREE_PACE = 5
# For this much stalled work, a quarter of a second, the tries get as much time. An easy formula is solved by then.
OPENING = 50 * MILLISECOND


class _Ground:
    """A formula to search: the input or the closure, with its pool and the space that its orders come from."""

    def __init__(self, run: Run, problem: _core.Problem, pool: Pool) -> None:
        self.problem, self.pool = problem, pool
        independence = min(run.stats.w, problem.variables)
        self.kernel = _core.Derandomized(independence=independence, precision=run.stats.L, lanes=not run.proving)
        self.orders = 1 << run.stats.log2_space_size
        # A task first sorts the variables, which must stay a small part of it.
        self.least_work = max(MILLISECOND, 50 * problem.literals + 500 * problem.variables)


class _OrderTree(Tree):
    def __init__(self, run: Run, ground: _Ground, line: str, order: int, guesses: int | None = None) -> None:
        super().__init__(run)
        self.ground, self.line, self.order = ground, line, order
        self.guesses = ground.problem.variables if guesses is None else guesses


class Schedule:
    """Hands out the pieces of all trees. It reads w, L, t and the size of the space from the run's statistics."""

    def __init__(self, run: Run, problem: _core.Problem, paper_only: bool) -> None:
        self._run, self._paper_only = run, paper_only
        self._tasks = OrderedTasks(run.executor)
        self._ground = _Ground(run, problem, run.executor.local_pool(problem))
        self._unlimited = _OrderTree(run, self._ground, "unlimited", 0)
        self._trees: list[_OrderTree] = []
        self._tries = SideTries(run, problem, self._ground.pool, self._ground.least_work)
        self._any_cut = self._keeps_input = False
        self._probes = self._counted_work = self._early_allowance = self._stalled_work = 0
        # By line. A task is charged its budget when it is planned, and its true work when it is counted.
        self._work = {"paper": 0, "probe": 0, "unlimited": 0}

    def search_input(self, work: int) -> None:
        """Lets the side lines search the input for this much work, while the closure is being made."""
        self._early_allowance += work
        self._search(self._next_early_tree)

    def search_closure(self, closure: _core.Problem) -> None:
        """Runs all lines to the end."""
        run = self._run
        # On a much larger closure the unlimited tree would be slower than it is on the input.
        self._keeps_input = closure.literals > 2 * self._ground.problem.literals and not self._paper_only
        self._ground = _Ground(run, closure, run.pool(closure))
        if not self._keeps_input:
            self._unlimited = _OrderTree(run, self._ground, "unlimited", 0)
        self._work = dict.fromkeys(self._work, 0)
        loop = self._paper_loop(run.stats.t)
        self._trees = [next(loop)]
        self._search(functools.partial(self._next_tree, loop))
        if not run.decided:
            run.give_up("space-exhausted")

    def _search(self, next_tree: Callable[[], _OrderTree | None]) -> None:
        while not self._run.decided:
            window = self._tasks.window(self._counted_work)
            self._tries.plan_if_due(self._tasks)
            while len(self._tasks) < window and (tree := next_tree()):
                self._plan(tree, window)
            if not self._tasks:
                return
            self._tasks.count_next()

    def _paper_loop(self, t: int) -> Iterator[_OrderTree]:
        """Yields the paper's trees.

        If the space ends with a cut branch, the formula does not have exactly one model, and t is raised.
        """
        for guesses in range(t, max(t, t if self._paper_only else self._ground.problem.variables) + 1):
            self._run.stats.t = guesses
            for order in range(self._ground.orders):
                yield _OrderTree(self._run, self._ground, "paper", order, guesses)

    def _next_early_tree(self) -> _OrderTree | None:
        if sum(self._work.values()) >= self._early_allowance:
            return None
        if self._work["probe"] < self._work["unlimited"] // MAIN_SHARE - self._ground.least_work:
            return self._probe()
        return self._unlimited if self._unlimited.waiting else None

    def _next_tree(self, loop: Iterator[_OrderTree]) -> _OrderTree | None:
        allowance = 0 if self._paper_only else self._work["paper"] // MAIN_SHARE - self._ground.least_work
        if self._work["probe"] < allowance:
            return self._probe()
        if (self._any_cut or self._keeps_input) and self._unlimited.waiting and self._work["unlimited"] < allowance:
            return self._unlimited
        self._trees = [tree for tree in self._trees if tree.open]
        ready = next((tree for tree in self._trees if tree.waiting), None)
        # Until a branch is cut, the first order may refute the formula alone.
        if ready is None and self._any_cut and (ready := next(loop, None)):
            self._trees.append(ready)
        return ready

    def _probe(self) -> _OrderTree:
        self._probes += 1
        return _OrderTree(self._run, self._ground, "probe", self._probes % self._ground.orders)

    def _plan(self, tree: _OrderTree, window: int) -> None:
        budget = fixed_budget(self._counted_work, tree.ground.least_work)
        self._work[tree.line] += budget
        part = tree.waiting.pop()
        piece = tree.request(part, budget, 0 if tree.line == "probe" else window)
        request = _core.OrderPiece(
            piece=piece, order=digits(tree.order), guesses=tree.guesses, descend=not self._paper_only
        )
        count = functools.partial(self._count, tree, part, budget)
        self._tasks.plan(tree.ground.pool, tree.ground.kernel, request, count)

    def _count(self, tree: _OrderTree, part: Part, budget: int, done: Done[_core.Explored]) -> None:
        run, stats, outcome = self._run, self._run.stats, done.outcome
        count_nodes(stats, outcome)
        if tree.line == "probe":
            stats.probes += 1
        else:
            stats.orders = max(stats.orders, tree.order + 1)
        self._counted_work += outcome.work
        self._work[tree.line] += outcome.work - budget
        self._any_cut |= outcome.cut
        if outcome.share * STALLED < outcome.work and not self._paper_only:
            self._tries.allow(TREE_PACE * outcome.work / (1 if self._stalled_work < OPENING else MAIN_SHARE))
            self._stalled_work += outcome.work
        if tree.line != "probe" or not outcome.rest:
            tree.absorb(part, outcome)
        if outcome.models:
            run.found(outcome.models[0], "search")
        elif tree.refuted:
            run.refuted("search")
        if run.decided:
            stats.search_line = tree.line
