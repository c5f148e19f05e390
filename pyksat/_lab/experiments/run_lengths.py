"""The figures of run lengths, some of which were cut off."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from pyksat._base.checks import MAX_COUNT
from pyksat._lab.experiments.statistics import TAIL, Figure, Floats, binomial_interval

PERCENTILES = (10, 25, 50, 75, 90, 99)
KEYS = ("success_rate", *(f"q{level}" for level in PERCENTILES), "its99", "tts99", "best_its99", "best_tts99")
LOG_MISS = math.log(0.01)
# The best cutoff is the length of some run. Where there are more lengths than this, evenly ranked ones are tried.
MOST_CUTOFFS = 2000
# With fewer successes than this, a short cutoff would often win by luck.
LEAST_SUCCESSES = 10


class RunLengths:
    """One formula's runs. Those that are not `solved` were cut off."""

    def __init__(self, lengths: NDArray[np.int64], solved: NDArray[np.bool_]) -> None:
        self.runs, self._answers = len(lengths), int(solved.sum())
        # A time limit cuts each run off at a length of its own. Only up to the least of them are all lengths known.
        self.cutoff = int(lengths[~solved].min(initial=MAX_COUNT))
        # The lengths up to there of the runs with an answer, ascending.
        self.successes = np.sort(lengths[solved & (lengths <= self.cutoff)])

    def percentile(self, level: int) -> Figure:
        """The least length that this percentage of the runs does not exceed."""
        rank = self._rank(level)
        return Figure(int(self.successes[rank - 1])) if rank <= len(self.successes) else Figure(self.cutoff, True)

    def its99(self, cutoff: int) -> Figure:
        """ITS99 at one cutoff. Without a success it is a lower bound, from the top of the chance's 95% interval."""
        if (steps := float(self.its99_at(np.array([cutoff]))[0])) < math.inf:
            return Figure(steps)
        return Figure(cutoff * self.runs * LOG_MISS / math.log(TAIL), True)

    def its99_at(self, cutoffs: NDArray[np.int64], least: NDArray[np.int64] | int = 1) -> Floats:
        """ITS99 at each of these cutoffs, none above the real one. It is infinite without `least` successes."""
        within = np.searchsorted(self.successes, cutoffs, side="right")
        steps = np.where(within >= self._rank(99), float(self.percentile(99).value), math.inf)
        some = (within >= least) & (within < self._rank(99))
        steps[some] = cutoffs[some] * LOG_MISS / np.log1p(-within[some] / self.runs)
        return steps

    def figures(self, best_cutoff: int, seconds_a_step: float | None) -> dict[str, Figure]:
        """Those of `KEYS` that can be given."""
        figures = {"success_rate": Figure(self._answers / self.runs)}
        figures |= {f"q{level}": self.percentile(level) for level in PERCENTILES}
        for prefix, cutoff in {"": self.cutoff, "best_": best_cutoff}.items():
            steps = figures[f"{prefix}its99"] = self.its99(cutoff)
            if seconds_a_step is not None:
                figures[f"{prefix}tts99"] = steps._replace(value=steps.value * seconds_a_step)
        return figures

    def rate_interval(self) -> list[float | None]:
        return list(binomial_interval(self._answers, self.runs))

    def _rank(self, level: int) -> int:
        return -(-level * self.runs // 100)


def common_cutoff(formulas: Sequence[RunLengths]) -> int:
    """For runs that a time limit cuts off: the greatest length that tells something of every formula."""
    longest = max((int(formula.successes.max(initial=1)) for formula in formulas), default=1)
    return min([formula.cutoff for formula in formulas if formula.cutoff < MAX_COUNT], default=longest)


def best_cutoff(formulas: Sequence[RunLengths], real: int) -> int:
    """The cutoff with the least median of ITS99. It is the `real` one unless a shorter one is shown to be better."""
    lengths = np.unique(np.maximum(np.concatenate([formula.successes for formula in formulas]), 1))
    lengths = lengths[lengths <= real]
    shorter = lengths[np.linspace(0, len(lengths) - 1, min(len(lengths), MOST_CUTOFFS)).round().astype(int)]
    cutoffs, least = np.append(real, shorter), np.append(1, np.full(len(shorter), LEAST_SUCCESSES))
    return int(cutoffs[np.median([formula.its99_at(cutoffs, least) for formula in formulas], axis=0).argmin()])


def as_keys(figures: Mapping[str, Figure]) -> dict[str, object]:
    """The figures as the keys of a report, with the list of those that are lower bounds."""
    values: dict[str, object] = {key: figures[key].value if key in figures else None for key in KEYS}
    return values | {"lower_bounds": [key for key in KEYS if key in figures and figures[key].is_lower_bound]}
