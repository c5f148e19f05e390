"""Schöning's bound, as a finite sum. `docs/derivations.md` derives it.

The proof couples the walk to a chain on the integers that steps down with probability 1/k, and never lies below the
walk's distance from a model. An endless chain reaches 0 with probability base^-n. Given that it does, it starts at a
binomial distance of mean n/k, and steps down with probability (k - 1)/k. The *share* is the chance that this
conditioned chain arrives within the walk's steps.
"""

from __future__ import annotations

import functools
import itertools
import math
import operator

# The sum has a term for each step and each variable, so it is taken only this far. Beyond it closed forms take over.
MOST_TERMS = 3000
# This covers the rounding of the sum.
SAFETY = 1 - 1e-9
# A start that is biased by patterns is no farther than a binomial one of this mean, in the increasing convex order.
BIASED_DISTANCE = 0.42


def base(k: int) -> float:
    return 2 * (k - 1) / k


def default_steps(n: int, k: int) -> int:
    """With k = 2 the chain has no drift, and needs about n^2 steps (Papadimitriou, 1991)."""
    return max(3 * n, n * n) if k == 2 else 3 * n


def has_enough_steps(n: int, k: int, steps: int) -> bool:
    """Whether the steps grow fast enough with n for the theorem's base."""
    return steps >= n * n if k == 2 else (steps + 1) * (k - 2) > n


@functools.lru_cache(64)
def log2_success(n: int, k: int, steps: int) -> float:
    """A lower bound for one try of `steps` flips on a satisfiable k-CNF. A start alone is a model with chance 2^-n."""
    share = _closed_share(n, k, steps, 1 / k)
    if n <= MOST_TERMS // 3:
        share = max(share, _mean(n, 1 / k, _arrivals(n, k, min(steps, MOST_TERMS))))
    return max(math.log2(share) - n * math.log2(base(k)), -n) if share > 0 else -n


def log2_tries(n: int, k: int, error: float) -> float:
    """The tries of the usual length that miss every model with probability at most `error`."""
    return math.log2(-math.log(error)) - log2_success(n, k, default_steps(n, k))


@functools.lru_cache(64)
def log2_biased_success(n: int) -> float:
    """The same for 3n flips on a 3-CNF from a start that is biased by patterns, without their gain."""
    share = _closed_share(n, 3, 3 * n, BIASED_DISTANCE)
    if n <= MOST_TERMS // 3:
        # The order of the distances carries over to concave functions, so the sum uses one below the arrivals.
        slopes = itertools.accumulate((b - a for a, b in itertools.pairwise(_arrivals(n, 3, 3 * n))), min)
        share = max(share, _mean(n, BIASED_DISTANCE, list(itertools.accumulate(slopes, initial=1.0))))
    return math.log2(share) + n * math.log2(3 / 4)


def mean_distances(starts: list[int], k: int, steps: int) -> list[float]:
    """The mean position of the chain, which stays at 0 once it is there, before its first step and after each."""
    at = [starts.count(distance) / len(starts) for distance in range(max(starts) + 1)]
    means = []
    for _ in range(steps + 1):
        means.append(math.fsum(map(operator.mul, at, itertools.count())))
        downs, ups = [*at[1:], 0, 0], [0, 0, *at[1:]]
        arrived, at = at[0], [down / k + up * (1 - 1 / k) for down, up in zip(downs, ups, strict=True)]
        at[0] += arrived
    return means


def _closed_share(n: int, k: int, steps: int, distance: float) -> float:
    """For a start at mean distance `distance * n`. It may be negative."""
    if k == 2:
        # From distance d the fair chain is late with probability at most d times its likeliest position's.
        return 1 - 2 * distance * n / math.sqrt(2 * math.pi * steps) if steps else 0.0
    drift = (k - 2) / k
    markov = 1 - distance * n / drift / (steps + 1)
    hoeffding = -math.expm1(-2 * max(steps * drift - distance * n, 0) ** 2 / max(n + 4 * steps, 1))
    return max(markov, hoeffding * SAFETY)


def _arrivals(n: int, k: int, steps: int) -> list[float]:
    """For each distance up to n, the chance that the conditioned chain arrives within `steps`.

    By reflection, it either ends at 0 or below, or it is the mirror image of a path that ends below 0.
    """
    by_downs = _binomial(steps, (k - 1) / k)
    arrivals, beyond, mirrored = [0.0] * (n + 1), 0.0, 0.0
    for distance in range(steps, -1, -1):
        exactly = 0.0 if (steps + distance) % 2 else by_downs[(steps + distance) // 2]
        beyond += exactly
        if distance <= n:
            arrivals[distance] = beyond + mirrored
        mirrored = (mirrored + exactly) / (k - 1)
    return arrivals


def _binomial(count: int, chance: float) -> list[float]:
    log_factorials = [math.lgamma(number + 1) for number in range(count + 1)]
    hit, miss = math.log(chance), math.log1p(-chance)
    return [
        math.exp(
            log_factorials[-1]
            - log_factorials[hits]
            - log_factorials[count - hits]
            + hits * hit
            + (count - hits) * miss
        )
        for hits in range(count + 1)
    ]


def _mean(n: int, chance: float, values: list[float]) -> float:
    return SAFETY * math.fsum(map(operator.mul, _binomial(n, chance), values))
