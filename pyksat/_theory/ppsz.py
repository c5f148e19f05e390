"""The bounds of PPZ and PPSZ (Paturi, Pudlák, Saks and Zane, 1998), and of Rolf's derandomization (2005)."""

from __future__ import annotations

import math
from collections.abc import Callable


def integral(function: Callable[[float], float], pieces: int = 1024) -> float:
    """From 0 to 1, by the two-point Gauss rule, which touches neither end."""
    offset = 0.5 / math.sqrt(3)
    points = ((piece + 0.5 + side) / pieces for piece in range(pieces) for side in (-offset, offset))
    return math.fsum(map(function, points)) / (2 * pieces)


def forced_at(k: int, depth: int, place: float) -> float:
    """Q_{k,d}(r): a bound on the chance that a variable at this place in the order is forced."""
    chance = 0.0
    for _ in range(depth):
        chance = (place + (1 - place) * chance) ** (k - 1)
    return chance


def forced_share(k: int, depth: int) -> float:
    """Q_{k,d}. At depth 1 it needs no resolution, and holds for any number of models."""
    return 1 / k if depth == 1 else integral(lambda place: forced_at(k, depth, place), 1024 + 64 * k)


def limit_share(k: int) -> float:
    """R_k = mu_k / (k - 1), the limit of Q_{k,d}, where mu_k is the sum of 1 / (j (j + 1/(k-1)))."""
    shift, terms = 1 / (k - 1), 10_000
    tail = math.log1p(shift / (terms + 0.5)) / shift
    return shift * (math.fsum(1 / (j * (j + shift)) for j in range(1, terms + 1)) + tail)


def depth_for(n: int, k: int, width: int) -> int:
    """The depth that a closure of this width proves: k^d may not exceed the width, nor d reach n."""
    depth = 1
    while k ** (depth + 1) <= width and depth + 1 < n:
        depth += 1
    return depth


def beta(k: int) -> float:
    """The entropy term of the paper's Lemma 13, with the factor (1 - H)^2 cancelled from its fraction."""

    def density(h: float) -> float:
        powers = [h**j for j in range(k - 1)]
        return 2 * math.log2(sum(powers)) - math.log2(sum((j + 1) * powers[j] for j in range(k - 2)))

    return integral(density)


def many_models_exponent(k: int) -> float:
    """The exponent for any number of models: where Lemma 8 meets Lemma 15, over the share of defining variables."""
    one_model, ppz = 1 - limit_share(k), 1 - 1 / k
    loss = max(beta(k) - one_model, 0)
    return one_model + loss * (ppz - one_model) / (ppz + loss)


def independence(k: int, depth: int) -> int:
    """Rolf's w."""
    return int((k - 1) ** (depth + 1)) - 1


def derandomized_share(k: int, depth: int, precision: int) -> float:
    """Rolf's lambda(k, d, L)."""
    places = 1 << precision
    mean = math.fsum(forced_at(k, depth, place / (places - 1)) for place in range(places)) / places
    return math.exp(independence(k, depth) * math.log1p(-1 / places)) * mean
