"""The algorithm of Iwama and Tamaki (2004): PPSZ and Schöning's walk from one assignment.

A try draws an assignment, makes a pass of PPSZ that takes its guesses from it, and then walks from it. Each half is a
try of its own algorithm, so the better of their two bounds holds. The paper's smaller base needs a width that grows
with n, and no run claims it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms import lengths
from pyksat._algorithms.algorithm import Runs
from pyksat._algorithms.drawing import Values
from pyksat._algorithms.options import like
from pyksat._algorithms.proven.ppsz import Ppsz
from pyksat._algorithms.proven.proven import ALWAYS, AlgorithmBound, Repeating
from pyksat._algorithms.proven.resolve import closure_of
from pyksat._algorithms.proven.schoening import Schoening
from pyksat._base.figures import Guarantee
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._engine.executor import Options
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._theory import walk
from pyksat._theory.ppsz import forced_share

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from pyksat._algorithms.proven.tracers import Tracer


@dataclass(frozen=True)
class IwamaTamaki(Repeating):
    """It has the options of both halves."""

    name = "iwama-tamaki"
    summary = "A pass of ppsz and a walk from one shared assignment."
    counters = ("tries", "flips", "propagations", "resolvents", "early_tries")

    width: int | None = like(Ppsz, "width")
    budget: int | None = like(Ppsz, "budget")
    propagate: bool | None = like(Ppsz, "propagate")
    steps: int | None = like(Schoening, "steps")
    clause: str | None = like(Schoening, "clause")
    start: Values | None = like(Ppsz, "start")
    order: Values | None = like(Ppsz, "order")

    @property
    def _ppsz(self) -> Ppsz:
        return Ppsz(self.propagate, self.start, self.order, self.width, self.budget)

    @property
    def _walk(self) -> Schoening:
        return Schoening(self.steps, self.clause, self.start)

    def _kernel(self, problem: _core.Problem) -> _core.IwamaTamaki:
        """For the problem, followed by its closure."""
        return _core.IwamaTamaki(modify=self._ppsz.kernel(), walk=self._walk.kernel(problem), walked=problem.clauses)

    def plan(self, run: Run, problem: _core.Problem) -> UniformPlan | None:
        if (passes := self._ppsz.plan(run, problem)) is None:
            return None
        both = run.executor.call_linear(lambda _: problem.followed_by(passes.problem), passes.problem.literals)
        of_pass, of_walk, bound = passes.bound, self._walk.plan(run, problem).bound, None
        if of_pass is not None and of_walk is not None:
            bound = Guarantee(of_pass | max(of_pass, of_walk, key=lambda own: own.log2_success_per_try))
        return _Plan(both, self._kernel(problem), bound, "search")

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        """A pass counts as a step for each variable. The closure is made once, and its cost is in no run's length."""
        kernel, n = self._kernel(problem), max(problem.variables, 1)
        both = problem.followed_by(closure_of(control, problem, self.width, self.budget) or problem)
        tries = kernel.prepare(control, both, simd)
        return lengths.independent_tries(tries, kernel.batch_tries(both), pass_steps=n, walk_steps=kernel.walk.steps)

    def tracer(self, supervisor: Supervisor, formula: Formula) -> Tracer:
        from pyksat._algorithms.proven.tracers import SharedStartTracer

        return SharedStartTracer(self._ppsz.tracer(supervisor, formula), self._walk.tracer(supervisor, formula))

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        (row,), wide = Schoening.bounds(k, n, error), max(k, 3)
        base = min(walk.base(k), 2 ** (1 - forced_share(wide, wide)))
        condition = f"{ALWAYS}; the better of its halves, at width {wide}"
        return [AlgorithmBound(row, algorithm=cls.name, base=base, source="Iwama, Tamaki 2004", condition=condition)]


class _Plan(UniformPlan):
    def finder(self, outcome: _core.Tally) -> str:
        return "walk" if outcome.model_flips else "search"


def iwama_tamaki(
    formula: FormulaLike,
    *,
    width: int | None = None,
    budget: int | None = None,
    propagate: bool = True,
    steps: int | None = None,
    clause: str | None = None,
    start: Values | None = None,
    order: Values | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The algorithm of Iwama and Tamaki: each try is one of `ppsz` and one of `schoening`, from one assignment.

    It takes the options of those two, and claims the better of their bounds.
    """
    algorithm = IwamaTamaki(width, budget, propagate, steps, clause, start, order)
    return algorithm.solve(formula, options, tries=tries, error=error)
