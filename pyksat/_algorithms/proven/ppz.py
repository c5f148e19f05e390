"""The algorithm of Paturi, Pudlák and Zane (1997), which the PPSZ paper calls Search.

A try takes the variables in a random order. Each is forced by a unit clause if there is one, and else guessed. On a
satisfiable k-CNF it succeeds with probability 2^(-(1-1/k)n) or more.

By default a unit is propagated as soon as it appears. Every order and guess that wins in the paper then wins too.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from pyksat import _core
from pyksat._algorithms import lengths
from pyksat._algorithms.algorithm import Runs
from pyksat._algorithms.drawing import Values, order_option, start_option
from pyksat._algorithms.options import switch
from pyksat._algorithms.proven.proven import ALWAYS, AlgorithmBound, Calculable
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._engine.executor import Options
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula, FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from pyksat._algorithms.proven.resolve import Closure
    from pyksat._algorithms.proven.tracers import ModifyTracer


@dataclass(frozen=True)
class Ppz(Calculable):
    """PPZ with its options."""

    name = "ppz"
    summary = "Random orders with forced values: 1.5875^n for 3-CNF."
    example = "f.cnf --tries 1000000"
    counters: ClassVar[Sequence[str]] = ("tries", "propagations")

    # Unless it is chosen, solvers propagate at once and `trace` follows the paper.
    propagate: bool | None = switch("Propagate units at once, or each in its turn.", None)
    start: Values | None = start_option()
    order: Values | None = order_option()

    def kernel(self) -> _core.Ppz:
        return _core.Ppz(eager=self.propagate is not False, lanes=True)

    def plan(self, run: Run, problem: _core.Problem) -> UniformPlan | None:
        n, k = problem.variables, max(problem.width, 3)
        bound = self.bound((1 / k - 1) * n, base=2 ** (1 - 1 / k), variables=n, k=k)
        return UniformPlan(problem, self.kernel(), bound, "search")

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        """A try counts as a step for each variable."""
        kernel = self.kernel()
        tries = kernel.prepare(control, problem, simd)
        return lengths.independent_tries(tries, kernel.batch_tries(problem), pass_steps=max(problem.variables, 1))

    def tracer(self, supervisor: Supervisor, formula: Formula) -> ModifyTracer:
        return self._tracer(formula, None)

    def _tracer(self, formula: Formula, closure: Closure | None) -> ModifyTracer:
        from pyksat._algorithms.proven.tracers import ModifyTracer

        chances, rates = self.chances(formula.variables), self.rates(formula.variables)
        return ModifyTracer(formula, closure, eager=self.propagate is True, chances=chances, rates=rates)

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        exponent = 1 - 1 / max(k, 3)
        row = AlgorithmBound(algorithm=cls.name, base=2**exponent, source="Paturi, Pudlák, Zane 1997", condition=ALWAYS)
        return [AlgorithmBound(row, log2_tries=n and math.log2(-math.log(error)) + exponent * n)]


def ppz(
    formula: FormulaLike,
    *,
    propagate: bool = True,
    start: Values | None = None,
    order: Values | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The algorithm of Paturi, Pudlák and Zane: 2^((1-1/k)n) tries, which is 1.5874^n for 3-SAT.

    A try sets the variables in a random order, by a unit clause if there is one and else at random.
    With `propagate=False` a unit waits for its variable's turn, as in the paper. The guesses are drawn from
    `start`. `order` is a positive rate for each variable, and the next is drawn in proportion to those. With either,
    no bound is proven. `start`, `tries` and `error` are as in `schoening`.
    """
    return Ppz(propagate, start, order).solve(formula, options, tries=tries, error=error)
