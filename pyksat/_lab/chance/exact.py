"""The exact chance of one try, on a small formula."""

from __future__ import annotations

import math

from pyksat import _core
from pyksat._algorithms.proven.proven import Calculable
from pyksat._engine.paced import PacedTasks
from pyksat._lab.chance.calculation import Calculation, Chance, Tries, log2, too_large
from pyksat._lab.chance.known_models import list_models

# These limits keep a run within about a gigabyte for each thread, and a minute.
# PPZ's recurrence visits every set of variables once for each model.
MOST_PPZ_VARIABLES, LOG2_MOST_SETS = 26, 32
# The walk's chain visits each of its states in each step.
MOST_WALK_VARIABLES, LOG2_MOST_STATES, LOG2_MOST_VISITS = 22, 27, 34
REMEDY = "use --guided, or count successes without either"


class Exact(Calculation):
    name = "exact"

    @classmethod
    def refuse_size(cls, algorithm: Calculable, variables: int) -> None:
        if variables > (most := MOST_WALK_VARIABLES if algorithm.is_walk else MOST_PPZ_VARIABLES):
            raise too_large(cls.name, f"{most} variables for {algorithm.name}", f"{variables:,}", REMEDY)

    def calculate(self, problem: _core.Problem, tries: Tries) -> None:
        if isinstance(tries, _core.Walk):
            self._refuse_long_chain(problem, tries)
        # The chain has all the models in it, so it only needs to know that there is one.
        most = 1 if isinstance(tries, _core.Walk) else 1 << LOG2_MOST_SETS - problem.variables
        models, are_all = list_models(self._run, problem, most)
        if not models:
            return self._run.refuted("solve")
        if isinstance(tries, _core.Ppz):
            if not are_all:
                raise too_large(self.name, f"{most:,} models of {problem.variables} variables", "more", REMEDY)
            self.details["models"] = len(models)
        self._sum_over(sorted(models), problem, tries)

    def _refuse_long_chain(self, problem: _core.Problem, walk: _core.Walk) -> None:
        each = self._run.executor.call(lambda control: _core.chain_states(control, walk, problem), problem.literals)
        states = each << problem.variables
        if states > 1 << LOG2_MOST_STATES:
            remedy = f"a sweep has more states than --clause first or uniform; or {REMEDY}"
            raise too_large(self.name, f"2^{LOG2_MOST_STATES} states of the walk", f"2^{math.log2(states):.1f}", remedy)
        if walk.steps > (most := (1 << LOG2_MOST_VISITS) // max(states, 1 << 10)):
            raise too_large(self.name, f"{most:,} steps on a chain of this size", f"tries of {walk.steps:,}", REMEDY)

    def _sum_over(self, models: list[bytes], problem: _core.Problem, tries: Tries) -> None:
        run, terms, so_far = self._run, list[float](), 0.0

        def count(chances: list[float]) -> None:
            nonlocal so_far
            terms.extend(chances)
            so_far += sum(chances)
            run.stats.measurements, self.chance = len(terms), Chance.at_least(log2(so_far))

        def request(numbers: range) -> _core.Models:
            return _core.Models(models=models[numbers.start : numbers.stop])

        run.stats.update(measurements=0, planned=len(models))
        tasks = PacedTasks(run.executor)
        tasks.plan_units(run.executor.pool(problem), _core.ExactChance(tries=tries), request, len(models), count)
        tasks.finish()
        # Unlike the running sum, this does not depend on how the tasks were cut.
        self.chance = Chance.exactly(log2(math.fsum(terms)))
