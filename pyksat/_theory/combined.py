"""The finite bounds of the combined walks. `docs/derivations.md` derives them."""

from __future__ import annotations

import bisect
import math

from pyksat._theory import walk
from pyksat._theory.patterns import Branching
from pyksat._theory.restarts import miss_probability

# The walks of a round use what was known at a quarter of the run or later, and each batch of at most 8192 walks has a
# descent. One more factor of 2 covers the first rounds.
WALKS_A_KNOWN_DESCENT = 8 * 8192
# The start distributions are rounded, which loses less than this part of their gain.
ROUNDING = 1e-4


def descents_needed(search: Branching, n: int, log2_least_probability: float, error: float) -> float:
    """The descents after which the search has missed a model with probability at most `error`."""
    expected = math.log(n + 1) - math.log(error)
    return expected * search.sibling_ratio * 2 ** min(-log2_least_probability, 1000)


def search_miss(search: Branching, n: int, descents: int, log2_least_probability: float) -> float:
    """A bound on the chance that so many descents have all missed a model."""
    expected = descents * 2**log2_least_probability / search.sibling_ratio
    return (n + 1) * miss_probability(expected)


def log2_worst_walks(search: Branching, n: int, error: float) -> float:
    """The walks after which a run has met `error`, whatever patterns it finds.

    Until the search meets its half of the error, some descent is unlikely, so its patterns gain at least that
    descent's probability to the power -`exponent`.
    """
    exponent = (math.log(4 / 3) / math.log(search.base) - 1) * (1 - ROUNDING)
    without_gain = math.log2(math.log(2) - math.log(error)) - walk.log2_biased_success(n)
    delay = WALKS_A_KNOWN_DESCENT * search.sibling_ratio * (math.log(2 * n + 2) - math.log(error))
    with_gain = (without_gain + math.log2(1 + exponent) + exponent * math.log2(delay)) / (1 + exponent)
    return min(without_gain, with_gain + math.log2(1 + 2**-with_gain))


def crossover(search: Branching, error: float) -> int:
    """The least n at which a combined walk's worst case needs fewer walks than Schöning's."""

    def wins(n: int) -> bool:
        return log2_worst_walks(search, n, error) < walk.log2_tries(n, 3, error)

    return bisect.bisect_left(range(256), True, 10, key=wins)
