"""Families that were among those on which the schedule's constants were chosen."""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence
from functools import partial

from bench.families.encoder import Clauses, Encoder, Family, random_edges, signed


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


def colouring(source: random.Random, vertices: int, edges: int, colours: int) -> Clauses:
    encoder = Encoder()
    for vertex in range(vertices):
        encoder.add(*(encoder.variable(vertex, colour) for colour in range(colours)))
    for edge, colour in itertools.product(random_edges(source, vertices, edges), range(colours)):
        encoder.at_most_one(encoder.variable(end, colour) for end in edge)
    return encoder.clauses


def van_der_waerden(_: random.Random, false_run: int, true_run: int, n: int) -> Clauses:
    """No progression of `false_run` numbers up to n is all false, and none of `true_run` all true."""

    def progressions(length: int) -> Clauses:
        spans = (range(first, first + length * step, step) for step in range(1, n) for first in range(1, n))
        return [list(span) for span in spans if span[-1] <= n]

    return progressions(false_run) + [[-number for number in span] for span in progressions(true_run)]


def queens(_: random.Random, n: int) -> Clauses:
    encoder, lines = Encoder(), dict[tuple[str, int], list[int]]()
    for row, column in itertools.product(range(n), repeat=2):
        for line in ("row", row), ("column", column), ("falling", row - column), ("rising", row + column):
            lines.setdefault(line, []).append(encoder.variable(row, column))
    for (direction, _place), squares in lines.items():
        (encoder.exactly_one if direction == "row" else encoder.at_most_one)(squares)
    return encoder.clauses


def factoring(_: random.Random, number: int) -> Clauses:
    encoder, bits = Encoder(), (number.bit_length() + 1) // 2
    columns: Clauses = [[] for _ in range(2 * bits)]
    for i, j in itertools.product(range(bits), repeat=2):
        columns[i + j].append(
            encoder.gate(lambda count: count == 2, encoder.variable("p", i), encoder.variable("q", j))
        )
    encoder.sum_equals(columns, number)
    return encoder.clauses


def sudoku(source: random.Random, box: int, given: float) -> Clauses:
    encoder, side = Encoder(), box * box
    for a, b in itertools.product(range(side), repeat=2):
        cells = [(a // box * box + at // box, a % box * box + at % box) for at in range(side)]
        encoder.exactly_one(encoder.variable(a, b, digit) for digit in range(side))
        encoder.exactly_one(encoder.variable(a, column, b) for column in range(side))
        encoder.exactly_one(encoder.variable(row, a, b) for row in range(side))
        encoder.exactly_one(encoder.variable(*cell, b) for cell in cells)
        if source.random() < given:
            encoder.add(encoder.variable(a, b, (a * box + a // box + b) % side))
    return encoder.clauses


def costas_array(_: random.Random, n: int) -> Clauses:
    """A permutation in which no two pairs of dots differ by the same vector."""
    encoder = Encoder()
    for one in range(n):
        encoder.exactly_one([encoder.variable(one, other) for other in range(n)])
        encoder.exactly_one([encoder.variable(other, one) for other in range(n)])
    for right, up in itertools.product(range(1, n), range(1 - n, n)):
        for x, y in itertools.product(range(n - right), range(max(0, -up), min(n, n - up))):
            encoder.add(-encoder.variable(x, y), -encoder.variable(x + right, y + up), encoder.variable(x, right, up))
        encoder.at_most_one([encoder.variable(x, right, up) for x in range(n - right)])
    return encoder.clauses


FAMILIES: dict[str, Family] = {
    "planted, balanced, n = 2,000": partial(planted, n=2000, ratio=4.3, weights=(1.16 / 6, 0.68 / 6, 0.08)),
    "planted, deceptive, n = 400": partial(planted, n=400, ratio=5.5, weights=(0.3, 0.09, 0.027)),
    "regular, k = 3, n = 240": partial(regular, k=3, n=240, copies=6),
    "regular, k = 5, n = 70": partial(regular, k=5, n=70, copies=54),
    "power law, n = 350": partial(power_law, n=350, ratio=4.2),
    "power law, n = 20,000": partial(power_law, n=20_000, ratio=3.7),
    "biased signs, n = 300": partial(biased, n=300, ratio=5.6),
    "biased signs, n = 20,000": partial(biased, n=20_000, ratio=4.8),
    "not all equal, n = 300": partial(not_all_equal, n=300, ratio=2.2),
    "4-colouring, 130 vertices": partial(colouring, vertices=130, edges=560, colours=4),
    "van der Waerden 3, 11, 114": partial(van_der_waerden, false_run=3, true_run=11, n=114),
    "van der Waerden 4, 6, 73": partial(van_der_waerden, false_run=4, true_run=6, n=73),
    "van der Waerden 5, 5, 178": partial(van_der_waerden, false_run=5, true_run=5, n=178),
    "40 queens": partial(queens, n=40),
    "factoring, 30 bits": partial(factoring, number=24_671 * 30_011),
    "sudoku, 25 by 25": partial(sudoku, box=5, given=0.4),
    "Costas array, n = 15": partial(costas_array, n=15),
}
