"""Random formulas whose clauses are not drawn uniformly."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Sequence

from bench.families.encoder import Clauses, Encoder, signed


def planted(source: random.Random, n: int, ratio: float, weights: Sequence[float]) -> Clauses:
    """Each sign pattern with i + 1 true literals has the weight `weights[i]`."""
    model = signed(source, range(1, n + 1))
    patterns = [signs for signs in itertools.product((1, -1), repeat=len(weights)) if 1 in signs]
    drawn = source.choices(patterns, [weights[signs.count(1) - 1] for signs in patterns], k=round(ratio * n))
    return [
        [sign * true for sign, true in zip(signs, source.sample(model, len(signs)), strict=True)] for signs in drawn
    ]


def regular(source: random.Random, k: int, n: int, copies: int) -> Clauses:
    """Every literal occurs `copies` times, but for the clauses that would repeat a variable."""
    literals = [*range(-n, 0), *range(1, n + 1)] * copies
    source.shuffle(literals)
    groups = zip(*[iter(literals)] * k, strict=False)
    return [list(group) for group in groups if len(set(map(abs, group))) == k]


def power_law(source: random.Random, n: int, ratio: float) -> Clauses:
    """Variable i is drawn with the weight i^-0.3."""
    drawn = source.choices(range(1, n + 1), [i**-0.3 for i in range(1, n + 1)], k=round(4 * ratio * n))
    triples = [triple for triple in zip(*[iter(drawn)] * 3, strict=False) if len(set(triple)) == 3]
    return [signed(source, triple) for triple in triples[: round(ratio * n)]]


def biased(source: random.Random, n: int, ratio: float, positive: float = 0.34) -> Clauses:
    return [signed(source, source.sample(range(1, n + 1), 3), positive) for _ in range(round(ratio * n))]


def not_all_equal(source: random.Random, n: int, ratio: float) -> Clauses:
    clauses = biased(source, n, ratio, positive=0.5)
    return clauses + [[-literal for literal in clause] for clause in clauses]


def communities(source: random.Random, n: int, ratio: float, size: int) -> Clauses:
    """Four clauses in five stay within one block of variables."""

    def variables() -> range:
        first = 1 + size * source.randrange(n // size)
        return range(first, first + size) if source.random() < 0.8 else range(1, n + 1)

    return [signed(source, source.sample(variables(), 3)) for _ in range(round(ratio * n))]


def banded(source: random.Random, n: int, ratio: float, width: int) -> Clauses:
    """The variables of a clause are near each other on a ring."""
    firsts = (source.randrange(n) for _ in range(round(ratio * n)))
    return [signed(source, [1 + (first + at) % n for at in source.sample(range(width), 3)]) for first in firsts]


def geometric(source: random.Random, n: int, ratio: float, radius: float) -> Clauses:
    """Variables are points of the unit square. A clause has three that are near a fourth."""
    points = {variable: (source.random(), source.random()) for variable in range(1, n + 1)}
    discs = [[other for other in points if math.dist(centre, points[other]) < radius] for centre in points.values()]
    return [signed(source, source.sample(disc, 3)) for disc in source.choices(discs, k=round(ratio * n))]


def mixed_lengths(source: random.Random, n: int, ratio: float) -> Clauses:
    """Lengths from 3 to 7 are equally likely."""
    return [signed(source, source.sample(range(1, n + 1), source.randint(3, 7))) for _ in range(round(ratio * n))]


def exact_cover(source: random.Random, n: int, ratio: float, k: int) -> Clauses:
    """Exactly one variable of each random set of k is true."""
    encoder = Encoder()
    for _ in range(round(ratio * n)):
        encoder.exactly_one(source.sample(range(1, n + 1), k))
    return encoder.clauses
