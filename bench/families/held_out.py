"""Families that took no part in choosing the schedule. Their sizes were chosen by the times of the parts alone.

Whoever tunes on one of these moves it to `tuning`, and writes a new one.
"""

from __future__ import annotations

import itertools
import random
from functools import partial

from bench.families.encoder import Clauses, Encoder, Family, random_edges, signed


def exact_cover(source: random.Random, n: int, ratio: float, k: int) -> Clauses:
    """Exactly one variable of each random set of k is true."""
    encoder = Encoder()
    for _ in range(round(ratio * n)):
        encoder.exactly_one(source.sample(range(1, n + 1), k))
    return encoder.clauses


def vertex_cover(source: random.Random, vertices: int, edges: int, size: int) -> Clauses:
    encoder = Encoder()
    chosen = [encoder.variable() for _ in range(vertices)]
    encoder.clauses += [[chosen[one], chosen[other]] for one, other in random_edges(source, vertices, edges)]
    encoder.at_most(size, chosen)
    return encoder.clauses


def subset_sum(source: random.Random, n: int) -> Clauses:
    """Of n numbers of n bits, half of which give the sum."""
    encoder, numbers = Encoder(), [source.getrandbits(n) for _ in range(n)]
    columns = [[encoder.variable(number) for number in numbers if number >> place & 1] for place in range(n)]
    encoder.sum_equals(columns, sum(source.sample(numbers, n // 2)))
    return encoder.clauses


def golomb_ruler(_: random.Random, marks: int, length: int) -> Clauses:
    encoder = Encoder()
    marked = [encoder.variable() for _ in range(length + 1)]
    for distance in range(1, length):
        pairs = zip(marked, marked[distance:], strict=False)
        encoder.at_most_one([encoder.gate(lambda count: count == 2, *pair) for pair in pairs])
    encoder.at_most(length + 1 - marks, [-mark for mark in marked])
    return encoder.clauses


def hamiltonian_cycle(source: random.Random, vertices: int, edges: int) -> Clauses:
    """A cycle is hidden among random edges. A variable puts a vertex at a place."""
    encoder, cycle = Encoder(), source.sample(range(vertices), vertices)
    graph = [*random_edges(source, vertices, edges), *itertools.pairwise([*cycle, cycle[0]])]
    for one in range(vertices):
        encoder.exactly_one([encoder.variable(one, place) for place in range(vertices)])
        encoder.exactly_one([encoder.variable(vertex, one) for vertex in range(vertices)])
        neighbours = sorted({sum(edge) - one for edge in graph if one in edge})
        for place in range(vertices):
            following = (encoder.variable(other, (place + 1) % vertices) for other in neighbours)
            encoder.add(-encoder.variable(one, place), *following)
    return encoder.clauses


def mutilated_board(_: random.Random, side: int) -> Clauses:
    """Dominoes are to cover a board that lacks two opposite corners."""
    encoder, squares = Encoder(), list(itertools.product(range(side), repeat=2))[1:-1]
    for row, column in squares:
        beside = [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]
        encoder.exactly_one(encoder.variable(*sorted([(row, column), other])) for other in beside if other in squares)
    return encoder.clauses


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


def steiner_triples(_: random.Random, points: int) -> Clauses:
    encoder = Encoder()
    for pair in itertools.combinations(range(points), 2):
        encoder.exactly_one(encoder.variable(*sorted([*pair, third])) for third in range(points) if third not in pair)
    return encoder.clauses


def life_predecessor(source: random.Random, side: int) -> Clauses:
    """A board whose next generation in Conway's game is a random one."""
    encoder = Encoder()
    for row, column in itertools.product(range(side), repeat=2):
        block = [encoder.variable(row + down, column + right) for down in range(3) for right in range(3)]
        centre, lives = block.pop(4), source.random() < 0.4
        for count in (1, 2, 4) if lives else (2, 3):
            for chosen in itertools.combinations(block, count):
                dead, alive = [cell for cell in block if cell not in chosen], [-cell for cell in chosen]
                # A cell that lives had two neighbours and itself, or three. One that does not had neither.
                forbidden = {1: dead, 2: [*alive, *dead, centre if lives else -centre], 3: [*alive, *dead], 4: alive}
                encoder.add(*forbidden[count])
    return encoder.clauses


def rectangle_free(_: random.Random, rows: int, columns: int, colours: int) -> Clauses:
    """A colouring of a grid in which no rectangle has four corners of one colour."""
    encoder = Encoder()
    for cell in itertools.product(range(rows), range(columns)):
        encoder.add(*(encoder.variable(*cell, colour) for colour in range(colours)))
    for sides in itertools.product(itertools.combinations(range(rows), 2), itertools.combinations(range(columns), 2)):
        for colour in range(colours):
            encoder.add(*(-encoder.variable(*corner, colour) for corner in itertools.product(*sides)))
    return encoder.clauses


def noisy_parity(source: random.Random, bits: int, samples: int, errors: int) -> Clauses:
    """A secret must explain all but a few of the parities of random subsets of its bits."""
    encoder, secret = Encoder(), [source.random() < 0.5 for _ in range(bits)]
    is_wrong = [encoder.variable() for _ in range(samples)]
    for sample, parity in enumerate(is_wrong):
        subset = [bit for bit in range(bits) if source.random() < 0.5]
        for bit in subset:
            parity = encoder.gate(lambda count: count == 1, parity, encoder.variable(bit))
        encoder.add(parity if (sum(secret[bit] for bit in subset) + (sample < errors)) % 2 else -parity)
    encoder.at_most(errors, is_wrong)
    return encoder.clauses


def binary_constraints(source: random.Random, n: int, values: int, constraints: int) -> Clauses:
    """Each constraint forbids a quarter of the pairs of values of two variables. A hidden solution is spared."""
    encoder, hidden = Encoder(), [source.randrange(values) for _ in range(n)]
    for variable in range(n):
        encoder.exactly_one(encoder.variable(variable, value) for value in range(values))
    for one, other in random_edges(source, n, constraints):
        pairs = [pair for pair in itertools.product(range(values), repeat=2) if pair != (hidden[one], hidden[other])]
        for first, second in source.sample(pairs, values * values // 4):
            encoder.add(-encoder.variable(one, first), -encoder.variable(other, second))
    return encoder.clauses


FAMILIES: dict[str, Family] = {
    "exact cover, n = 600": partial(exact_cover, n=600, ratio=0.58, k=5),
    "vertex cover, 70 vertices": partial(vertex_cover, vertices=70, edges=300, size=44),
    "subset sum, 20 numbers": partial(subset_sum, n=20),
    "Golomb ruler, 8 marks": partial(golomb_ruler, marks=8, length=33),
    "Hamiltonian cycle, 36 vertices": partial(hamiltonian_cycle, vertices=36, edges=24),
    "mutilated board, side 10": partial(mutilated_board, side=10),
    "communities, n = 400": partial(communities, n=400, ratio=4.35, size=100),
    "communities, n = 10,000": partial(communities, n=10_000, ratio=4.0, size=500),
    "banded, n = 3,000": partial(banded, n=3000, ratio=4.2, width=70),
    "Steiner triples, 25 points": partial(steiner_triples, points=25),
    "life predecessor, side 18": partial(life_predecessor, side=18),
    "rectangle-free, 10 by 10": partial(rectangle_free, rows=10, columns=10, colours=3),
    "noisy parity, 18 bits": partial(noisy_parity, bits=18, samples=36, errors=3),
    "binary constraints, n = 35": partial(binary_constraints, n=35, values=17, constraints=345),
}
