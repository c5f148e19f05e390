"""PPZ and PPSZ."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.checks import refuse_given
from pyksat._base.figures import Guarantee, OneModel
from pyksat._base.files import Path
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.batches import Goal, Restarting, run_batches
from pyksat._engine.job import Job, Options
from pyksat._engine.plan import UniformPlan
from pyksat._solvers.derandomized import derandomized_ppsz
from pyksat._solvers.resolve import check_limits, close_for_search
from pyksat._theory.ppsz import depth_for, forced_share

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
    proof: Path | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The algorithm of Paturi, Pudlák, Saks and Zane: `ppz` on the closure that `resolve` gives.

    `derandomize=True` is Rolf's deterministic form, which decides every formula. Its `depth` d (default 1) sets the
    width to k^d, `precision` (default 8) is the bits of a variable's place, and `guesses` fixes the length of the
    guess strings. `proof` is a path for the DRAT proof of an UNSATISFIABLE answer.
    """
    if not derandomize:
        refuse_given("is only for derandomized PPSZ", depth=depth, precision=precision, guesses=guesses)
        return restarting_ppsz(width, budget, propagate).solve(formula, tries, error, options, proof)
    refuse_given("has no meaning in derandomized PPSZ", seed=options.get("seed"), tries=tries, error=error)
    refuse_given("cannot be turned off in derandomized PPSZ", propagate=None if propagate else False)
    return derandomized_ppsz(formula, width, budget, depth, precision, guesses, proof, options)


def restarting_ppz(propagate: bool = True) -> Restarting:
    def search(job: Job, problem: _core.Problem, goal: Goal) -> None:
        run_batches(job, _plan(problem, max(problem.width, 3), propagate), goal)

    return Restarting("ppz", ["propagations"], search)


def restarting_ppsz(width: int | None = None, budget: int | None = None, propagate: bool = True) -> Restarting:
    chosen, resolvents = check_limits(width, budget)

    def search(job: Job, problem: _core.Problem, goal: Goal) -> None:
        n, k = problem.variables, max(problem.width, 3)
        wanted = k if chosen is None else chosen
        closed = close_for_search(job, problem, wanted, resolvents)
        if closed is None:
            return
        closure, reached = closed
        depth = depth_for(n, k, reached)
        exponent = 1 - forced_share(k, depth)
        one_model = OneModel(depth=depth, base=2**exponent, log2_success_per_try=-exponent * n)
        plan = _plan(closure, k, propagate, width=reached, closure_complete=reached == wanted, if_one_model=one_model)
        run_batches(job, plan, goal)

    return Restarting("ppsz", ["propagations", "resolvents"], search)


def _plan(problem: _core.Problem, k: int, propagate: bool, **more_claims: object) -> UniformPlan:
    exponent = 1 - 1 / k
    claims = Guarantee(base=2**exponent, variables=problem.variables, k=k, **more_claims)
    return UniformPlan(problem, _core.Ppz(eager=bool(propagate)), -exponent * problem.variables, claims, "search")
