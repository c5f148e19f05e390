"""The algorithm of Paturi, Pudlák, Saks and Zane (1998), which they call ResolveSat.

It first adds every short resolvent to the formula, which gives the *closure*, and then makes PPZ's tries on that. The
wider the closure, the more variables are forced. `docs/derivations.md` derives the bound for each width.

While the closure is being made, some tries run on the input. No guarantee counts them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm
from pyksat._algorithms.drawing import Values
from pyksat._algorithms.options import count, switch
from pyksat._algorithms.proven.ppz import Ppz
from pyksat._algorithms.proven.proven import ALWAYS, AlgorithmBound
from pyksat._algorithms.proven.resolve import Closing, closure_of, resolve
from pyksat._algorithms.proven.try_stream import TryStream
from pyksat._base.checks import refuse_given
from pyksat._base.errors import OptionError
from pyksat._base.figures import Guarantee
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._engine.executor import Options
from pyksat._engine.kernel import Done
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Outlook, Run
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._theory.ppsz import MAX_PRECISION, forced_share, limit_share

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from pyksat._algorithms.proven.tracers import ModifyTracer


SOURCE = "Paturi, Pudlák, Saks, Zane 1998"
MAX_DEPTH = 16
# Gives the early tries random streams of their own.
EARLY_SEED = 0x9E3779B97F4A7C15


@dataclass(frozen=True)
class Ppsz(Ppz):
    """PPSZ with its options. It makes PPZ's tries, so it has those of PPZ too."""

    name = "ppsz"
    summary = "Bounded resolution, then ppz. It can be derandomized."
    example = "f.cnf --derandomize --proof f.drat"
    counters = ("tries", "propagations", "resolvents", "early_tries")

    width: int | None = count("S", "Longest resolvent to keep. Default: k.", least=1)
    budget: int | None = count("N", "Most resolvents to derive. Default: 100000.")
    derandomize: bool = switch("Use no randomness, and decide every formula.", False)
    depth: int | None = count("D", "Derandomized: resolve to width (k-1)^D+1. Default: 1.", least=1, most=MAX_DEPTH)
    precision: int | None = count(
        "L", "Derandomized: bits of a variable's place. Default: 8.", least=1, most=MAX_PRECISION
    )
    guesses: int | None = count("T", "Derandomized: T guesses, and the paper's loop alone.")

    def form(self) -> Algorithm:
        if not self.derandomize:
            complaint = "is only for derandomized PPSZ"
            refuse_given(complaint, depth=self.depth, precision=self.precision, guesses=self.guesses)
            return self
        from pyksat._algorithms.proven.derandomized.derandomized import DEFAULT_PRECISION, Derandomized

        refuse_given("is for random tries, and derandomized PPSZ makes none", start=self.start, order=self.order)
        if self.propagate is False:
            raise OptionError("propagate", "cannot be turned off in derandomized PPSZ")
        return Derandomized(self.width, self.budget, self.depth or 1, self.precision or DEFAULT_PRECISION, self.guesses)

    def plan(self, run: Run, problem: _core.Problem) -> UniformPlan | None:
        closing = Closing(run, problem, self.width or max(problem.width, 3), self.budget)
        run.outlook = opening = _Opening(run, problem, self, closing)
        closure = closing.close(None if run.goal.counting else opening.search)
        return None if closure is None else opening.plan(closure)

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        """The closure. It is made once, and its cost is in no run's length."""
        problem = super().runs_problem(control, cnf)
        return None if problem is None else closure_of(control, problem, self.width, self.budget)

    def tracer(self, supervisor: Supervisor, formula: Formula) -> ModifyTracer:
        return self._tracer(formula, resolve(formula, width=self.width, budget=self.budget))

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        from pyksat._algorithms.proven.derandomized.derandomized import Derandomized

        # For k = 3 and 4, the paper proves its limit only for one model.
        formulas = ALWAYS if k >= 5 else f"{ALWAYS} (Hertli 2011; Scheder, Steinberger 2017)"
        row = AlgorithmBound(algorithm=cls.name, base=2 ** (1 - limit_share(max(k, 3))), source=SOURCE)
        row.update(condition=f"{formulas}; a limit as the width grows", log2_tries=None)
        return [row, *Derandomized.bounds(k, n, error)]


class _Opening(Outlook):
    """PPSZ while its closure is being made. It makes the early tries, and knows what the closure proves so far."""

    def __init__(self, run: Run, problem: _core.Problem, algorithm: Ppsz, closing: Closing) -> None:
        self._run, self._problem, self._algorithm, self._closing = run, problem, algorithm, closing
        self._kernel = algorithm.kernel()
        self._k, self._pool = max(problem.width, 3), run.executor.local_pool(problem)
        self._stream, self._work_owed = TryStream(self._kernel, problem, run.seed ^ EARLY_SEED), 0

    def plan(self, closure: _core.Problem) -> UniformPlan:
        """The tries on the closure. Their bound holds for any number of models."""
        n, k, width = closure.variables, self._k, self._closing.width
        exponent = 1 - forced_share(k, width)
        claims = {"variables": n, "k": k, "width": width, "closure_complete": self._closing.complete}
        bound = self._algorithm.bound(-exponent * n, base=2**exponent, **claims)
        return UniformPlan(closure, self._kernel, bound, "search")

    def guarantee(self) -> Guarantee | None:
        return self.plan(self._problem).guarantee(0)

    def search(self, work: int) -> None:
        """Makes early tries for about this much work."""
        run, each = self._run, self._stream.try_work
        self._work_owed += work
        tries = min(self._work_owed // each, run.goal.tries - run.stats.early_tries)
        if tries > 0:
            self._work_owed -= tries * each
            tasks = OrderedTasks(run.executor)
            tasks.plan(self._pool, self._kernel, self._stream.take(tries), self._count)
            tasks.count_next()

    def _count(self, done: Done[_core.Tally]) -> None:
        tally = done.outcome
        self._run.stats.early_tries += tally.tries
        self._run.stats.propagations += tally.propagations
        if tally.model is not None:
            self._run.found(tally.model, "search")


def ppsz(
    formula: FormulaLike,
    *,
    width: int | None = None,
    budget: int | None = None,
    propagate: bool = True,
    start: Values | None = None,
    order: Values | None = None,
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
    algorithm = Ppsz(propagate, start, order, width, budget, derandomize, depth, precision, guesses)
    return algorithm.solve(formula, options, tries=tries, error=error, proof=proof)
