"""PPZ and PPSZ."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.checks import refuse_given
from pyksat._base.figures import Guarantee, OneModel
from pyksat._base.files import Writable
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.batches import Goal, Restarting, run_batches
from pyksat._engine.job import Job, Options, Outlook
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.plan import UniformPlan
from pyksat._proven.ppsz.derandomized import derandomized_ppsz
from pyksat._proven.ppsz.resolve import Closing, check_limits
from pyksat._proven.ppsz.try_stream import TryStream
from pyksat._theory.ppsz import depth_for, forced_share

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Gives the early tries random streams of their own.
EARLY_SEED = 0x9E3779B97F4A7C15


def ppz(
    formula: FormulaLike,
    *,
    propagate: bool = True,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The algorithm of Paturi, Pudlák and Zane: 2^((1-1/k)n) tries, which is 1.5874^n for 3-SAT.

    A try sets the variables in a random order, by a unit clause if there is one and else at random.
    With `propagate=False` a unit waits for its variable's turn, as in the paper. `tries` and `error` are as in
    `schoening`.
    """
    return restarting_ppz(propagate).solve(formula, tries, error, options)


def ppsz(
    formula: FormulaLike,
    *,
    width: int | None = None,
    budget: int | None = None,
    propagate: bool = True,
    derandomize: bool = False,
    depth: int | None = None,
    precision: int | None = None,
    guesses: int | None = None,
    proof: Writable | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The algorithm of Paturi, Pudlák, Saks and Zane: `ppz` on the closure that `resolve` gives.

    `derandomize=True` is Rolf's deterministic form, which decides every formula. Its `depth` d (default 1) sets the
    width to (k-1)^d + 1, `precision` (default 8) is the bits of a variable's place, and `guesses` fixes the length of
    the guess strings. `proof` is a path or file for the DRAT proof of an UNSATISFIABLE answer.
    """
    if not derandomize:
        refuse_given("is only for derandomized PPSZ", depth=depth, precision=precision, guesses=guesses)
        return restarting_ppsz(width, budget, propagate).solve(formula, tries, error, options, proof)
    refuse_given("has no meaning in derandomized PPSZ", seed=options.get("seed"), tries=tries, error=error)
    refuse_given("cannot be turned off in derandomized PPSZ", propagate=None if propagate else False)
    return derandomized_ppsz(formula, width, budget, depth, precision, guesses, proof, options)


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
