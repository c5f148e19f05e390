"""A swarm of walks, one in each SIMD lane."""

from __future__ import annotations

import itertools
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms import lengths
from pyksat._algorithms.algorithm import Runs
from pyksat._algorithms.drawing import Drawing, Values, start_option
from pyksat._algorithms.options import positive, switch
from pyksat._algorithms.practical.probsat import Probsat
from pyksat._algorithms.practical.walks import Walks
from pyksat._base.errors import FormulaError
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Turn
from pyksat._engine.sizes import GROWTH
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from random import Random

    from typing_extensions import Unpack

# A sweep visits every variable, though few are in a false clause. With more than these, one walk is quicker.
MOST_VARIABLES = 2500
# A sweep loads k - 1 words for each literal of a k-clause. It may load so many in all, and so many for each literal.
MOST_SIZE, MOST_SPREAD = 3_000_000, 16
# A task begins with a new layout of the clauses, so it makes at least this many sweeps.
LEAST_SWEEPS = 20


@dataclass(frozen=True)
class Swarm(Drawing):
    """The swarm with its options."""

    name = "swarm"
    summary = "Find a model of a hard random formula by 256 walks at once."
    counters = ("flips",)

    eta: float | None = positive(
        "X", "The chance of a flip that falsifies one clause more. Default: adapted.", below=0.5
    )
    resample: bool = switch("Let walks that are far behind copy better ones.", True)
    weights: bool = switch("Let clauses that are often false count for more.", True)
    start: Values | None = start_option()

    def kernel(self) -> _core.Swarm:
        return _core.Swarm(eta=self.eta, resample=self.resample, weights=self.weights)

    def search(self, run: Run, problem: _core.Problem) -> None:
        if lanes_pay(problem):
            run.stats.update(lanes=_core.SWARM_LANES, sweeps=0)
            return Race(run, problem, [ReportingSwarms(run, problem, self.kernel())]).take_first_model()
        if self.kernel() != Swarm().kernel():
            warnings.warn("the formula is too large for lanes, so probsat runs without these options", stacklevel=2)
        run.stats.lanes = 1
        Probsat().search(run, problem)

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        problem = super().runs_problem(control, cnf)
        if problem is not None and not lanes_pay(problem):
            raise FormulaError(
                "this formula is too large for the lanes of swarm; measure probsat, which stands in for it"
            )
        return problem

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        """A run is a whole swarm, and its steps are the flips of all its lanes."""
        prepared, least_work = self.kernel().prepare(control, problem, simd), LEAST_SWEEPS * problem.sweep_size

        def length(control: _core.Control, source: Random, cutoff: int) -> float:
            seed, state, flips, work = source.getrandbits(64), None, 0, 0
            for stream in itertools.count():
                flight = _core.Flight(seed=seed, stream=stream, start=state, work=max(least_work, int(GROWTH * work)))
                end = prepared.run(control, flight)
                state, flips, work = end.state, flips + end.flips, work + end.work
                if end.models or flips > cutoff:
                    break
            return flips

        return lengths.OneByOne(length)


def swarm(
    formula: FormulaLike,
    *,
    eta: float | None = None,
    resample: bool = True,
    weights: bool = True,
    start: Values | None = None,
    **options: Unpack[Options],
) -> Result:
    """256 walks at once in each thread. It is the quickest way to a model of a hard random formula, but cannot refute.

    A flip that falsifies d clauses more than it satisfies has the chance eta (2 eta)^(d - 1). By default the swarm
    adapts `eta`. With `resample`, walks that are far behind copy those that are ahead. With `weights`, clauses that are
    often false count for more. A formula that is too large for lanes to pay goes to `probsat`, and `stats.lanes` is 1.
    `start` is as in `schoening`.
    """
    return Swarm(eta, resample, weights, start).solve(formula, options)


def lanes_pay(problem: _core.Problem) -> bool:
    """Whether a swarm is likely to be quicker than one walk. These limits bound its memory too."""
    return problem.variables <= MOST_VARIABLES and problem.sweep_size <= min(MOST_SIZE, MOST_SPREAD * problem.literals)


class Swarms(Walks[_core.SwarmState]):
    """The swarm as a runner: one swarm for each thread."""

    name = "swarm"

    def __init__(self, run: Run, problem: _core.Problem, kernel: _core.Swarm | None = None) -> None:
        sweep = problem.sweep_size
        super().__init__(run, problem, LEAST_SWEEPS * sweep, 300 * sweep)
        self._kernel = kernel or Swarm().kernel()
        self.setup = 30 * problem.literals + 4 * sweep

    def start(self, pool: Pool, turn: Turn) -> None:
        stream, start = self._next_task()
        flight = _core.Flight(seed=self._run.seed, stream=stream, start=start, work=self.budget(pool))
        turn.submit(self._kernel, flight, self._absorb)

    def _absorb(self, end: _core.FlightEnd) -> Gain:
        state = end.state
        self._run.stats.flips += end.flips
        if state.false_clauses:
            self._note_fewest(state.fewest)
        self._resting.append(state)
        return Gain(end.work, end.models)


class ReportingSwarms(Swarms):
    """The runner of the command `swarm`, which also reports sweeps and eta. In `solve`, `survey` has the sweeps."""

    def _absorb(self, end: _core.FlightEnd) -> Gain:
        self._run.stats.sweeps += end.sweeps
        self._run.stats.eta = end.state.eta
        return super()._absorb(end)
