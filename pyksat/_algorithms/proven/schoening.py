"""Schöning's random walk (2002).

A try starts from a uniform assignment. Each step takes a false clause, and flips one of its variables at random. On a
satisfiable k-CNF, about (2(k-1)/k)^n tries find a model. `docs/guarantees.md` derives the finite bound.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms import lengths
from pyksat._algorithms.algorithm import Runs
from pyksat._algorithms.options import count
from pyksat._algorithms.proven.proven import ALWAYS, AlgorithmBound, Restarting
from pyksat._base.errors import OptionError
from pyksat._base.figures import Guarantee
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._engine.batches import run_batches
from pyksat._engine.executor import Options
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._theory import walk

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from pyksat._algorithms.proven.tracers import Tracer


MAX_STEPS = 1 << 48


@dataclass(frozen=True)
class Schoening(Restarting):
    """Schöning's walk with its options."""

    name = "schoening"
    summary = "Schöning's random walk: (4/3)^n for 3-CNF."
    example = "f.cnf --error 1e-6"
    counters = ("tries", "flips")

    steps: int | None = count("N", "Flips in one try. Default: 3n, and n^2 for a 2-CNF.", most=MAX_STEPS)

    def flips(self, problem: _core.Problem) -> int:
        """The length of a try."""
        usual = walk.default_steps(problem.variables, problem.width or 3)
        return min(usual, MAX_STEPS) if self.steps is None else self.steps

    def search(self, run: Run, problem: _core.Problem) -> None:
        n, k, flips = problem.variables, problem.width or 3, self.flips(problem)
        claims = Guarantee(base=walk.base(k) if walk.has_enough_steps(n, k, flips) else 2.0, variables=n, k=k)
        run_batches(
            run,
            UniformPlan(
                problem, _core.Walk(steps=flips, clause="sweep"), walk.log2_success(n, k, flips), claims, "walk"
            ),
        )

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        if self.steps == 0:
            raise OptionError("steps", "must be at least 1 where a run is measured in steps")
        return super().runs_problem(control, cnf)

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        kernel = _core.Walk(steps=max(self.flips(problem), 1), clause="sweep")
        tries = kernel.prepare(control, problem, simd)
        return lengths.independent_tries(tries, kernel.batch_tries(problem), kernel.steps, is_walk=True)

    def tracer(self, supervisor: Supervisor, formula: Formula) -> Tracer:
        from pyksat._algorithms.proven.tracers import WalkTracer

        return WalkTracer(formula, self.steps)

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        row = AlgorithmBound(algorithm=cls.name, base=walk.base(k), source="Schöning 2002", condition=ALWAYS)
        return [AlgorithmBound(row, log2_tries=n and walk.log2_tries(n, k, error))]


def schoening(
    formula: FormulaLike,
    *,
    steps: int | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Schöning's random walk, for any clause length: (2(k-1)/k)^n tries, which is (4/3)^n for 3-SAT.

    A try is a uniform start and `steps` flips (default 3n, and n^2 for a 2-CNF). The run ends at a model, after `tries`
    tries, or once a satisfiable formula would have been missed with probability at most `error` (default e^-20).
    """
    return Schoening(steps).solve(formula, options, tries=tries, error=error)
