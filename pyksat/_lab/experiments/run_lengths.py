"""The figures of run lengths, some of which were cut off. They are computed for all formulas at once."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from pyksat._base.checks import MAX_COUNT
from pyksat._lab.experiments.statistics import TAIL, Column, Floats

Integers = NDArray[np.int64]
PERCENTILES = (10, 25, 50, 75, 90, 99)
LOG_MISS = math.log(0.01)
# The best cutoff is the length of some run. Where there are more lengths than the first number, or more pairs of a
# length and a formula than the second, evenly ranked ones are tried.
MOST_CUTOFFS, MOST_PAIRS = 2000, 4_000_000
# With fewer successes than this, a short cutoff would often win by luck.
LEAST_SUCCESSES = 10


class RunLengths:
    """Runs, with a row for each formula. Those that are not `solved` were cut off."""

    def __init__(self, lengths: Integers, solved: NDArray[np.bool_]) -> None:
        self.formulas, self.runs = map(int, lengths.shape)
        self.answers: Integers = solved.sum(axis=1)
        # A time limit cuts each run off at a length of its own. Only up to the least of them are all lengths known.
        self.cutoffs: Integers = np.where(solved, MAX_COUNT, lengths).min(axis=1)
        # The lengths up to there, ascending. The others come after them, as `MAX_COUNT`.
        self._sorted: Integers = np.sort(np.where(solved & (lengths <= self.cutoffs[:, None]), lengths, MAX_COUNT))

    def percentile(self, level: int) -> Column:
        """The least length that this percentage of the runs does not exceed."""
        lengths = self._sorted[:, self._rank(level) - 1]
        return Column(np.minimum(lengths, self.cutoffs).astype(float), lengths == MAX_COUNT)

    def its99(self, cutoffs: Integers | int) -> Column:
        """At one cutoff for each formula. Without a success it is a lower bound, from the top of the 95% interval."""
        own = np.broadcast_to(cutoffs, self.formulas)[:, None]
        within = (self._sorted <= np.minimum(own, MAX_COUNT - 1)).sum(axis=1, keepdims=True)
        steps = self._its99(own, within, 1)[:, 0]
        return Column(
            np.where(steps < math.inf, steps, own[:, 0] * (self.runs * LOG_MISS / math.log(TAIL))), steps == math.inf
        )

    def common_cutoff(self) -> int:
        """For runs that a time limit cuts off: the greatest length that tells something of every formula."""
        least = int(self.cutoffs.min())
        return least if least < MAX_COUNT else max(int(self._sorted.max()), 1)

    def best_cutoff(self, real: int) -> int:
        """The cutoff with the least median of ITS99. That is the `real` one, unless a shorter one is better."""
        lengths = np.unique(np.maximum(self._sorted[self._sorted < real], 1))
        count = min(len(lengths), MOST_CUTOFFS, MOST_PAIRS // self.formulas + 1)
        cutoffs = np.append(lengths[np.linspace(0, len(lengths) - 1, count).round().astype(int)], real)
        # Each run counts for its first cutoff, and so for all later ones.
        places = np.searchsorted(cutoffs, self._sorted) + (count + 2) * np.arange(self.formulas)[:, None]
        within = np.bincount(places.ravel(), minlength=self.formulas * (count + 2)).reshape(self.formulas, -1)
        least = np.append(np.full(count, LEAST_SUCCESSES), 1)
        medians = np.median(self._its99(cutoffs[None], within[:, :-1].cumsum(axis=1), least), axis=0)
        return real if medians[-1] <= medians.min() else int(cutoffs[medians.argmin()])

    def _its99(self, cutoffs: Integers, within: Integers, least: Integers | int) -> Floats:
        """From the runs that end `within` each cutoff. It is infinite if they are fewer than `least`."""
        with np.errstate(divide="ignore", invalid="ignore"):
            restarting = np.where(within >= least, cutoffs * LOG_MISS / np.log1p(-within / self.runs), math.inf)
        return np.where(within >= self._rank(99), self.percentile(99).values[:, None], restarting).astype(float)

    def _rank(self, level: int) -> int:
        return math.ceil(level * self.runs / 100)
