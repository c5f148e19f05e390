"""Encodings of puzzles and of combinatorial problems."""

from __future__ import annotations

import itertools
import random

from bench.families.encoder import Clauses, Encoder, random_edges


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
