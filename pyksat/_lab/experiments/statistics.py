"""The exact binomial interval, and a line fitted through censored measurements."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv

Floats = NDArray[np.float64]
CONFIDENCE = 0.95
RESAMPLES = 1000
_erfc = np.vectorize(math.erfc, otypes=[float])


def binomial_interval(successes: int, tries: int) -> tuple[float, float]:
    """Clopper and Pearson's two-sided interval."""
    tail = (1 - CONFIDENCE) / 2
    low = float(betaincinv(successes, tries - successes + 1, tail)) if successes else 0.0
    high = float(betaincinv(successes + 1, tries - successes, 1 - tail)) if successes < tries else 1.0
    return low, high


def fit_growth(sizes: Floats, costs: Floats, censored: NDArray[np.bool_], seed: int) -> dict[str, object] | None:
    """Fits cost = ln(factor) + n ln(base) with normal scatter. A censored cost is only known to be exceeded.

    The interval comes from drawing the measurements of each size again, with replacement.
    None unless at least two sizes have a cost that is not censored.
    """
    if len(set(sizes[~censored])) < 2:
        return None
    random = np.random.default_rng(seed)
    picks = np.tile(np.arange(len(sizes)), (RESAMPLES + 1, 1))
    for size in np.unique(sizes):
        same = np.flatnonzero(sizes == size)
        picks[1:, same] = random.choice(same, (RESAMPLES, len(same)))
    slopes, intercepts = _censored_lines(sizes, costs[picks], censored[picks])
    varies = len(set(sizes)) < len(sizes)
    ends = np.exp(np.quantile(slopes[1:], [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])).tolist() if varies else None
    return {"base": math.exp(slopes[0]), "interval": ends, "factor": math.exp(intercepts[0])}


def _censored_lines(sizes: Floats, costs: Floats, censored: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """Tobin's maximum-likelihood line for each row, by expectation and maximization."""
    centred = sizes - sizes.mean()
    filled, unknown = costs.copy(), np.zeros_like(costs)
    for _ in range(100 if censored.any() else 1):
        slopes = filled @ centred / (centred @ centred)
        line = filled.mean(axis=1, keepdims=True) + np.outer(slopes, centred)
        variance = ((filled - line) ** 2 + unknown).mean(axis=1, keepdims=True)
        scatter = np.broadcast_to(np.sqrt(variance + 1e-12), costs.shape)[censored]
        limit = np.minimum((costs - line)[censored] / scatter, 25)
        hazard = np.exp(-(limit**2) / 2) * math.sqrt(2 / math.pi) / _erfc(limit / math.sqrt(2))
        filled[censored] = np.maximum(line[censored] + scatter * hazard, costs[censored])
        unknown[censored] = scatter**2 * (1 + limit * hazard - hazard**2)
    return slopes, line.mean(axis=1) - slopes * sizes.mean()
