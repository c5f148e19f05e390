"""Encodings of search problems from many fields."""

from __future__ import annotations

import itertools
import random
from collections.abc import Sequence

from bench.families.encoder import Clauses, Encoder, random_edges, signed


def _exactly(encoder: Encoder, count: int, literals: list[int]) -> None:
    for most, counted in (count, literals), (len(literals) - count, [-literal for literal in literals]):
        if most:
            encoder.at_most(most, counted)
        else:
            encoder.clauses += [[-literal] for literal in counted]


def hypergraph_colouring(source: random.Random, vertices: int, edges: int) -> Clauses:
    """Three colours, and no random triple has only one."""
    encoder = Encoder()
    for vertex in range(vertices):
        encoder.add(*(encoder.variable(vertex, colour) for colour in range(3)))
    for triple in (source.sample(range(vertices), 3) for _ in range(edges)):
        encoder.clauses += [[-encoder.variable(vertex, colour) for vertex in triple] for colour in range(3)]
    return encoder.clauses


def two_in_four(source: random.Random, n: int, ratio: float) -> Clauses:
    """Exactly two of each four random literals are true."""
    fours = (signed(source, source.sample(range(1, n + 1), 4)) for _ in range(round(ratio * n)))
    triples = [triple for four in fours for triple in itertools.combinations(four, 3)]
    return [[sign * literal for literal in triple] for triple in triples for sign in (1, -1)]


def local_function(source: random.Random, n: int, outputs: int) -> Clauses:
    """Inverts Goldreich's function: each output is a xor b xor c xor (d and e), of five random inputs."""
    secret, clauses = [source.randrange(2) for _ in range(n + 1)], []

    def value(bits: Sequence[int]) -> int:
        return bits[0] ^ bits[1] ^ bits[2] ^ (bits[3] & bits[4])

    for inputs in (source.sample(range(1, n + 1), 5) for _ in range(outputs)):
        for bits in itertools.product((0, 1), repeat=5):
            if value(bits) != value([secret[variable] for variable in inputs]):
                clauses.append([-variable if bit else variable for variable, bit in zip(inputs, bits, strict=True)])
    return clauses


def _before(encoder: Encoder, one: int, other: int) -> int:
    return encoder.variable(one, other) if one < other else -encoder.variable(other, one)


def tournament(_: random.Random, players: int, ranked: int) -> Clauses:
    """No `ranked` players can be put in a row so that each has beaten all later ones."""
    encoder = Encoder()
    for row in itertools.permutations(range(players), ranked):
        encoder.add(*(-_before(encoder, *pair) for pair in itertools.combinations(row, 2)))
    return encoder.clauses


def betweenness(source: random.Random, n: int, triples: int) -> Clauses:
    """An order in which the middle of each random triple is not between the other two."""
    encoder = Encoder()
    for a, b, c in itertools.combinations(range(n), 3):
        cycle = [_before(encoder, a, b), _before(encoder, b, c), _before(encoder, c, a)]
        encoder.clauses += [cycle, [-literal for literal in cycle]]
    for a, b, c in (source.sample(range(n), 3) for _ in range(triples)):
        encoder.add(_before(encoder, a, b), _before(encoder, b, c))
        encoder.add(_before(encoder, b, a), _before(encoder, c, b))
    return encoder.clauses


def discrepancy(_: random.Random, length: int) -> Clauses:
    """Signs such that no sum over the first multiples of a number is beyond 2 or -2."""
    encoder = Encoder()
    for step in range(1, length // 3 + 1):
        encoder.add(encoder.variable(step, 0, 0))
        for number, total, sign in itertools.product(range(step, length + 1, step), range(-2, 3), (1, -1)):
            reached = [encoder.variable(step, number, total + sign)] if abs(total + sign) <= 2 else []
            encoder.add(-encoder.variable(step, number - step, total), -sign * encoder.variable(number), *reached)
    return encoder.clauses


def ramsey(_: random.Random, vertices: int, clique: int, independent: int) -> Clauses:
    """A graph with no clique and no independent set of these sizes."""
    encoder = Encoder()
    for size, sign in (clique, -1), (independent, 1):
        for chosen in itertools.combinations(range(vertices), size):
            encoder.add(*(sign * encoder.variable(*edge) for edge in itertools.combinations(chosen, 2)))
    return encoder.clauses


def star_forests(source: random.Random, vertices: int, edges: int) -> Clauses:
    """Four colours for the edges of a random graph, such that no triangle and no path of three edges has only one."""
    encoder, graph = Encoder(), random_edges(source, vertices, edges)
    at = {vertex: [edge for edge in graph if vertex in edge] for vertex in range(vertices)}
    for middle in graph:
        encoder.add(*(encoder.variable(middle, colour) for colour in range(4)))
        for ends in itertools.product(at[middle[0]], at[middle[1]]):
            if middle not in ends:
                encoder.clauses += [
                    [-encoder.variable(edge, colour) for edge in (middle, *ends)] for colour in range(4)
                ]
    return encoder.clauses


def convex_polygon(_: random.Random, points: int, corners: int) -> Clauses:
    """Points from left to right, of which no `corners` are convex. A variable says that three turn left."""
    encoder = Encoder()
    for four in itertools.combinations(range(points), 4):
        turns = [encoder.variable(*triple) for triple in itertools.combinations(four, 3)]
        # These four turns change their sign once at most.
        for (a, b, c), sign in itertools.product(itertools.combinations(turns, 3), (1, -1)):
            encoder.add(sign * a, -sign * b, sign * c)
    for first, *inner, last in itertools.combinations(range(points), corners):
        for sides in itertools.product((1, -1), repeat=len(inner)):
            bends = []
            for side in 1, -1:
                chain = [first, *(point for point, own in zip(inner, sides, strict=True) if own == side), last]
                bends += [side * encoder.variable(*chain[at : at + 3]) for at in range(len(chain) - 2)]
            encoder.add(*bends)
    return encoder.clauses


def orthogonal_square(_: random.Random, n: int) -> Clauses:
    """A Latin square in which no two cells agree both in their own symbol and in that of their mirror image."""
    encoder, cells = Encoder(), list(itertools.product(range(n), repeat=2))
    for a, b in cells:
        encoder.exactly_one(encoder.variable(a, b, symbol) for symbol in range(n))
        encoder.exactly_one(encoder.variable(a, column, b) for column in range(n))
        encoder.exactly_one(encoder.variable(row, a, b) for row in range(n))
        pairs = [(encoder.variable(row, column, a), encoder.variable(column, row, b)) for row, column in cells]
        encoder.exactly_one([encoder.gate(lambda count: count == 2, *pair) for pair in pairs])
    return encoder.clauses


def tomography(source: random.Random, side: int) -> Clauses:
    """A random picture, given its sums along rows, columns and diagonals."""
    encoder, lines = Encoder(), dict[tuple[int, int], list[int]]()
    picture = set[int]()
    for row, column in itertools.product(range(side), repeat=2):
        picture.update(signed(source, [encoder.variable(row, column)]))
        for line in enumerate((row, column, row + column, row - column)):
            lines.setdefault(line, []).append(encoder.variable(row, column))
    for pixels in lines.values():
        _exactly(encoder, len(picture.intersection(pixels)), pixels)
    return encoder.clauses


def automaton(source: random.Random, states: int, words: int) -> Clauses:
    """An automaton that agrees with a hidden one on some random words of eight bits."""
    encoder = Encoder()
    moves = {move: source.randrange(states) for move in itertools.product(range(states), "01")}
    reached = {"": 0}
    encoder.add(encoder.variable("", 0))
    for word in (f"{number:08b}" for number in source.sample(range(256), words)):
        for prefix in (word[:end] for end in range(1, 9) if word[:end] not in reached):
            reached[prefix] = moves[reached[prefix[:-1]], prefix[-1]]
            for old, new in itertools.product(range(states), repeat=2):
                move = encoder.variable(old, prefix[-1], new)
                encoder.add(-encoder.variable(prefix[:-1], old), -move, encoder.variable(prefix, new))
        for state in range(states):
            encoder.add(-encoder.variable(word, state), encoder.variable(state) * (1 if reached[word] % 2 else -1))
    for move_from in moves:
        encoder.exactly_one(encoder.variable(*move_from, new) for new in range(states))
    return encoder.clauses


def matrix_cover(source: random.Random, side: int, rectangles: int) -> Clauses:
    """Rectangles of rows and columns that together cover just the ones of a random matrix."""
    encoder = Encoder()
    for row, column in itertools.product(range(side), repeat=2):
        pairs = [(encoder.variable("row", row, at), encoder.variable(column, at)) for at in range(rectangles)]
        if source.random() < 0.7:
            encoder.add(*[encoder.gate(lambda count: count == 2, *pair) for pair in pairs])
        else:
            encoder.clauses += [[-one, -other] for one, other in pairs]
    return encoder.clauses


def matrix_product(_: random.Random, products: int) -> Clauses:
    """Brent's equations modulo 2, for multiplying matrices of 2 by 2."""
    encoder = Encoder()
    for a, b, c in itertools.product(itertools.product(range(2), repeat=2), repeat=3):
        total = encoder.constant(a[1] == b[0] and c == (a[0], b[1]))
        for product in range(products):
            factors = (encoder.variable(product, *entry) for entry in enumerate((a, b, c)))
            total = encoder.gate(lambda count: count == 1, total, encoder.gate(lambda count: count == 3, *factors))
        encoder.add(-total)
    return encoder.clauses


def word_square(source: random.Random, side: int, letters: int, words: int) -> Clauses:
    """Each row and each column is a word of a random dictionary."""
    encoder, dictionary = Encoder(), [source.choices(range(letters), k=side) for _ in range(words)]
    for cell in itertools.product(range(side), repeat=2):
        encoder.exactly_one(encoder.variable(*cell, letter) for letter in range(letters))
    for line, is_row in itertools.product(range(side), (True, False)):
        chosen = [encoder.variable() for _ in dictionary]
        encoder.add(*chosen)
        for (own, word), place in itertools.product(zip(chosen, dictionary, strict=True), range(side)):
            encoder.add(-own, encoder.variable(*((line, place) if is_row else (place, line)), word[place]))
    return encoder.clauses


def peaceable_queens(_: random.Random, side: int, army: int) -> Clauses:
    """No white queen attacks a black one."""
    encoder, squares = Encoder(), list(itertools.product(range(side), repeat=2))
    for colour in 1, -1:
        for row, column in squares:
            for line in enumerate((row, column, row + column, row - column)):
                encoder.add(-encoder.variable(colour, row, column), colour * encoder.variable(*line))
        encoder.at_most(len(squares) - army, [-encoder.variable(colour, *square) for square in squares])
    return encoder.clauses
