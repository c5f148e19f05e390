"""Encodings of puzzles, designs and plans."""

from __future__ import annotations

import itertools
import random

from bench.families.encoder import Clauses, Encoder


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


def golomb_ruler(_: random.Random, marks: int, length: int) -> Clauses:
    encoder = Encoder()
    marked = [encoder.variable() for _ in range(length + 1)]
    for distance in range(1, length):
        pairs = zip(marked, marked[distance:], strict=False)
        encoder.at_most_one([encoder.gate(lambda count: count == 2, *pair) for pair in pairs])
    encoder.at_most(length + 1 - marks, [-mark for mark in marked])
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


def rectangle_free(_: random.Random, rows: int, columns: int, colours: int) -> Clauses:
    """A colouring of a grid in which no rectangle has four corners of one colour."""
    encoder = Encoder()
    for cell in itertools.product(range(rows), range(columns)):
        encoder.add(*(encoder.variable(*cell, colour) for colour in range(colours)))
    for sides in itertools.product(itertools.combinations(range(rows), 2), itertools.combinations(range(columns), 2)):
        for colour in range(colours):
            encoder.add(*(-encoder.variable(*corner, colour) for corner in itertools.product(*sides)))
    return encoder.clauses


def social_golfers(_: random.Random, groups: int, size: int, weeks: int) -> Clauses:
    """No two golfers share a group twice."""
    encoder, golfers = Encoder(), range(groups * size)
    for week in range(weeks):
        for golfer in golfers:
            encoder.exactly_one(encoder.variable(golfer, week, group) for group in range(groups))
        for group in range(groups):
            encoder.at_most(size, [encoder.variable(golfer, week, group) for golfer in golfers])
    for pair in itertools.combinations(golfers, 2):
        meetings = [encoder.variable() for _ in range(weeks)]
        encoder.at_most_one(meetings)
        for week, group in itertools.product(range(weeks), range(groups)):
            encoder.add(*(-encoder.variable(golfer, week, group) for golfer in pair), meetings[week])
    return encoder.clauses


def covering_array(_: random.Random, rows: int, columns: int, strength: int) -> Clauses:
    """Every choice of `strength` columns shows every pattern of bits in some row."""
    encoder = Encoder()
    for chosen in itertools.combinations(range(columns), strength):
        for signs in itertools.product((1, -1), repeat=strength):
            shows = [encoder.variable() for _ in range(rows)]
            encoder.add(*shows)
            for row, (column, sign) in itertools.product(range(rows), zip(chosen, signs, strict=True)):
                encoder.add(-shows[row], sign * encoder.variable(row, column))
    return encoder.clauses


def pancakes(source: random.Random, n: int, moves: int) -> Clauses:
    """A plan that sorts a stack by turning over some of its top."""
    encoder, stack = Encoder(), source.sample(range(n), n)
    for place, cake in itertools.product(range(n), repeat=2):
        encoder.add(encoder.variable(0, place, cake) * (1 if stack[place] == cake else -1))
        encoder.add(encoder.variable(moves, place, cake) * (1 if place == cake else -1))
    for move in range(moves):
        encoder.exactly_one(encoder.variable(move, top) for top in range(n))
        for top, place, cake in itertools.product(range(n), repeat=3):
            old = encoder.variable(move, place, cake)
            new = encoder.variable(move + 1, top - place if place <= top else place, cake)
            encoder.add(-encoder.variable(move, top), -old, new)
            encoder.add(-encoder.variable(move, top), old, -new)
    return encoder.clauses


def job_shop(source: random.Random, jobs: int, machines: int, deadline: int) -> Clauses:
    """Each job visits the machines in its own order. A variable says that a visit starts at some time or later."""
    encoder = Encoder()
    lengths = {visit: source.randint(1, 9) for visit in itertools.product(range(jobs), range(machines))}

    def precede(first: tuple[int, int], second: tuple[int, int], *unless: int) -> None:
        for time in range(deadline - lengths[first] + 1):
            encoder.add(*unless, -encoder.variable(first, time), encoder.variable(second, time + lengths[first]))

    for visit, length in lengths.items():
        encoder.add(encoder.variable(visit, 0))
        encoder.add(-encoder.variable(visit, deadline - length + 1))
        encoder.clauses += [[encoder.variable(visit, t), -encoder.variable(visit, t + 1)] for t in range(deadline)]
    for job in range(jobs):
        for machine, following in itertools.pairwise(source.sample(range(machines), machines)):
            precede((job, machine), (job, following))
    for (one, other), machine in itertools.product(itertools.combinations(range(jobs), 2), range(machines)):
        precede((one, machine), (other, machine), swapped := encoder.variable())
        precede((other, machine), (one, machine), -swapped)
    return encoder.clauses


def edge_matching(source: random.Random, side: int, colours: int) -> Clauses:
    """Square tiles with coloured edges were cut from a torus, and must go back on it. They do not turn."""
    encoder, squares = Encoder(), list(itertools.product(range(side), repeat=2))

    def edges(row: int, column: int) -> list[tuple[str, int, int]]:
        below, right = (row + 1) % side, (column + 1) % side
        return [("top", row, column), ("top", below, column), ("left", row, column), ("left", row, right)]

    painted = {edge: source.randrange(colours) for square in squares for edge in edges(*square)}
    for edge in painted:
        encoder.exactly_one(encoder.variable(edge, colour) for colour in range(colours))
    for square, tile in itertools.product(squares, source.sample(squares, len(squares))):
        for edge, own in zip(edges(*square), edges(*tile), strict=True):
            encoder.add(-encoder.variable(tile, square), encoder.variable(edge, painted[own]))
    for one in squares:
        encoder.exactly_one(encoder.variable(one, square) for square in squares)
        encoder.exactly_one(encoder.variable(tile, one) for tile in squares)
    return encoder.clauses


def no_three_in_line(_: random.Random, side: int) -> Clauses:
    """Two points in each row of a grid."""
    encoder = Encoder()
    for row, spared in itertools.product(range(side), repeat=2):
        encoder.add(*(encoder.variable(row, column) for column in range(side) if column != spared))
    for a, b, c in itertools.combinations(itertools.product(range(side), repeat=2), 3):
        if (b[0] - a[0]) * (c[1] - a[1]) == (b[1] - a[1]) * (c[0] - a[0]):
            encoder.add(*(-encoder.variable(*point) for point in (a, b, c)))
    return encoder.clauses


def schur(_: random.Random, n: int, colours: int) -> Clauses:
    """Colours for 1 to n, such that no a, b and a + b have the same."""
    encoder = Encoder()
    for number in range(1, n + 1):
        encoder.add(*(encoder.variable(number, colour) for colour in range(colours)))
    for a, b in itertools.combinations_with_replacement(range(1, n), 2):
        if a + b <= n:
            for colour in range(colours):
                encoder.add(*(-encoder.variable(number, colour) for number in sorted({a, b, a + b})))
    return encoder.clauses


def pythagorean_triples(_: random.Random, n: int) -> Clauses:
    """Two colours for 1 to n, such that the sides of no right triangle have the same."""
    encoder, roots = Encoder(), {number * number: number for number in range(1, n + 1)}
    for one, other in itertools.combinations(roots, 2):
        if one + other in roots:
            sides = [encoder.variable(roots[square]) for square in (one, other, one + other)]
            encoder.clauses += [sides, [-side for side in sides]]
    return encoder.clauses
