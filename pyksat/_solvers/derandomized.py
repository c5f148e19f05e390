"""Derandomized PPSZ: its parameters, and the schedule of its trees.

The paper's loop takes the orders of the sample space in turn, and searches each with t guesses. Two side lines each
get a third as much work. Probes try fresh orders briefly, so that one unlucky order cannot stall an easy formula.
Once t has cut a branch, one tree is searched with no limit on guesses, so that the answer does not wait for the end
of a space of 2^64 orders.

The output is the same with any number of threads, because tasks are planned and counted in one fixed order, and the
plan depends only on what has been counted.
"""

from __future__ import annotations

import collections
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from pyksat import _core
from pyksat._checks import whole
from pyksat._engine.files import Path
from pyksat._engine.job import Job, Options
from pyksat._engine.pool import Recipe
from pyksat._engine.tree import Outcome, Piece, Tree
from pyksat._formula import FormulaLike
from pyksat._result import Figures, Result
from pyksat._solvers.resolve import check_limits, close_for_search
from pyksat._solvers.space import MAX_PRECISION
from pyksat._theory.ppsz import depth_for, derandomized_share, independence

DEFAULT_PRECISION = 8
MAX_DEPTH = 16
MILLISECOND = 10**6


def derandomized_ppsz(
    formula: FormulaLike,
    width: int | None,
    budget: int | None,
    depth: int | None,
    precision: int | None,
    guesses: int | None,
    proof: Path | None,
    options: Options,
) -> Result:
    chosen_width, resolvents = check_limits(width, budget)
    wanted_depth = 1 if depth is None else whole("depth", depth, 1, MAX_DEPTH)
    bits = DEFAULT_PRECISION if precision is None else whole("precision", precision, 1, MAX_PRECISION)
    fixed = None if guesses is None else whole("guesses", guesses, 0)
    job = Job("ppsz", options, counters=["resolvents", "nodes", "propagations", "orders"], seeded=False)

    def search(problem: _core.Problem) -> None:
        n, k = problem.variables, max(problem.width, 3)

        def report(d: int) -> None:
            w, share = independence(k, d), derandomized_share(k, d, bits)
            space = job.watch.call(lambda: _core.SampleSpace(job.watch.control, n, min(w, n), bits))
            t = math.ceil(n - share * n) if fixed is None else fixed
            job.stats.update({"w": w, "L": bits, "lambda": share, "t": t, "log2_space_size": space.log2_size})

        report(wanted_depth)
        wanted_width = k**wanted_depth if chosen_width is None else chosen_width
        closed = close_for_search(job, problem, wanted_width, resolvents)
        if closed is None:
            return
        closure, reached = closed
        d = min(wanted_depth, depth_for(n, k, reached))
        if d != wanted_depth:
            report(d)
        stats = job.stats
        claims = Figures(variables=n, k=k, width=reached, closure_complete=reached == wanted_width)
        if stats.t >= n - stats["lambda"] * n:
            strings = stats.log2_space_size + min(stats.t, n)
            base = 2 ** (1 - stats["lambda"]) if fixed is None or not n else 2 ** (min(fixed, n) / n)
            claims["if_one_model"] = Figures(depth=d, base=base, log2_guess_strings=strings)
        job.guarantee = lambda: claims
        _Schedule(job, closure, ("Derandomized", (min(stats.w, n), bits)), paper_only=fixed is not None).run()

    return job.solve(formula, search, proof=proof)


class _OrderTree(Tree):
    def __init__(self, job: Job, line: str, order: int, guesses: int) -> None:
        super().__init__(job)
        self.line, self.order, self.guesses = line, order, guesses


@dataclass
class _Task:
    tree: _OrderTree
    piece: Piece
    budget: int
    arguments: tuple[Any, ...]
    outcome: Outcome | None = None


class _Schedule:
    def __init__(self, job: Job, problem: _core.Problem, recipe: Recipe, paper_only: bool) -> None:
        self._job, self._problem, self._recipe, self._paper_only = job, problem, recipe, paper_only
        self._orders = 1 << min(job.stats.log2_space_size, 64)
        self._paper_loop = self._paper_trees(job.stats.t)
        self._trees = [next(self._paper_loop)]
        self._unlimited = _OrderTree(job, "unlimited", 0, problem.variables)
        self._any_cut = False
        self._probes = 0
        # A side line is charged when its task is planned, and the paper's loop when its task is counted.
        self._work = {"paper": 0, "probe": 0, "unlimited": 0}

    def run(self) -> None:
        job, pool = self._job, self._job.pool(self._problem)
        planned: collections.deque[_Task] = collections.deque()
        unsent: collections.deque[_Task] = collections.deque()
        in_flight = 0
        while True:
            # The window grows with the work done, so a long run can use any number of threads.
            window = min(4 + self._work["paper"] // (20 * MILLISECOND), 1024)
            while len(planned) < window and (task := self._plan(window)):
                planned.append(task)
                unsent.append(task)
            if not planned:
                return job.give_up("space-exhausted")
            while (outcome := planned[0].outcome) is None:
                while unsent and in_flight < 2 * pool.size:
                    task = unsent.popleft()
                    pool.submit(task, self._recipe, task.arguments)
                    in_flight += 1
                finished, done = job.watch.receive()
                finished.outcome = done.value
                in_flight -= 1
            if self._count(planned.popleft(), outcome):
                return

    def _paper_trees(self, t: int) -> Iterator[_OrderTree]:
        """If the space ends with a cut branch, the formula does not have exactly one model, and t is raised."""
        for guesses in range(t, max(t, t if self._paper_only else self._problem.variables) + 1):
            self._job.stats["t"] = guesses
            for order in range(self._orders):
                yield _OrderTree(self._job, "paper", order, guesses)

    def _plan(self, window: int) -> _Task | None:
        tree = self._next_tree()
        if tree is None:
            return None
        # A task first sorts the variables, which must stay a small part of it.
        least = max(MILLISECOND // 2, 50 * self._problem.literals + 500 * self._problem.variables)
        budget = max(min(self._work["paper"] // 64, 250 * MILLISECOND), least)
        if tree.line != "paper":
            self._work[tree.line] += budget
        piece = tree.waiting.pop()
        request = tree.request(piece, budget, 0 if tree.line == "probe" else window)
        return _Task(tree, piece, budget, (request, tree.order, tree.guesses, not self._paper_only))

    def _next_tree(self) -> _OrderTree | None:
        allowance = 0 if self._paper_only else self._work["paper"] // 3
        if self._work["probe"] < allowance:
            self._probes += 1
            return _OrderTree(self._job, "probe", self._probes % self._orders, self._problem.variables)
        if self._any_cut and self._unlimited.waiting and self._work["unlimited"] < allowance:
            return self._unlimited
        self._trees = [tree for tree in self._trees if tree.open]
        ready = next((tree for tree in self._trees if tree.waiting), None)
        # Until a branch is cut, the first order may refute the formula alone.
        if ready is None and self._any_cut and (ready := next(self._paper_loop, None)):
            self._trees.append(ready)
        return ready

    def _count(self, task: _Task, outcome: Outcome) -> bool:
        """True if this decides the formula."""
        job, tree = self._job, task.tree
        job.count(outcome)
        job.stats["orders"] = max(job.stats.orders, tree.order + 1)
        self._work[tree.line] += outcome["work"] - (0 if tree.line == "paper" else task.budget)
        self._any_cut |= outcome["cut"]
        if outcome["models"]:
            job.found(outcome["models"][0], "search")
            return True
        if tree.line != "probe" or not outcome["rest"]:
            tree.absorb(task.piece, outcome)
        if tree.refuted:
            job.refuted("search")
        return tree.refuted
