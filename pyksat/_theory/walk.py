"""Schöning's bound."""

from __future__ import annotations

import math


def base(k: int) -> float:
    return 2 * (k - 1) / k


def log2_success(n: int, k: int, steps: int) -> float:
    """A lower bound for one try of `steps` flips on a satisfiable k-CNF.

    An endless walk succeeds with probability base^-n. Given that it does, it takes n / (k - 2) flips on average, so
    Markov's inequality bounds the share that `steps` flips lose. A start alone is a model with probability 2^-n.
    """
    share = min(2 / 3, 1 - n / (k - 2) / (steps + 1))
    return max(math.log2(share) - n * math.log2(base(k)), -n) if share > 0 else -n
