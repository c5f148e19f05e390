"""Intervals, medians and the fit of growth. A measurement that was cut off counts as a lower bound."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv

Floats = NDArray[np.float64]
CONFIDENCE = 0.95
RESAMPLES = 1000
# The chance that lies beyond each end of an interval.
TAIL = (1 - CONFIDENCE) / 2


class Figure(NamedTuple):
    value: float
    is_lower_bound: bool = False


def binomial_interval(successes: int, tries: int) -> tuple[float, float]:
    """Clopper and Pearson's two-sided interval."""
    low = float(betaincinv(successes, tries - successes + 1, TAIL)) if successes else 0.0
    high = float(betaincinv(successes + 1, tries - successes, 1 - TAIL)) if successes < tries else 1.0
    return low, high


def median(figures: Sequence[Figure]) -> Figure:
    """The median. It is only a lower bound if it would rise with the figures that are."""
    lows, highs = _ends(figures)
    return Figure(float(np.median(lows)), bool(np.median(highs) > np.median(lows)))


def median_interval(figures: Sequence[Figure], seed: int) -> list[float | None]:
    """The median's interval, from drawing the figures again with replacement. An end that is not known is None."""
    if len(figures) < 2:
        return [None, None]
    lows, highs = _ends(figures)
    picks = np.random.default_rng(seed).integers(len(figures), size=(RESAMPLES, len(figures)), dtype=np.int32)
    low = np.quantile(np.median(lows[picks], axis=1), TAIL, method="lower")
    high = np.quantile(np.median(highs[picks], axis=1), 1 - TAIL, method="higher")
    return [float(low), float(high) if high < math.inf else None]


def fit_growth(by_size: Mapping[int, Sequence[Figure]], seed: int) -> dict[str, object]:
    """Fits `factor * base**n` by least squares of log2 of each size's median. Gives these keys of a `Fit`.

    A size whose median is only a bound stays out. The error and the interval come from drawing each size's figures
    again. All values are None unless two sizes are left.
    """
    usable = {n: _ends(figures)[0] for n, figures in by_size.items() if not median(figures).is_lower_bound}
    if len(usable) < 2:
        return dict.fromkeys(["base", "interval", "factor", "slope", "slope_error"])
    random = np.random.default_rng(seed)
    medians = [
        [np.median(values), *np.median(random.choice(values, (RESAMPLES, len(values))), axis=1)]
        for values in usable.values()
    ]
    slopes, intercepts = np.polyfit(list(usable), np.log2(np.maximum(medians, 1)), 1)
    varies = all(len(values) > 1 for values in usable.values())
    return {
        "base": float(2 ** slopes[0]),
        "interval": (2 ** np.quantile(slopes[1:], [TAIL, 1 - TAIL])).tolist() if varies else None,
        "factor": float(2 ** intercepts[0]),
        "slope": float(slopes[0]),
        "slope_error": float(slopes[1:].std()) if varies else None,
    }


def _ends(figures: Sequence[Figure]) -> tuple[Floats, Floats]:
    """The least and the greatest value that each figure may stand for."""
    lows = np.array([figure.value for figure in figures], float)
    return lows, np.where([figure.is_lower_bound for figure in figures], math.inf, lows)
