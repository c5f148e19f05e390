"""Schöning's random walk (2002).

A try starts from a uniform assignment. Each step takes a false clause, and flips one of its variables at random. On a
satisfiable k-CNF, about (2(k-1)/k)^n tries find a model. `docs/derivations.md` derives the finite bound.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms import lengths
from pyksat._algorithms.algorithm import Runs
from pyksat._algorithms.drawing import Values, start_option
from pyksat._algorithms.options import choice, count
from pyksat._algorithms.proven.proven import ALWAYS, AlgorithmBound, Calculable
from pyksat._base.errors import OptionError
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._engine.executor import Options
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._theory import walk

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from pyksat._algorithms.proven.tracers import WalkTracer


MAX_STEPS = 1 << 48
RULES = ("sweep", "first", "uniform")


@dataclass(frozen=True)
class Schoening(Calculable):
    """Schöning's walk with its options."""

    name = "schoening"
    summary = "Schöning's random walk: (4/3)^n for 3-CNF."
    example = "f.cnf --error 1e-6"
    counters = ("tries", "flips")
    is_walk = True

    steps: int | None = count("N", "Flips in one try. Default: 3n, and n^2 for a 2-CNF.", most=MAX_STEPS)
    # Unless it is chosen, solvers sweep and `trace` takes the first.
    clause: str | None = choice(RULES, "The false clause: sweep, or the textbook's first or uniform.", None)
    start: Values | None = start_option()

    def kernel(self, problem: _core.Problem) -> _core.Walk:
        usual = min(walk.default_steps(problem.variables, _length(problem)), MAX_STEPS)
        return _core.Walk(steps=usual if self.steps is None else self.steps, clause=self.clause or "sweep")

    def searched(self, run: Run, problem: _core.Problem) -> _core.Problem:
        """The textbook's rules walk on the clauses as given, with their unit clauses."""
        if self.clause in ("first", "uniform"):
            run.root = run.executor.call_linear(lambda control: _core.as_given(control, run.cnf), run.cnf.literals)
        return super().searched(run, run.root.problem)

    def plan(self, run: Run, problem: _core.Problem) -> UniformPlan:
        n, k, kernel = problem.variables, _length(problem), self.kernel(problem)
        base = walk.base(k) if walk.has_enough_steps(n, k, kernel.steps) else 2.0
        bound = self.bound(walk.log2_success(n, k, kernel.steps), base=base, variables=n, k=k)
        return UniformPlan(problem, kernel, bound, "walk")

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        if self.steps == 0:
            raise OptionError("steps", "must be at least 1 where a run is measured in steps")
        return super().runs_problem(control, cnf)

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        kernel = self.kernel(problem)
        tries = kernel.prepare(control, problem, simd)
        return lengths.independent_tries(tries, kernel.batch_tries(problem), walk_steps=max(kernel.steps, 1))

    def tracer(self, supervisor: Supervisor, formula: Formula) -> WalkTracer:
        from pyksat._algorithms.proven.tracers import WalkTracer

        return WalkTracer(formula, self.steps, self.clause or "first", self.chances(formula.variables))

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        row = AlgorithmBound(algorithm=cls.name, base=walk.base(k), source="Schöning 2002", condition=ALWAYS)
        return [AlgorithmBound(row, log2_tries=n and walk.log2_tries(n, k, error))]


def _length(problem: _core.Problem) -> int:
    """The k with which the theorem is applied."""
    return max(problem.width or 3, 2)


def schoening(
    formula: FormulaLike,
    *,
    steps: int | None = None,
    clause: str | None = None,
    start: Values | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Schöning's random walk, for any clause length: (2(k-1)/k)^n tries, which is (4/3)^n for 3-SAT.

    A try is a uniform start and `steps` flips (default 3n, and n^2 for a 2-CNF). The run ends at a model, after `tries`
    tries, or once a satisfiable formula would have been missed with probability at most `error` (default e^-20).

    `clause` is the rule for the false clause: "sweep" by default, or the textbook's "first" or "uniform". `start` is a
    whole or partial assignment, or each variable's probability of starting as true. With it, no bound is proven.
    """
    return Schoening(steps, clause, start).solve(formula, options, tries=tries, error=error)
