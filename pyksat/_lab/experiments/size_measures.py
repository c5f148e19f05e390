"""The measurements of `scaling`. Each is a kernel whose task measures one algorithm on one formula, on one thread."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyksat import _core
from pyksat._algorithms.proven.proven import Restarting
from pyksat._algorithms.specs import Named
from pyksat._base.result import Status
from pyksat._formula.formula import Formula
from pyksat._lab.experiments.estimate import EstimateReport, count_successes
from pyksat._lab.experiments.run_lengths import RunLengths
from pyksat._lab.experiments.statistics import Figure, binomial_interval
from pyksat._lab.measured_runs import MeasuredRuns, Numbers
from pyksat._lab.study import within_task

# Pilot runs size the real one, for about this many successes. They are not counted, so its interval stays exact.
SUCCESSES, PILOT_SUCCESSES, FIRST_PILOT = 100, 5, 1024


class Sample(NamedTuple):
    """A satisfiable formula, and the seed that it was drawn with."""

    formula: Formula
    seed: int


class Finding(NamedTuple):
    # Some keys of a `Measurement`.
    figures: dict[str, object]
    # What the fit goes through.
    cost: Figure
    proven_base: float | None = None


@dataclass(frozen=True)
class TriesForSuccess:
    """Counts the successes among up to `most_tries` tries."""

    algorithm: Restarting
    most_tries: int
    unit = "tries"

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> TriesForSuccess:
        return self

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
        assert report.guarantee is not None, "the formula is satisfiable"
        figures = _rate(report.successes, tries) | {"log2_proven": report.guarantee.log2_success_per_try}
        return Finding(figures, Figure(tries / max(report.successes, 1), not report.successes), report.guarantee.base)


@dataclass(frozen=True)
class MedianRun:
    """Makes some runs, and takes the median of their costs."""

    kernel: MeasuredRuns
    runs: int

    @property
    def unit(self) -> str:
        return self.kernel.algorithm.unit

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> MedianRun:
        return self

    def run(self, control: _core.Control, sample: Sample) -> Finding:
        statuses, costs, _ = self.kernel.on_formula(control, sample.formula, Numbers(sample.seed, range(self.runs)))
        solved = np.array([status is not Status.UNKNOWN for status in statuses])
        cost = RunLengths(np.array(costs), solved).percentile(50)
        figures = _rate(int(solved.sum()), self.runs)
        return Finding(figures | {"median": cost.value, "median_is_lower_bound": cost.is_lower_bound}, cost)


def _rate(successes: int, tries: int) -> dict[str, object]:
    low, high = binomial_interval(successes, tries)
    return {"tries": tries, "successes": successes, "rate": successes / tries, "low": low, "high": high}
