"""Encodings of problems on graphs."""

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


def vertex_cover(source: random.Random, vertices: int, edges: int, size: int) -> Clauses:
    encoder = Encoder()
    chosen = [encoder.variable() for _ in range(vertices)]
    encoder.clauses += [[chosen[one], chosen[other]] for one, other in random_edges(source, vertices, edges)]
    encoder.at_most(size, chosen)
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
