"""Runs of any algorithm on one formula, each with its cost and its answer."""

from __future__ import annotations

import functools
import random
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm, Runs, Stepping
from pyksat._algorithms.specs import Named
from pyksat._base.checks import between, refuse_given, whole
from pyksat._base.errors import OptionError
from pyksat._base.result import Status
from pyksat._engine.kernel import Prepared, simd_level
from pyksat._formula.formula import Formula
from pyksat._lab.study import within_task

DEFAULT_FLIPS = 10_000_000
MOST_RUNS = 10**8


class Limits(NamedTuple):
    """Where a run is cut off: after `flips` steps if its algorithm is `Stepping`, and else after `seconds`."""

    flips: int = DEFAULT_FLIPS
    seconds: float | None = None
    # A run of a `LocalSearch` succeeds with this many false clauses or fewer.
    target: int = 0


def checked_limits(chosen: Sequence[Named[Algorithm]], flips: int | None, limit: float | None) -> Limits:
    """Refuses a limit that none of the algorithms takes, and the lack of one that is needed."""
    timed = [named for named in chosen if not isinstance(named.algorithm, Stepping)]
    labels = " or ".join(named.label for named in chosen)
    if not timed:
        refuse_given(f"is not for {labels}, whose runs end at --flips", limit=limit)
    if len(timed) == len(chosen):
        refuse_given(f"is not for {labels}, whose runs end at --limit", flips=flips)
    for named in timed:
        if limit is None and not named.algorithm.ends_by_itself():
            raise OptionError("limit", f"must be given for {named.label}, which never ends without a model")
    return Limits(
        DEFAULT_FLIPS if flips is None else whole("flips", flips, 1),
        None if limit is None else between("limit", limit, 0),
    )


def refuse_wide_clauses(chosen: Sequence[Named[Algorithm]], width: int) -> None:
    """For an experiment that draws its formulas, so that it need not fail on the first."""
    for named in chosen:
        if width > 3 and named.algorithm.only_3_cnf:
            raise OptionError("width", f"must be 3 for {named.label}")


class Numbers(NamedTuple):
    """Some runs of the endless sequence that a seed gives."""

    seed: int
    runs: range


class Endings(NamedTuple):
    """How some runs ended. One that was cut off is UNKNOWN, and has the cost that it had reached."""

    statuses: list[Status]
    costs: list[int]
    # Of all of them, on one core.
    seconds: float
    # For a `LocalSearch`, as in `_core.RunEnds`.
    energies: Sequence[int] = ()
    falls: Sequence[int] = ()


@dataclass(frozen=True)
class MeasuredRuns:
    """The kernel that makes them. Its problem is the one that `problem` gives."""

    algorithm: Algorithm
    limits: Limits

    def problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        """What the runs search. None if setting that up has refuted the formula."""
        if isinstance(self.algorithm, Stepping):
            return self.algorithm.runs_problem(control, cnf)
        if (root := _core.simplify(control, cnf, [])) is not None:
            self.algorithm.refuse_wide(root.problem)
        return _core.tidy(control, cnf)

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Prepared[Numbers, Endings]:
        if isinstance(self.algorithm, Stepping):
            return _Stepped(self.algorithm.prepare_runs(control, problem, simd), self.limits)
        return _Solved(self.algorithm, Formula._around(problem.to_cnf()), self.limits.seconds)

    def on_formula(self, control: _core.Control, formula: Formula, numbers: Numbers) -> Endings:
        """Sets up and runs in one call, for a task that has its own formula."""
        if (problem := self.problem(control, formula._cnf)) is None:
            return Endings([Status.UNSATISFIABLE] * len(numbers.runs), [0] * len(numbers.runs), 0.0)
        return self.prepare(control, problem, simd_level()).run(control, numbers)


class _Stepped:
    def __init__(self, runs: Runs, limits: Limits) -> None:
        self._runs, self._limits, self._clock = runs, limits, _cpu_clock()

    def run(self, control: _core.Control, numbers: Numbers) -> Endings:
        (seed, runs), (cutoff, _, target) = numbers, self._limits
        span = _core.RunSpan(seed=seed, first=runs.start, end=runs.stop, cutoff=cutoff, target=target)
        started = self._clock()
        ends = self._runs.run(control, span)
        seconds, lengths = self._clock() - started, ends.lengths
        statuses = [Status.UNKNOWN if length is None else Status.SATISFIABLE for length in lengths]
        costs = [cutoff if length is None else length for length in lengths]
        return Endings(statuses, costs, seconds, ends.energies, ends.falls)


class _Solved(NamedTuple):
    algorithm: Algorithm
    formula: Formula
    limit: float | None

    def run(self, control: _core.Control, numbers: Numbers) -> Endings:
        statuses, costs, seconds = [], [], 0.0
        for number in numbers.runs:
            if control.stopped:
                raise _core.Stopped
            seed = random.Random(numbers.seed << 64 | number).getrandbits(64)
            result, cost = self.algorithm.solve_and_cost(self.formula, within_task(control, seed, self.limit))
            statuses.append(result.status)
            costs.append(cost)
            seconds += result.stats.seconds
        return Endings(statuses, costs, seconds)


@functools.cache
def _cpu_clock() -> Callable[[], float]:
    """The thread's own clock, which leaves out any wait for a core. That of Windows is too coarse, at 15.6 ms."""
    return time.thread_time if len({time.thread_time() for _ in range(32)}) > 2 else time.perf_counter
