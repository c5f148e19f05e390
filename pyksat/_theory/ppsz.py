"""The bounds of PPZ and PPSZ (Paturi, Pudlák, Saks and Zane, 1998), and of Rolf's derandomization (2005).

PPSZ's bounds by width and in the limit hold for any number of models, by Scheder and Steinberger's form of Hertli's
theorem (CCC 2017, Theorems 6 and 10). `docs/derivations.md` has the argument. Rolf's bound is for one model.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable

# The most bits of a variable's place in the derandomization. Its bound sums over all places.
MAX_PRECISION = 16


def integral(function: Callable[[float], float], pieces: int = 1024) -> float:
    """From 0 to 1, by the two-point Gauss rule, which touches neither end."""
    offset = 0.5 / math.sqrt(3)
    points = ((piece + 0.5 + side) / pieces for piece in range(pieces) for side in (-offset, offset))
    return math.fsum(map(function, points)) / (2 * pieces)


def forced_at(k: int, depth: int, place: float) -> float:
    """Q_{k,d}(r): a bound on the chance that a variable at this place in the order is forced."""
    return _cut_chance(k, depth, 0, place)


def _cut_chance(k: int, depth: int, deeper: int, place: float) -> float:
    """For the full tree of this depth whose first `deeper` leaves have children too.

    At each level, a node's subtrees are some of one more level, at most one mixed one, and shallow ones for the rest.
    """

    def child(chance: float) -> float:
        return place + (1 - place) * chance

    shallow, mixed, deep = 0.0, 0.0, place ** (k - 1)
    for _ in range(depth):
        deeper, count = divmod(deeper, k - 1)
        mixed = child(deep) ** count * child(mixed) * child(shallow) ** (k - 2 - count)
        shallow, deep = child(shallow) ** (k - 1), child(deep) ** (k - 1)
    return mixed


def width_for(k: int, depth: int) -> int:
    """The width that a full tree needs: one more than its leaves. The paper asks for k^d."""
    return int((k - 1) ** depth) + 1


def depth_for(k: int, width: int) -> int:
    """The deepest full tree that a closure of this width allows. Depth 1 needs no resolution."""
    depth = 1
    while width_for(k, depth + 1) <= width:
        depth += 1
    return depth


@functools.cache
def forced_share(k: int, width: int) -> float:
    """Q for the best tree that a closure of this width allows, which is filled level by level from one side."""
    if _best_tree(k, width) == (1, 0):
        return 1 / k
    return integral(functools.partial(_cut_chance, k, *_best_tree(k, width)), 256 + 64 * min(k, 1000))


def forced_at_width(k: int, width: int, place: float) -> float:
    """The function whose integral is `forced_share`."""
    return _cut_chance(k, *_best_tree(k, width), place)


def _best_tree(k: int, width: int) -> tuple[int, int]:
    """Its full depth, and how many leaves of that level have children."""
    depth = depth_for(k, width)
    return depth, max(width - width_for(k, depth), 0) // (k - 2)


def limit_share(k: int) -> float:
    """R_k = mu_k / (k - 1), the limit of Q_{k,d}, where mu_k is the sum of 1 / (j (j + 1/(k-1)))."""
    shift, terms = 1 / (k - 1), 10_000
    tail = math.log1p(shift / (terms + 0.5)) / shift
    return shift * (math.fsum(1 / (j * (j + shift)) for j in range(1, terms + 1)) + tail)


def beta(k: int) -> float:
    """The entropy term of the paper's Lemma 13, with the factor (1 - H)^2 cancelled from its fraction."""

    def density(h: float) -> float:
        powers = [h**j for j in range(k - 1)]
        return 2 * math.log2(sum(powers)) - math.log2(sum((j + 1) * powers[j] for j in range(k - 2)))

    return integral(density)


def many_models_exponent(k: int) -> float:
    """The 1998 paper's own exponent for any number of models. For k = 3 and 4, Hertli's 1 - R_k is smaller.

    It is where Lemma 8 meets Lemma 15, over the share of defining variables.
    """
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
