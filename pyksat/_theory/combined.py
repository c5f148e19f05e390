"""The finite bounds of the combined walks. `docs/combined.md` derives them."""

from __future__ import annotations

import math

from pyksat._theory import patterns, walk
from pyksat._theory.restarts import miss_probability

# The walks of a round use what was known at a quarter of the run or later, and each batch of at most 8192 walks has a
# descent. One more factor of 2 covers the first rounds.
WALKS_A_KNOWN_DESCENT = 8 * 8192
# The start distributions are rounded, which loses less than this part of their gain.
ROUNDING = 1e-4


def descents_needed(search: str, n: int, log2_least_probability: float, error: float) -> float:
    """The descents after which the search has missed a model with probability at most `error`."""
    expected = math.log(n + 1) - math.log(error)
    return expected * patterns.sibling_ratio(search) * 2 ** min(-log2_least_probability, 1000)


def search_miss(search: str, n: int, descents: int, log2_least_probability: float) -> float:
    expected = descents * 2**log2_least_probability / patterns.sibling_ratio(search)
    return (n + 1) * miss_probability(expected)


def log2_worst_walks(search: str, n: int, error: float) -> float:
    """The walks after which a run has met `error`, whatever patterns it finds.

    Until the search meets its half of the error, some descent is unlikely, so its patterns gain at least that
    descent's probability to the power -`exponent`.
    """
    exponent = (math.log(4 / 3) / math.log(patterns.search_base(search)) - 1) * (1 - ROUNDING)
    without_gain = math.log2(math.log(2) - math.log(error)) - walk.log2_biased_success(n)
    delay = WALKS_A_KNOWN_DESCENT * patterns.sibling_ratio(search) * (math.log(2 * n + 2) - math.log(error))
    with_gain = (without_gain + math.log2(1 + exponent) + exponent * math.log2(delay)) / (1 + exponent)
    return min(without_gain, with_gain + math.log2(1 + 2**-with_gain))
