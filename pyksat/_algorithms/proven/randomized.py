"""The tries of PPZ and PPSZ, and what is proven of them."""

from __future__ import annotations

from pyksat import _core
from pyksat._algorithms.proven.resolve import Closing, check_limits
from pyksat._algorithms.proven.try_stream import TryStream
from pyksat._base.figures import Guarantee, OneModel
from pyksat._engine.batches import Goal, Restarting, run_batches
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Job, Outlook
from pyksat._theory.ppsz import depth_for, forced_share

# Gives the early tries random streams of their own.
EARLY_SEED = 0x9E3779B97F4A7C15


def restarting_ppz(propagate: bool = True) -> Restarting:
    def search(job: Job, problem: _core.Problem, goal: Goal) -> None:
        k = max(problem.width, 3)
        claims = Guarantee(base=2 ** (1 - 1 / k), variables=problem.variables, k=k)
        run_batches(
            job, UniformPlan(problem, _kernel(propagate), (1 / k - 1) * problem.variables, claims, "search"), goal
        )

    return Restarting("ppz", ["propagations"], search)


def restarting_ppsz(width: int | None = None, budget: int | None = None, propagate: bool = True) -> Restarting:
    chosen, resolvents = check_limits(width, budget)

    def search(job: Job, problem: _core.Problem, goal: Goal) -> None:
        closing = Closing(job, problem, chosen or max(problem.width, 3), resolvents)
        opening = _Opening(job, problem, _kernel(propagate), closing, goal.tries)
        job.follow(opening)
        closure = closing.close(None if goal.counting else opening.search)
        if closure is not None:
            run_batches(job, opening.plan(closure), goal)

    return Restarting("ppsz", ["propagations", "resolvents", "early_tries"], search)


def _kernel(propagate: bool) -> _core.Ppz:
    return _core.Ppz(eager=bool(propagate), lanes=True)


class _Opening(Outlook):
    """PPSZ while its closure is being made: tries on the input, which the guarantee does not count."""

    def __init__(self, job: Job, problem: _core.Problem, kernel: _core.Ppz, closing: Closing, most_tries: int) -> None:
        self._job, self._problem, self._kernel, self._closing = job, problem, kernel, closing
        self._k, self._most_tries = max(problem.width, 3), most_tries
        self._pool = job.local_pool(problem)
        self._stream, self._work_owed = TryStream(kernel, problem, job.seed ^ EARLY_SEED), 0

    def plan(self, closure: _core.Problem) -> UniformPlan:
        """The bound holds for any number of models, as `docs/ppsz.md` shows. So it holds for one, too."""
        n, k, width = closure.variables, self._k, self._closing.width
        exponent = 1 - forced_share(k, width)
        claims = Guarantee(base=2**exponent, variables=n, k=k, width=width, closure_complete=self._closing.complete)
        claims.if_one_model = OneModel(depth=depth_for(k, width), base=claims.base, log2_success_per_try=-exponent * n)
        return UniformPlan(closure, self._kernel, -exponent * n, claims, "search")

    def guarantee(self) -> Guarantee:
        return self.plan(self._problem).guarantee(0)

    def search(self, work: int) -> None:
        job, each = self._job, self._stream.try_work
        self._work_owed += work
        tries = min(self._work_owed // each, self._most_tries - job.stats.early_tries)
        if tries > 0:
            self._work_owed -= tries * each
            tasks = OrderedTasks(job.supervisor)
            tasks.plan(self._pool, self._kernel, self._stream.take(tries), self._count)
            tasks.count_next()

    def _count(self, tally: _core.Tally) -> None:
        self._job.stats.early_tries += tally.tries
        self._job.stats.propagations += tally.propagations
        if tally.model is not None:
            self._job.found(tally.model, "search")
