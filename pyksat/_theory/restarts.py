"""From the success probability of one try to the chance that many tries all fail."""

from __future__ import annotations

import math
import sys


def miss_probability(expected_successes: float) -> float:
    """A bound on the chance that independent tries all fail. It never rounds down to 0."""
    return max(math.exp(-expected_successes), sys.float_info.min)


def tries_needed(log2_success: float, expected_successes: float) -> float:
    """An error of e^-x takes x expected successes. Infinite past the range of floats."""
    return max(math.ceil(expected_successes * 2**-log2_success), 0) if log2_success > -1000 else math.inf
