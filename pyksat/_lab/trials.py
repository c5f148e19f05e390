"""A kernel that draws formulas and judges each. A task has whole formulas, so small ones use every thread."""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import NamedTuple

from pyksat import _core
from pyksat._algorithms.practical.lookahead import lookahead
from pyksat._algorithms.practical.survey import survey
from pyksat._base.result import Status
from pyksat._base.supervisor import Supervisor
from pyksat._engine.kernel import simd_level
from pyksat._engine.run import Options
from pyksat._formula.formula import Formula
from pyksat._lab.experiments.methods import Method
from pyksat._lab.formulas.recipe import Recipe
from pyksat._solve.solve import dpll, solve_and_count_work

# By solver, the unit of its cost.
SOLVERS = {"solve": "work", "dpll": "nodes", "lookahead": "nodes", "survey": "steps"}
# A spreadsheet keeps 15 digits.
SEED_BITS = 48


class Draws(NamedTuple):
    """Some formulas of an endless sequence, which `name` and the recipe choose."""

    recipe: Recipe
    name: str
    numbers: range


class Trial(NamedTuple):
    seed: int
    status: Status
    cost: int
    formula: Formula | None


@dataclass(frozen=True)
class Trials:
    # One of `SOLVERS`, or an algorithm that makes one run. None only knows what the family promises.
    judge: str | Method | None
    # The seconds of a solver, and the steps of a run.
    limit: float | None = None
    cutoff: int = 0
    # With these answers, the trial holds its formula.
    keep: tuple[Status, ...] = ()

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Trials:
        return self

    def run(self, control: _core.Control, draws: Draws) -> list[Trial]:
        def poll(_: object = None) -> None:
            if control.stopped:
                raise _core.Stopped

        trials = []
        for number in draws.numbers:
            poll()
            seed = random.Random(f"{draws.name} {number}").getrandbits(SEED_BITS)
            with Supervisor(None, poll) as supervisor:
                formula = draws.recipe.draw(seed, supervisor)
            if self.judge is None:
                status, cost = Status.SATISFIABLE if draws.recipe.has_a_model else Status.UNKNOWN, 0
            elif isinstance(self.judge, Method):
                status, cost = self._run_once(self.judge, control, formula, seed)
            else:
                status, cost = self._solve(formula, Options(seed=seed, threads=1, timeout=self.limit, progress=poll))
            trials.append(Trial(seed, status, cost, formula if status in self.keep else None))
        return trials

    def _run_once(self, method: Method, control: _core.Control, formula: Formula, seed: int) -> tuple[Status, int]:
        if (set_up := method.set_up(control, formula._cnf)) is None:
            return Status.UNSATISFIABLE, 0
        prepared = set_up.kernel.prepare(control, set_up.problem, simd_level())
        (length,) = prepared.run(control, _core.RunSpan(seed=seed, first=0, end=1, cutoff=self.cutoff))
        return (Status.UNKNOWN, self.cutoff) if length is None else (Status.SATISFIABLE, length)

    def _solve(self, formula: Formula, options: Options) -> tuple[Status, int]:
        if self.judge == "solve":
            result, work = solve_and_count_work(formula, options)
            return result.status, work
        if self.judge in ("dpll", "lookahead"):
            result = dpll(formula, options) if self.judge == "dpll" else lookahead(formula, **options)
            return result.status, result.stats.nodes
        result = survey(formula, **options)
        return result.status, result.stats.flips + result.stats.sweeps * formula.variables
