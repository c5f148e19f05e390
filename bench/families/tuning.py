"""Families that were among those on which the schedule's constants were chosen."""

from __future__ import annotations

from functools import partial

from bench.families import circuits, drawn, graphs, puzzles
from bench.families.encoder import Family

FAMILIES: dict[str, Family] = {
    "planted, balanced, n = 350": partial(drawn.planted, n=350, ratio=4.3, weights=(1.16 / 6, 0.68 / 6, 0.08)),
    "planted, deceptive, n = 400": partial(drawn.planted, n=400, ratio=5.5, weights=(0.3, 0.09, 0.027)),
    "regular, k = 3, n = 240": partial(drawn.regular, k=3, n=240, copies=6),
    "regular, k = 5, n = 70": partial(drawn.regular, k=5, n=70, copies=54),
    "power law, n = 350": partial(drawn.power_law, n=350, ratio=4.2),
    "power law, n = 20,000": partial(drawn.power_law, n=20_000, ratio=3.7),
    "biased signs, n = 300": partial(drawn.biased, n=300, ratio=5.6),
    "biased signs, n = 20,000": partial(drawn.biased, n=20_000, ratio=4.8),
    "not all equal, n = 300": partial(drawn.not_all_equal, n=300, ratio=2.2),
    "4-colouring, 130 vertices": partial(graphs.colouring, vertices=130, edges=560, colours=4),
    "van der Waerden 3, 11, 114": partial(puzzles.van_der_waerden, false_run=3, true_run=11, n=114),
    "van der Waerden 4, 6, 73": partial(puzzles.van_der_waerden, false_run=4, true_run=6, n=73),
    "van der Waerden 5, 5, 178": partial(puzzles.van_der_waerden, false_run=5, true_run=5, n=178),
    "40 queens": partial(puzzles.queens, n=40),
    "factoring, 30 bits": partial(circuits.factoring, number=24_671 * 30_011),
    "sudoku, 25 by 25": partial(puzzles.sudoku, box=5, given=0.4),
    "Costas array, n = 15": partial(puzzles.costas_array, n=15),
    "exact cover, n = 600": partial(drawn.exact_cover, n=600, ratio=0.58, k=5),
    "vertex cover, 70 vertices": partial(graphs.vertex_cover, vertices=70, edges=300, size=44),
    "subset sum, 20 numbers": partial(circuits.subset_sum, n=20),
    "Golomb ruler, 8 marks": partial(puzzles.golomb_ruler, marks=8, length=33),
    "Hamiltonian cycle, 28 vertices": partial(graphs.hamiltonian_cycle, vertices=28, edges=24),
    "mutilated board, side 10": partial(puzzles.mutilated_board, side=10),
    "communities, n = 400": partial(drawn.communities, n=400, ratio=4.35, size=100),
    "communities, n = 10,000": partial(drawn.communities, n=10_000, ratio=4.0, size=500),
    "banded, n = 3,000": partial(drawn.banded, n=3000, ratio=4.2, width=70),
    "Steiner triples, 25 points": partial(puzzles.steiner_triples, points=25),
    "life predecessor, side 18": partial(circuits.life_predecessor, side=18),
    "rectangle-free, 10 by 10": partial(puzzles.rectangle_free, rows=10, columns=10, colours=3),
    "noisy parity, 18 bits": partial(circuits.noisy_parity, bits=18, samples=36, errors=3),
    "binary constraints, n = 35": partial(graphs.binary_constraints, n=35, values=17, constraints=345),
    "geometric, n = 1,500": partial(drawn.geometric, n=1500, ratio=4.2, radius=0.1),
    "geometric, n = 12,000": partial(drawn.geometric, n=12_000, ratio=3.95, radius=0.05),
    "mixed lengths, n = 180": partial(drawn.mixed_lengths, n=180, ratio=14),
    "social golfers 5, 3, 6": partial(puzzles.social_golfers, groups=5, size=3, weeks=6),
    "social golfers 3, 3, 5": partial(puzzles.social_golfers, groups=3, size=3, weeks=5),
    "covering array, 12 by 8": partial(puzzles.covering_array, rows=12, columns=8, strength=3),
    "commuting product, 9 bits": partial(circuits.commuting_product, bits=9),
    "shift register, 40 bits": partial(circuits.shift_register, bits=40),
    "sorting network, 5 wires": partial(circuits.sorting_network, wires=5, comparators=6),
    "10 pancakes": partial(puzzles.pancakes, n=10, moves=7),
    "job shop, 14 by 10": partial(puzzles.job_shop, jobs=14, machines=10, deadline=98),
    "subgraph, 12 in 40": partial(graphs.subgraph, small=(12, 40), large=(40, 280)),
    "edge matching, side 5": partial(puzzles.edge_matching, side=5, colours=4),
    "max cut, 40 vertices": partial(graphs.max_cut, vertices=40, edges=130, uncut=38),
    "frequencies, 300 stations": partial(graphs.frequencies, stations=300, links=1600, channels=10),
    "graceful wheel, 14 spokes": partial(graphs.graceful_wheel, spokes=14),
    "no three in line, side 14": partial(puzzles.no_three_in_line, side=14),
}
