"""An estimate of a tiny chance, guided by known models.

The chance of a try is the sum, over the models, of its chance of ending there. A kernel estimates each term. The effort
of an estimate doubles until the estimates have settled, and then more of them narrow the interval.
"""

from __future__ import annotations

import math

import numpy as np

from pyksat import _core
from pyksat._algorithms.proven.proven import Calculable
from pyksat._engine.paced import PacedTasks
from pyksat._engine.run import Run
from pyksat._engine.sizes import WORK_A_SECOND
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._formula.solutions import Solution, checked_models
from pyksat._lab.chance.calculation import Calculation, Chance, Tries, too_large
from pyksat._lab.chance.known_models import first_model, list_models, on_problem
from pyksat._lab.chance.replicates import Replicates
from pyksat._lab.experiments.statistics import Floats
from pyksat._lab.formulas.planted import with_planted

# The work of a settled estimate grows as n^2 or faster.
MOST_VARIABLES = 2000
REPLICATES = 32
# The first effort: sweeps over PPZ's order, or tries in the walk's population.
FIRST_SWEEPS, FIRST_POPULATION = 16, 64
# It gives up if no estimate with this many times the first effort reaches a model.
MOST_FRUITLESS_GROWTH = 16
# It starts nothing that would take it past this work, or past a tenth of it for what can only be a lower bound.
MOST_WORK = 120 * WORK_A_SECOND
# The most models to sum over. With more, the sum is only a lower bound in any case, and a few do.
MOST_MODELS, FEW_MODELS = 1000, 32
# The time that `solve` gets to show that there are no other models.
LISTING_SECONDS = 10


class Guided(Calculation):
    """It ends once the interval reaches `tolerance` bits to each side. `model` has the only models to use, if given."""

    name = "guided"

    def __init__(
        self, run: Run, algorithm: Calculable, source: FormulaLike, tolerance: float, model: Solution | None
    ) -> None:
        super().__init__(run, algorithm)
        self._source, self._tolerance, self._given = source, tolerance, model
        self._tasks, self._streams, self._work = PacedTasks(run.executor), 0, 0
        self.details = {"settled": False}

    @classmethod
    def refuse_size(cls, algorithm: Calculable, variables: int) -> None:
        if variables > MOST_VARIABLES:
            raise too_large(cls.name, f"{MOST_VARIABLES:,} variables", f"{variables:,}", "count successes without it")

    def read(self, formula: Formula) -> None:
        """Checks the given models, or else looks for a planted one."""
        super().read(formula)
        executor = self._run.executor
        if self._given is not None:
            self._known = checked_models(executor, formula._cnf, self._given)
        else:
            planted = with_planted(executor, formula, self._source).planted
            self._known = [] if planted is None else [planted]

    def calculate(self, problem: _core.Problem, tries: Tries) -> None:
        self._models, self._are_all = self._choose_models(problem)
        if not self._models:
            return self._run.refuted("solve")
        self.details.update(models=len(self._models), all_models=self._are_all)
        self._kernel, self._pool = _core.GuidedChance(tries=tries), self._run.executor.pool(problem)
        if (estimates := self._settle(FIRST_POPULATION if isinstance(tries, _core.Walk) else FIRST_SWEEPS)) is None:
            return
        self.details["settled"] = True
        while True:
            interval = estimates.interval()
            # A walk never arrives at a model that others surround. For PPZ, a model may just have been missed.
            is_whole = self._are_all and (estimates.reach_every_model or isinstance(tries, _core.Walk))
            self.chance = interval if is_whole else Chance.at_least(interval.low)
            # The width falls as the root of their number. A tenth more saves a further round.
            wanted = math.ceil(len(estimates.logs) * (1.1 * (estimates.half_width / self._tolerance) ** 2 - 1))
            more = min(wanted, 4 * len(estimates.logs), self._affordable())
            if estimates.half_width <= self._tolerance or more < 1:
                return
            estimates = Replicates(
                np.vstack([estimates.logs, self._estimate(more, estimates.effort)]), estimates.effort
            )

    def _choose_models(self, problem: _core.Problem) -> tuple[list[bytes], bool]:
        """The models to sum over, and whether they are all."""
        run, known = self._run, on_problem(problem, self._known)
        if self._given is not None:
            return known, list_models(run, problem, len(known), LISTING_SECONDS)[1]
        listed, are_all = list_models(run, problem, MOST_MODELS, LISTING_SECONDS)
        if are_all:
            return sorted(listed), True
        return list(dict.fromkeys(known + listed))[:FEW_MODELS] or first_model(run, problem), False

    def _settle(self, first_effort: int) -> Replicates | None:
        """Doubles the effort until the estimates have settled. None if they do not."""
        effort, before = first_effort, None
        while True:
            estimates = Replicates(self._estimate(REPLICATES, effort), effort)
            self.chance = estimates.lower_bound()
            has_settled = before is not None and estimates.have_settled(before)
            if has_settled and not (self._are_all and estimates.may_hide_a_model()):
                return estimates
            is_fruitless = not estimates.reach_a_model and effort >= MOST_FRUITLESS_GROWTH * first_effort
            if is_fruitless or self._affordable() < 2 * REPLICATES:
                return None
            effort, before = 2 * effort, estimates

    def _affordable(self) -> int:
        """How many more replicates of the last effort it may make."""
        return ((MOST_WORK if self._are_all else MOST_WORK // 10) - self._work) // self._replicate_work

    def _estimate(self, replicates: int, effort: int) -> Floats:
        """New estimates, with a row for each replicate and a column for each model."""
        models, stats, first_stream = self._models, self._run.stats, self._streams
        outcomes: list[tuple[float, int]] = []

        def request(numbers: range) -> _core.Guides:
            own = [models[number % len(models)] for number in numbers]
            return _core.Guides(
                models=own, seed=self._run.seed, first_stream=first_stream + numbers.start, effort=effort
            )

        def count(some: list[tuple[float, int]]) -> None:
            outcomes.extend(some)
            stats.measurements = first_stream + len(outcomes)

        stats.measurements, stats.planned = first_stream, first_stream + replicates * len(models)
        self._streams = stats.planned
        self._tasks.plan_units(self._pool, self._kernel, request, replicates * len(models), count, kind=effort)
        self._tasks.finish()
        logs, works = zip(*outcomes, strict=True)
        self._work, self._replicate_work = self._work + sum(works), sum(works) // replicates + 1
        return np.array(logs).reshape(replicates, len(models))
