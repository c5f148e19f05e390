"""Intervals, medians and the fit of growth. A measurement that was cut off counts as a lower bound."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, betaincinv

Floats = NDArray[np.float64]
CONFIDENCE = 0.95
RESAMPLES = 1000
# The chance that lies beyond each end of an interval.
TAIL = (1 - CONFIDENCE) / 2
# A cost below 2 says only that the first try mostly succeeds, and not how much easier the formula is than that.
LEAST_LOG2_COST = 1
# Two sizes give a base only if none was left out for being so easy. Else the cost has barely begun to grow.
LEAST_SIZES, LEAST_SIZES_AFTER_EASY_ONES = 2, 3


class Figure(NamedTuple):
    value: float
    is_lower_bound: bool = False
    is_upper_bound: bool = False
    # Its standard error, if that is known.
    error: float = math.nan

    def log2(self) -> Figure:
        """For a cost. One below 1 counts as 1."""
        return self._replace(value=math.log2(max(self.value, 1)))


class Column(NamedTuple):
    """One figure for each of many formulas."""

    values: Floats
    are_lower_bounds: NDArray[np.bool_]

    def first(self) -> Figure:
        return Figure(float(self.values[0]), bool(self.are_lower_bounds[0]))

    def median(self) -> Figure:
        """It is only a lower bound if it would rise with the figures that are."""
        low = np.median(self.values)
        return Figure(float(low), bool(np.median(self._highs()) > low))

    def median_interval(self) -> list[float | None]:
        """The two figures between which the median lies in 95% of all draws with replacement. None if not known."""
        if (count := len(self.values)) < 2:
            return [None, None]
        # For each rank, the chance that at least half of a draw is at or below it.
        below = betainc((count + 1) // 2, count // 2 + 1, np.arange(1, count + 1) / count)
        rank = int(np.searchsorted(below, TAIL))
        high = np.sort(self._highs())[-1 - rank]
        return [float(np.sort(self.values)[rank]), float(high) if high < math.inf else None]

    def _highs(self) -> Floats:
        return np.where(self.are_lower_bounds, math.inf, self.values)


def binomial_interval(successes: int, tries: int) -> tuple[float, float]:
    """Clopper and Pearson's two-sided interval."""
    low = float(betaincinv(successes, tries - successes + 1, TAIL)) if successes else 0.0
    high = float(betaincinv(successes + 1, tries - successes, 1 - TAIL)) if successes < tries else 1.0
    return low, high


def median(figures: Sequence[Figure]) -> Figure:
    values, are_lower_bounds = np.array(figures, float).T[:2]
    return Column(values, are_lower_bounds > 0).median()


def fit_growth(by_size: Mapping[int, Sequence[Figure]], seed: int) -> dict[str, object]:
    """Fits `factor * base**n` to each size's median, by least squares. The figures are log2 of costs.

    It gives these keys of a `Fit`. A size stays out if its median is only a bound, or if it or a larger one needs about
    one try. With too few sizes left there is no fit. The error and the interval come from drawing each size's figures
    again, or from the error of a figure that stands alone.
    """
    known = {n: np.array([own.value for own in figures]) for n, figures in by_size.items() if _fix_median(figures)}
    last_easy = max((n for n, values in known.items() if np.median(values) < LEAST_LOG2_COST), default=-1)
    usable = {n: values for n, values in known.items() if n > last_easy}
    if len(usable) < (LEAST_SIZES if last_easy < 0 else LEAST_SIZES_AFTER_EASY_ONES):
        return dict.fromkeys(["base", "interval", "factor", "slope", "slope_error"]) | {"sizes": []}
    random = np.random.default_rng(seed)

    def drawn_again(n: int) -> Floats:
        if len(values := usable[n]) == 1:
            return random.normal(values[0], np.nan_to_num(by_size[n][0].error), RESAMPLES)
        return np.asarray(np.median(random.choice(values, (RESAMPLES, len(values))), axis=1))

    slopes, intercepts = np.polyfit(list(usable), [[np.median(usable[n]), *drawn_again(n)] for n in usable], 1)
    varies = all(len(by_size[n]) > 1 or by_size[n][0].error > 0 for n in usable)
    return {
        "base": float(2 ** slopes[0]),
        "interval": (2 ** np.quantile(slopes[1:], [TAIL, 1 - TAIL])).tolist() if varies else None,
        "factor": float(2 ** intercepts[0]),
        "slope": float(slopes[0]),
        "slope_error": float(slopes[1:].std()) if varies else None,
        "sizes": sorted(usable),
    }


def _fix_median(figures: Sequence[Figure]) -> bool:
    """Whether their median is the same, whatever those that are bounds stand for."""
    lows, highs = _ends(figures)
    middle = [(len(figures) - 1) // 2, len(figures) // 2]
    return bool((np.sort(lows)[middle] == np.sort(highs)[middle]).all())


def _ends(figures: Sequence[Figure]) -> tuple[Floats, Floats]:
    """The least and the greatest value that each figure may stand for."""
    values, are_lower_bounds, are_upper_bounds = np.array(figures, float).T[:3]
    return np.where(are_upper_bounds, -math.inf, values), np.where(are_lower_bounds, math.inf, values)
