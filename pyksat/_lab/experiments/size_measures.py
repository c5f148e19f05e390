"""The measurements of `scaling`. Each is a kernel whose task measures one algorithm on one formula, on one thread."""

from __future__ import annotations

import abc
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm
from pyksat._algorithms.proven.combined.combined import Combined
from pyksat._algorithms.proven.proven import DEFAULT_ERROR, Calculable, Exhaustive
from pyksat._algorithms.specs import Named
from pyksat._base.result import Status
from pyksat._engine.kernel import simd_level
from pyksat._lab.chance.method import COUNTED, Method
from pyksat._lab.experiments.estimate import EstimateReport, calculate, count_successes
from pyksat._lab.experiments.run_lengths import RunLengths
from pyksat._lab.experiments.size_families import Sample
from pyksat._lab.experiments.statistics import Figure, binomial_interval
from pyksat._lab.measured_runs import MeasuredRuns, Numbers
from pyksat._lab.study import within_task

# Pilot runs size the real one, for about this many successes. They are not counted, so its interval stays exact.
SUCCESSES, PILOT_SUCCESSES, FIRST_PILOT = 100, 5, 1024


class Finding(NamedTuple):
    # Some keys of a `Measurement`.
    figures: dict[str, object]
    # log2 of the cost, which the fit goes through.
    cost: Figure
    proven_base: float | None = None


class Measure(abc.ABC):
    # What it adds to the columns that every table has.
    columns: tuple[str, ...] = ()

    def about(self) -> dict[str, str]:
        """These keys of its `Fit`."""
        return {"unit": "tries", "method": COUNTED}

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Measure:
        return self

    @abc.abstractmethod
    def run(self, control: _core.Control, sample: Sample) -> Finding: ...


@dataclass(frozen=True)
class TriesForSuccess(Measure):
    """Counts the successes among up to `most_tries` tries."""

    algorithm: Algorithm
    most_tries: int

    def run(self, control: _core.Control, sample: Sample) -> Finding:
        def count(tries: int, stream: int) -> EstimateReport:
            options = within_task(control, sample.seed + (stream << 32))
            return count_successes(Named(self.algorithm.name, self.algorithm), sample.formula, tries, options)

        tries, pilot = self.most_tries, FIRST_PILOT
        while 8 * pilot <= self.most_tries:
            if (successes := count(pilot, pilot.bit_length()).successes) >= PILOT_SUCCESSES:
                tries = min(tries, max(SUCCESSES * pilot // successes, FIRST_PILOT))
                break
            pilot *= 8
        report = count(tries, 0)
        return _beside_the_bound(report, _rate(report.successes, tries), _tries_for_one(report.successes, tries))


@dataclass(frozen=True)
class CalculatedChance(Measure):
    """Calculates the chance of a try. The cost is its inverse."""

    algorithm: Calculable
    calculation: Method
    columns = ("log2_rate", "is_lower_bound")

    def about(self) -> dict[str, str]:
        return {"unit": "tries", "method": self.calculation.kind.name}

    def run(self, control: _core.Control, sample: Sample) -> Finding:
        named = Named(self.algorithm.name, self.algorithm)
        report = calculate(named, sample.formula, self.calculation, within_task(control, sample.seed))
        figures: dict[str, object] = {key: report[key] for key in ("rate", *self.columns)}
        figures["low"], figures["high"] = report.interval
        if report.log2_rate is None:
            return _beside_the_bound(report, figures, Figure(0, is_lower_bound=True))
        # The interval reaches two standard errors or more to each side.
        error = (report.log2_rate - (report.log2_interval[0] or 0)) / 2
        cost = Figure(-report.log2_rate, is_upper_bound=report.is_lower_bound, error=error)
        return _beside_the_bound(report, figures, cost)


@dataclass(frozen=True)
class WholeRuns(Measure):
    """Makes runs of a combined walk, each from its beginning, until they have enough successes or `most_tries`.

    The bound of such an algorithm is for its search and its walks together, so a success of either ends a run. One
    descent and one walk count as a try.
    """

    algorithm: Combined
    most_tries: int

    def about(self) -> dict[str, str]:
        return {"unit": "tries", "method": "runs"}

    def run(self, control: _core.Control, sample: Sample) -> Finding:
        problem = self.algorithm.runs_problem(control, sample.formula._cnf)
        assert problem is not None, "the formula is satisfiable"
        runs, tries, successes = self.algorithm.rounds_to_model(control, problem, simd_level()), 0, 0
        while successes < SUCCESSES and (left := self.most_tries - tries) > 0:
            span = _core.RunSpan(seed=sample.seed, first=successes, end=successes + 1, cutoff=left, target=0)
            (rounds,) = runs.run(control, span).lengths
            tries, successes = tries + (rounds or left), successes + (rounds is not None)
        figures: dict[str, object] = {"tries": tries, "successes": successes, "rate": successes / tries}
        return Finding(figures, _tries_for_one(successes, tries), self.algorithm.branching().base)


@dataclass(frozen=True)
class MedianRun(Measure):
    """Makes some runs, and takes the median of their costs."""

    kernel: MeasuredRuns
    runs: int
    columns = ("median", "median_is_lower_bound")

    def about(self) -> dict[str, str]:
        return {"unit": self.kernel.algorithm.unit, "method": "runs"}

    def run(self, control: _core.Control, sample: Sample) -> Finding:
        statuses, costs, *_ = self.kernel.on_formula(control, sample.formula, Numbers(sample.seed, range(self.runs)))
        solved = np.array([status is not Status.UNKNOWN for status in statuses])
        cost = RunLengths(np.array([costs]), solved[None]).percentile(50).first()
        figures = _rate(int(solved.sum()), self.runs)
        figures |= {"median": int(cost.value), "median_is_lower_bound": cost.is_lower_bound}
        if not isinstance(algorithm := self.kernel.algorithm, Exhaustive):
            return Finding(figures, cost.log2())
        (bound,) = algorithm.bounds(max(sample.formula.width, 2), sample.formula.variables, DEFAULT_ERROR)
        return Finding(figures, cost.log2(), bound.base)


def _rate(successes: int, tries: int) -> dict[str, object]:
    low, high = binomial_interval(successes, tries)
    return {"tries": tries, "successes": successes, "rate": successes / tries, "low": low, "high": high}


def _tries_for_one(successes: int, tries: int) -> Figure:
    seen = max(successes, 1)
    return Figure(math.log2(tries / seen), is_lower_bound=not successes, error=seen**-0.5 / math.log(2))


def _beside_the_bound(report: EstimateReport, figures: dict[str, object], cost: Figure) -> Finding:
    if report.guarantee is None:
        return Finding(figures, cost)
    return Finding(figures | {"log2_proven": report.guarantee.log2_success_per_try}, cost, report.guarantee.base)
