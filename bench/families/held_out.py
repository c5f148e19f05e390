"""Families that took no part in choosing the schedule. Their sizes were chosen by the times of the parts alone.

Whoever tunes on one of these lists it in `tuning` instead, and writes a new one.
"""

from __future__ import annotations

import itertools
import math
import random
from functools import partial

from bench.families.encoder import Clauses, Encoder, Family, random_edges, signed


def geometric(source: random.Random, n: int, ratio: float, radius: float) -> Clauses:
    """Variables are points of the unit square. A clause has three that are near a fourth."""
    points = {variable: (source.random(), source.random()) for variable in range(1, n + 1)}
    discs = [[other for other in points if math.dist(centre, points[other]) < radius] for centre in points.values()]
    return [signed(source, source.sample(disc, 3)) for disc in source.choices(discs, k=round(ratio * n))]


def mixed_lengths(source: random.Random, n: int, ratio: float) -> Clauses:
    """Lengths from 3 to 7 are equally likely."""
    return [signed(source, source.sample(range(1, n + 1), source.randint(3, 7))) for _ in range(round(ratio * n))]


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


def commuting_product(_: random.Random, bits: int) -> Clauses:
    """The low bits of a times b differ from those of b times a."""
    encoder = Encoder()

    def product(first: str, second: str) -> list[int]:
        total = [encoder.constant(False)] * bits
        for shift in range(bits):
            carry = encoder.constant(False)
            for place in range(shift, bits):
                factors = encoder.variable(first, shift), encoder.variable(second, place - shift)
                inputs = total[place], carry, encoder.gate(lambda count: count == 2, *factors)
                total[place] = encoder.gate(lambda count: count % 2 == 1, *inputs)
                carry = encoder.gate(lambda count: count >= 2, *inputs)
        return total

    pairs = zip(product("a", "b"), product("b", "a"), strict=True)
    encoder.add(*[encoder.gate(lambda count: count == 1, *pair) for pair in pairs])
    return encoder.clauses


def shift_register(source: random.Random, bits: int) -> Clauses:
    """Asks for the start of a register with nonlinear feedback, given a nonlinear function of each later state."""
    encoder = Encoder()
    cells, values = [encoder.variable() for _ in range(bits)], [source.random() < 0.5 for _ in range(bits)]
    one, other, third, plain, *voters = source.sample(range(1, bits), 7)
    for step in range(2 * bits):
        both = encoder.gate(lambda count: count == 2, cells[step + one], cells[step + other])
        cells.append(encoder.gate(lambda count: count % 2 == 1, cells[step], cells[step + third], both))
        values.append(values[step] ^ values[step + third] ^ (values[step + one] and values[step + other]))
        majority = encoder.gate(lambda count: count >= 2, *(cells[step + tap] for tap in voters))
        output = encoder.gate(lambda count: count % 2 == 1, majority, cells[step], cells[step + plain])
        is_true = (sum(values[step + tap] for tap in voters) >= 2) ^ values[step] ^ values[step + plain]
        encoder.add(output if is_true else -output)
    return encoder.clauses


def sorting_network(_: random.Random, wires: int, comparators: int) -> Clauses:
    """The comparators must sort every input of bits."""
    encoder, pairs = Encoder(), list(itertools.combinations(range(wires), 2))
    for step in range(comparators):
        encoder.exactly_one(encoder.variable(step, pair) for pair in pairs)
    for given in itertools.product((False, True), repeat=wires):
        inner = [[encoder.variable() for _ in given] for _ in range(comparators - 1)]
        states = [list(map(encoder.constant, given)), *inner, list(map(encoder.constant, sorted(given)))]
        for (step, (old, new)), pair in itertools.product(enumerate(itertools.pairwise(states)), pairs):
            unused, (low, high) = -encoder.variable(step, pair), pair
            # A 1 need only be carried forward: the sorted output has no room for one too many.
            encoder.add(unused, -old[low], -old[high], new[low])
            encoder.add(unused, -old[low], new[high])
            encoder.clauses += [[unused, -old[wire], new[wire]] for wire in range(wires) if wire != low]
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


def subgraph(source: random.Random, small: tuple[int, int], large: tuple[int, int]) -> Clauses:
    """Maps one random graph into another. Each is given by its numbers of vertices and edges."""
    encoder, targets, edges = Encoder(), range(large[0]), random_edges(source, *large)
    for vertex in range(small[0]):
        encoder.exactly_one(encoder.variable(vertex, target) for target in targets)
    for target in targets:
        encoder.at_most_one([encoder.variable(vertex, target) for vertex in range(small[0])])
    for edge, target in itertools.product(random_edges(source, *small), targets):
        neighbours = [sum(ends) - target for ends in edges if target in ends]
        for one, other in itertools.permutations(edge):
            encoder.add(-encoder.variable(one, target), *(encoder.variable(other, near) for near in neighbours))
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


def max_cut(source: random.Random, vertices: int, edges: int, uncut: int) -> Clauses:
    encoder = Encoder()
    sides = [encoder.variable() for _ in range(vertices)]
    graph = random_edges(source, vertices, edges)
    encoder.at_most(uncut, [encoder.gate(lambda count: count != 1, sides[one], sides[other]) for one, other in graph])
    return encoder.clauses


def frequencies(source: random.Random, stations: int, links: int, channels: int) -> Clauses:
    """The channels of two linked stations must be 1, 2 or 3 apart at least."""
    encoder = Encoder()
    for station in range(stations):
        encoder.add(*(encoder.variable(station, channel) for channel in range(channels)))
    for one, other in random_edges(source, stations, links):
        gap = source.randint(1, 3)
        for first, second in itertools.product(range(channels), repeat=2):
            if abs(first - second) < gap:
                encoder.add(-encoder.variable(one, first), -encoder.variable(other, second))
    return encoder.clauses


def graceful_wheel(_: random.Random, spokes: int) -> Clauses:
    """Labels the vertices of a wheel so that the differences along its edges are 1, 2, 3 and so on."""
    encoder, labels = Encoder(), range(2 * spokes + 1)
    edges = [(vertex, other) for vertex in range(spokes) for other in (spokes, (vertex + 1) % spokes)]
    for vertex in range(spokes + 1):
        encoder.exactly_one(encoder.variable(vertex, label) for label in labels)
    for label in labels:
        encoder.at_most_one([encoder.variable(vertex, label) for vertex in range(spokes + 1)])
        encoder.at_most_one([encoder.variable(edge, label) for edge in edges])
    for edge, first, second in itertools.product(edges, labels, labels):
        ends = encoder.variable(edge[0], first), encoder.variable(edge[1], second)
        encoder.add(-ends[0], -ends[1], encoder.variable(edge, abs(first - second)))
    return encoder.clauses


FAMILIES: dict[str, Family] = {
    "geometric, n = 1,500": partial(geometric, n=1500, ratio=4.2, radius=0.1),
    "geometric, n = 12,000": partial(geometric, n=12_000, ratio=3.95, radius=0.05),
    "mixed lengths, n = 180": partial(mixed_lengths, n=180, ratio=14),
    "social golfers 5, 3, 6": partial(social_golfers, groups=5, size=3, weeks=6),
    "social golfers 3, 3, 5": partial(social_golfers, groups=3, size=3, weeks=5),
    "covering array, 12 by 8": partial(covering_array, rows=12, columns=8, strength=3),
    "commuting product, 9 bits": partial(commuting_product, bits=9),
    "shift register, 40 bits": partial(shift_register, bits=40),
    "sorting network, 5 wires": partial(sorting_network, wires=5, comparators=6),
    "10 pancakes": partial(pancakes, n=10, moves=7),
    "job shop, 14 by 10": partial(job_shop, jobs=14, machines=10, deadline=98),
    "subgraph, 12 in 40": partial(subgraph, small=(12, 40), large=(40, 280)),
    "edge matching, side 5": partial(edge_matching, side=5, colours=4),
    "max cut, 40 vertices": partial(max_cut, vertices=40, edges=130, uncut=38),
    "frequencies, 300 stations": partial(frequencies, stations=300, links=1600, channels=10),
    "graceful wheel, 14 spokes": partial(graceful_wheel, spokes=14),
}
