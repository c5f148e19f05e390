"""A kernel that draws formulas and makes one run on each. A task has whole formulas, so small ones use every thread."""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import NamedTuple

from pyksat import _core
from pyksat._base.result import Status
from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import Formula
from pyksat._lab.formulas.recipe import Recipe
from pyksat._lab.measured_runs import MeasuredRuns, Numbers
from pyksat._lab.study import within_task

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
    # Without a judge, a formula's status is what its family promises.
    judge: MeasuredRuns | None
    # With these answers, the trial holds its formula.
    keep: tuple[Status, ...] = ()

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Trials:
        return self

    def run(self, control: _core.Control, draws: Draws) -> list[Trial]:
        trials = []
        for number in draws.numbers:
            if control.stopped:
                raise _core.Stopped
            seed = random.Random(f"{draws.name} {number}").getrandbits(SEED_BITS)
            with Supervisor(None, within_task(control)["progress"]) as supervisor:
                formula = draws.recipe.draw(seed, supervisor)
            if self.judge is None:
                status, cost = Status.SATISFIABLE if draws.recipe.has_a_model else Status.UNKNOWN, 0
            else:
                (status,), (cost,), *_ = self.judge.on_formula(control, formula, Numbers(seed, range(1)))
            trials.append(Trial(seed, status, cost, formula if status in self.keep else None))
        return trials
