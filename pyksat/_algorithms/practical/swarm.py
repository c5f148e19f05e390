"""A swarm of walks, one in each SIMD lane."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.practical.probsat import Walkers
from pyksat._algorithms.practical.walks import Walks
from pyksat._base.checks import between
from pyksat._base.result import Result
from pyksat._engine.pool import Pool
from pyksat._engine.run import Job, Options
from pyksat._engine.runner import Gain, Turn
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A sweep visits every variable, though few are in a false clause. With more than these, one walk is quicker.
MOST_VARIABLES = 2500
# A sweep loads k - 1 words for each literal of a k-clause. It may load so many in all, and so many for each literal.
MOST_SIZE, MOST_SPREAD = 3_000_000, 16


def swarm(
    formula: FormulaLike,
    *,
    eta: float | None = None,
    resample: bool = True,
    weights: bool = True,
    **options: Unpack[Options],
) -> Result:
    """256 walks at once in each thread. It is the quickest way to a model of a hard random formula, but cannot refute.

    A flip that falsifies d clauses more than it satisfies has the chance eta (2 eta)^(d - 1). By default the swarm
    adapts `eta`. With `resample`, walks that are far behind copy those that are ahead. With `weights`, clauses that are
    often false count for more. A formula that is too large for lanes to pay goes to `probsat`, and `stats.lanes` is 1.
    """
    kernel = swarm_kernel(eta, resample, weights)
    job = Job("swarm", options, counters=["flips"])

    def search(problem: _core.Problem) -> None:
        if lanes_pay(problem):
            job.stats.update(lanes=_core.SWARM_LANES, sweeps=0)
            ReportingSwarms(job, problem, kernel).run_alone()
        else:
            job.stats.lanes = 1
            if kernel != swarm_kernel():
                warnings.warn("the formula is too large for lanes, so probsat runs without these options", stacklevel=2)
            Walkers(job, problem).run_alone()

    return job.solve(formula, search)


def swarm_kernel(eta: float | None = None, resample: bool = True, weights: bool = True) -> _core.Swarm:
    eta = None if eta is None else between("eta", eta, 0, 0.5)
    return _core.Swarm(eta=eta, resample=bool(resample), weights=bool(weights))


def lanes_pay(problem: _core.Problem) -> bool:
    """The limits on a sweep's size bound a swarm's memory too."""
    return problem.variables <= MOST_VARIABLES and problem.sweep_size <= min(MOST_SIZE, MOST_SPREAD * problem.literals)


class Swarms(Walks[_core.SwarmState]):
    name = "swarm"

    def __init__(self, job: Job, problem: _core.Problem, kernel: _core.Swarm | None = None) -> None:
        self.sweep_size = problem.sweep_size
        # Each task may begin with a new layout of the clauses.
        super().__init__(job, problem, 20 * self.sweep_size, 300 * self.sweep_size)
        self._kernel = kernel or swarm_kernel()
        self.setup = 30 * problem.literals + 4 * self.sweep_size

    def start(self, pool: Pool, turn: Turn) -> None:
        stream, start = self._next_task()
        flight = _core.Flight(seed=self._job.seed, stream=stream, start=start, work=self.budget(pool))
        turn.submit(self._kernel, flight, self._absorb)

    def _absorb(self, end: _core.FlightEnd) -> Gain:
        state = end.state
        self._job.stats.flips += end.flips
        if state.false_clauses:
            self._note_fewest(state.fewest)
        self._resting.append(state)
        return Gain(end.work, end.models)


class ReportingSwarms(Swarms):
    """With the statistics of the command. In `solve`, the sweeps are those of `survey`."""

    def _absorb(self, end: _core.FlightEnd) -> Gain:
        self._job.stats.sweeps += end.sweeps
        self._job.stats.eta = end.state.eta
        return super()._absorb(end)
