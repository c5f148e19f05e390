"""Derandomized PPSZ: its parameters, and the schedule of its trees.

The paper's loop takes the orders of the sample space in turn, and searches each with t guesses. Two side lines each
get a third as much work. Probes try fresh orders briefly, so that one unlucky order cannot stall an easy formula.
Once t has cut a branch, one tree is searched with no limit on guesses, so that the answer does not wait for the end
of a space of 2^64 orders.

The output is the same with any number of threads, because tasks are planned and counted in one fixed order, and the
plan depends only on what has been counted.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.figures import Guarantee, OneModel
from pyksat._base.files import Path
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result, Status
from pyksat._engine.job import Job, Options, Proven
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.tree import Part, Tree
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
            space = job.supervisor.call(lambda: _core.SampleSpace(job.supervisor.control, n, min(w, n), bits))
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
        claims = Guarantee(variables=n, k=k, width=reached, closure_complete=reached == wanted_width)
        if stats.t >= n - stats["lambda"] * n:
            strings = stats.log2_space_size + min(stats.t, n)
            base = 2 ** (1 - stats["lambda"]) if fixed is None or not n else 2 ** (min(fixed, n) / n)
            claims.if_one_model = OneModel(depth=d, base=base, log2_guess_strings=strings)
        job.follow(Proven(claims))
        kernel = _core.Derandomized(independence=min(stats.w, n), precision=bits)
        _Schedule(job, closure, kernel, paper_only=fixed is not None).run()

    return job.solve(formula, search, proof=proof)


class _OrderTree(Tree):
    def __init__(self, job: Job, line: str, order: int, guesses: int) -> None:
        super().__init__(job)
        self.line, self.order, self.guesses = line, order, guesses


class _Schedule:
    def __init__(self, job: Job, problem: _core.Problem, kernel: _core.Derandomized, paper_only: bool) -> None:
        self._job, self._problem, self._kernel, self._paper_only = job, problem, kernel, paper_only
        self._orders = 1 << min(job.stats.log2_space_size, 64)
        self._paper_loop = self._paper_trees(job.stats.t)
        self._trees = [next(self._paper_loop)]
        self._unlimited = _OrderTree(job, "unlimited", 0, problem.variables)
        self._any_cut = False
        self._probes = 0
        # A side line is charged when its task is planned, and the paper's loop when its task is counted.
        self._work = {"paper": 0, "probe": 0, "unlimited": 0}

    def run(self) -> None:
        job, tasks = self._job, OrderedTasks(self._job.supervisor)
        pool = job.pool(self._problem)
        while job.status is Status.UNKNOWN:
            # The window grows with the work done, so a long run can use any number of threads.
            window = min(4 + self._work["paper"] // (20 * MILLISECOND), 1024)
            while len(tasks) < window and (tree := self._next_tree()):
                tasks.plan(pool, self._kernel, *self._task(tree, window))
            if not tasks:
                return job.give_up("space-exhausted")
            tasks.count_next()

    def _paper_trees(self, t: int) -> Iterator[_OrderTree]:
        """If the space ends with a cut branch, the formula does not have exactly one model, and t is raised."""
        for guesses in range(t, max(t, t if self._paper_only else self._problem.variables) + 1):
            self._job.stats.t = guesses
            for order in range(self._orders):
                yield _OrderTree(self._job, "paper", order, guesses)

    def _task(self, tree: _OrderTree, window: int) -> tuple[_core.OrderPiece, Callable[[_core.Explored], None]]:
        # A task first sorts the variables, which must stay a small part of it.
        least = max(MILLISECOND // 2, 50 * self._problem.literals + 500 * self._problem.variables)
        budget = max(min(self._work["paper"] // 64, 250 * MILLISECOND), least)
        if tree.line != "paper":
            self._work[tree.line] += budget
        part = tree.waiting.pop()
        piece = tree.request(part, budget, 0 if tree.line == "probe" else window)
        request = _core.OrderPiece(piece=piece, order=tree.order, guesses=tree.guesses, descend=not self._paper_only)
        return request, functools.partial(self._count, tree, part, budget)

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

    def _count(self, tree: _OrderTree, part: Part, budget: int, outcome: _core.Explored) -> None:
        job = self._job
        job.stats.nodes += outcome.nodes
        job.stats.propagations += outcome.propagations
        job.stats.orders = max(job.stats.orders, tree.order + 1)
        self._work[tree.line] += outcome.work - (0 if tree.line == "paper" else budget)
        self._any_cut |= outcome.cut
        if outcome.models:
            return job.found(outcome.models[0], "search")
        if tree.line != "probe" or not outcome.rest:
            tree.absorb(part, outcome)
        if tree.refuted:
            job.refuted("search")
