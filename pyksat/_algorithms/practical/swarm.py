"""A swarm of walks, one in each SIMD lane."""

from __future__ import annotations

import itertools
import math
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms import lengths
from pyksat._algorithms.algorithm import Runs
from pyksat._algorithms.drawing import Values, start_option
from pyksat._algorithms.options import positive, switch
from pyksat._algorithms.practical.probsat import Probsat
from pyksat._algorithms.practical.walks import BEST, LocalSearch, OnImprovement, Walks
from pyksat._base.checks import MAX_COUNT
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
    from typing_extensions import Unpack

# A sweep visits every variable, though few are in a false clause. With more than these, one walk is quicker.
MOST_VARIABLES = 2500
# A sweep loads k - 1 words for each literal of a k-clause. It may load so many in all, and so many for each literal.
MOST_SIZE, MOST_SPREAD = 3_000_000, 16
# For the fewest false clauses no single walk comes near the lanes, so only their memory limits a sweep.
MOST_SIZE_FOR_BEST = 50_000_000
# A task begins with a new layout of the clauses, so it makes at least this many sweeps.
LEAST_SWEEPS = 20


@dataclass(frozen=True)
class Swarm(LocalSearch):
    """The swarm with its options."""

    name = "swarm"
    summary = "Find a model of a hard random formula by 256 walks at once."

    eta: float | None = positive(
        "X", "The chance of a flip that falsifies one clause more. Default: adapted.", below=0.5
    )
    resample: bool = switch("Let walks that are far behind copy better ones.", True)
    weights: bool = switch("Let clauses that are often false count for more.", True)
    start: Values | None = start_option()
    best: bool = switch(BEST, False)

    def kernel(self) -> _core.Swarm:
        return _core.Swarm(eta=self.eta, resample=self.resample, weights=self.weights, minimizes=self.best)

    def search(self, run: Run, problem: _core.Problem) -> None:
        if not self._takes(problem):
            if (self.eta, self.resample, self.weights) != (None, True, True):
                warnings.warn("the formula is too large for lanes, so probsat runs without these options", stacklevel=2)
            run.stats.lanes = 1
            return Probsat().search(run, problem)
        run.stats.update(lanes=_core.SWARM_LANES, sweeps=0)
        race = Race(run, problem, [_OwnSwarms(run, problem, self.kernel())])
        while not run.has_ended:
            race.start_tasks()
            run.executor.wait()

    def _takes(self, problem: _core.Problem) -> bool:
        return lanes_pay(problem) or (self.best and problem.sweep_size <= MOST_SIZE_FOR_BEST)

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        problem = super().runs_problem(control, cnf)
        return None if problem is None else self._checked(problem)

    def energy_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem:
        return self._checked(super().energy_problem(control, cnf))

    def _checked(self, problem: _core.Problem) -> _core.Problem:
        if not self._takes(problem):
            raise FormulaError(
                "this formula is too large for the lanes of swarm; measure probsat, which stands in for it"
            )
        return problem

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        return _SwarmRuns(self.kernel().prepare(control, problem, simd), LEAST_SWEEPS * problem.sweep_size)


class _SwarmRuns:
    """A run is a whole swarm, and its steps are the flips of all its lanes."""

    def __init__(self, swarm: _core.Prepared[_core.Flight, _core.FlightEnd], least_work: int) -> None:
        self._swarm, self._least_work = swarm, least_work

    def run(self, control: _core.Control, span: _core.RunSpan) -> _core.RunEnds:
        runs = [self._lows(control, span, seed) for seed in lengths.seeds_of(span)]
        falls = [0] * (_entry(max(lows[-1][0] for lows in runs)) + 1)
        for (_, before), (flips, energy) in (pair for lows in runs for pair in itertools.pairwise(lows)):
            falls[_entry(flips)] += before - energy
        ends = [lows[-1] for lows in runs]
        found = [flips if energy <= span.target else None for flips, energy in ends]
        return _core.RunEnds(lengths=found, energies=[energy for _, energy in ends], falls=falls)

    def _lows(self, control: _core.Control, span: _core.RunSpan, seed: int) -> list[tuple[int, int]]:
        """One run's flips until each of its lows within the cutoff, and the false clauses there."""
        lows, state, flips, work = list[tuple[int, int]](), None, 0, 0
        for stream in itertools.count():
            budget, left = max(self._least_work, int(GROWTH * work)), span.cutoff + 1 - flips
            target = min(span.target, _core.MAX_LITERALS)
            flight = _core.Flight(seed=seed, stream=stream, start=state, work=budget, flips=left, target=target)
            end = self._swarm.run(control, flight)
            lows += [(flips + own, energy) for own, energy in end.improvements + [(end.flips, 0)] * bool(end.models)]
            state, flips, work = end.state, flips + end.flips, work + end.work
            if lows[-1][1] <= span.target or flips > span.cutoff:
                break
        return [low for low in lows if low[0] <= span.cutoff]


def _entry(step: int) -> int:
    """A step's place in the falls of `RunEnds`."""
    return math.ceil(4 * math.log2(max(step, 1)))


def swarm(
    formula: FormulaLike,
    *,
    eta: float | None = None,
    resample: bool = True,
    weights: bool = True,
    start: Values | None = None,
    flips: int | None = None,
    best: bool = False,
    on_improvement: OnImprovement | None = None,
    **options: Unpack[Options],
) -> Result:
    """256 walks at once in each thread. It is the quickest way to a model of a hard random formula, but cannot refute.

    A flip that falsifies d clauses more than it satisfies has the chance eta (2 eta)^(d - 1). By default the swarm
    adapts `eta`. With `resample`, walks that are far behind copy those that are ahead. With `weights`, clauses that are
    often false count for more. A formula that is too large for lanes to pay goes to `probsat`, and `stats.lanes` is 1.
    `start` is as in `schoening`, and the later keywords are as in `walksat`.
    """
    return Swarm(eta, resample, weights, start, best).walk(formula, options, flips, on_improvement)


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
        work, flips = self.budget(pool), self._flips_left()
        flight = _core.Flight(seed=self._run.seed, stream=stream, start=start, work=work, flips=flips, target=0)
        turn.submit(self._kernel, flight, self._absorb)

    def _flips_left(self) -> int | None:
        return None

    def _absorb(self, end: _core.FlightEnd) -> Gain:
        state = end.state
        self._run.stats.flips += end.flips
        if state.false_clauses:
            self._note_fewest(state.fewest)
        self._resting.append(state)
        return Gain(end.work, end.models)


class _OwnSwarms(Swarms):
    """The runner of the command `swarm`. It keeps to a budget, and gives the run its statistics and its answer."""

    def ready(self, pool: Pool) -> bool:
        """A budget is that of one swarm."""
        return self.running < (pool.size if self._run.goal.flips is None else 1)

    def _flips_left(self) -> int | None:
        run = self._run
        if run.goal.flips is None:
            return MAX_COUNT if run.minimizes else None
        return run.goal.flips - run.stats.flips

    def _absorb(self, end: _core.FlightEnd) -> Gain:
        run, gain = self._run, super()._absorb(end)
        run.stats.sweeps, run.stats.eta = run.stats.sweeps + end.sweeps, end.state.eta
        if end.best is not None:
            run.improved(end.best, [energy for _, energy in end.improvements], self.name)
        if end.models and not run.has_ended:
            run.improved(end.models[0], [0], self.name)
        if run.goal.flips is not None and run.stats.flips >= run.goal.flips and not run.has_ended:
            run.give_up("flips")
        return Gain(gain.work)
