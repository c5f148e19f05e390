"""The sample space, and derandomized PPSZ."""

import collections
import itertools
import random

import pytest
from support import (
    DATA,
    MIXED,
    all_models,
    dnf_learning,
    hard,
    outside_models,
    random_clauses,
    run,
    satisfies,
    small_formula,
)

import pyksat
from pyksat import Status


@pytest.mark.parametrize(
    ("n", "w", "bits"),
    [
        (1, 1, 2),
        (7, 1, 3),
        (7, 2, 2),
        (8, 2, 1),
        (8, 3, 2),
        (9, 3, 2),
        (12, 4, 1),
        (15, 4, 1),
        (16, 5, 1),
        (14, 6, 1),
        (3, 7, 2),
    ],
)
def test_the_space_is_exactly_w_wise_independent(n, w, bits):
    space = pyksat.SampleSpace(n, w, bits)
    members = [tuple(member) for member in space]
    assert len(set(members)) == len(members) == space.size <= (2 * (2 * n) ** (w // 2)) ** bits
    columns, w = list(zip(*members, strict=True)), min(w, n)
    for chosen in itertools.combinations(columns, w):
        counts = collections.Counter(zip(*chosen, strict=True))
        assert set(counts.values()) == {space.size >> (bits * w)}


def test_a_huge_space_is_lazy_and_its_first_members_differ_widely():
    space = pyksat.SampleSpace(200, 7, 8)
    assert space.size == 2**200
    members = [*itertools.islice(space, 6), space.places(space.size - 1)]
    assert all(sum(a != b for a, b in zip(*pair, strict=True)) > 180 for pair in itertools.combinations(members, 2))
    assert space.order(3) == sorted(range(1, 201), key=lambda variable: members[3][variable - 1])


@pytest.mark.filterwarnings("ignore:depth 2 needs")
@pytest.mark.parametrize("options", [{}, {"budget": 0}, {"budget": 0, "precision": 1}, {"depth": 2}], ids=str)
def test_derandomized_agrees_with_brute_force(options):
    source = random.Random(3)
    for _ in range(1000):
        formula = small_formula(source, source.choice([MIXED, (3,), (4, 5)]), 9)
        models, result = all_models(formula), pyksat.ppsz(formula, derandomize=True, **options)
        assert tuple(result.model) in models if models else result.status is Status.UNSATISFIABLE


def test_derandomized_solves_large_sparse_formulas():
    source = random.Random(4)
    for variables in range(100, 3000, 150):
        clauses = random_clauses(source, variables, int(variables * source.uniform(0.2, 2)), (3, 3, 3, 5))
        assert satisfies(pyksat.ppsz(clauses, derandomize=True).model, clauses)


def test_derandomized_refutes_a_formula_whose_every_order_is_cut():
    every_clause = [
        [sign * (at + 1) for at, sign in enumerate(signs)] for signs in itertools.product((1, -1), repeat=10)
    ]
    result = pyksat.ppsz(every_clause, derandomize=True, budget=0, guesses=3, precision=1)
    assert (result.status, result.reason, result.stats.orders) == (Status.UNKNOWN, "space-exhausted", 1024)
    assert "if_one_model" not in result.guarantee
    assert pyksat.ppsz(every_clause, derandomize=True, budget=0).status is Status.UNSATISFIABLE


def test_the_papers_loop_alone_finds_a_unique_model():
    for seed in range(20):
        formula = pyksat.generate("unique", variables=16, seed=seed)
        t = pyksat.ppsz(formula, derandomize=True, budget=0).stats.t
        result = pyksat.ppsz(formula, derandomize=True, budget=0, guesses=t)
        assert (t, [result.model]) == (11, outside_models(formula, 2))


def test_derandomized_reports_its_parameters():
    stats = pyksat.ppsz(hard(50), derandomize=True, precision=4).stats
    assert (stats.w, stats.L, stats["lambda"], stats.t) == (3, 4, pytest.approx(0.283813, abs=1e-6), 72)
    assert (stats.log2_space_size, stats.orders >= 1) == (4 * (1 + 7), True)


@pytest.mark.parametrize(("name", "guesses", "precision"), [("one-clause.cnf", 1, 1), ("star.cnf", 3, 2)])
def test_guesses_that_satisfy_every_clause_are_accepted(name, guesses, precision):
    result = pyksat.ppsz(DATA / "reports" / name, derandomize=True, guesses=guesses, precision=precision)
    assert (result.status, result.stats.search_line, result.stats.probes) == (Status.SATISFIABLE, "paper", 0)


def test_it_says_which_line_answered_and_counts_probes_apart():
    first = pyksat.ppsz(hard(70), derandomize=True, budget=0).stats
    assert (first.answered_by, first.search_line, first.orders) == ("search", "paper", 1)
    assert (first.probes > 0, first.lane_nodes > first.nodes / 2) == (True, True)
    assert pyksat.ppsz(hard(40), derandomize=True, width=9, budget=10**9).stats.search_line == "unlimited"
    formulas = (pyksat.generate("planted", variables=200, ratio=3.6, hide=True, seed=seed) for seed in range(30))
    assert any(pyksat.ppsz(formula, derandomize=True).stats.search_line == "probe" for formula in formulas)


@pytest.mark.parametrize("seed", range(4))
def test_a_tree_that_is_stuck_below_a_bad_guess_does_not_stall_the_run(seed):
    one, two = (pyksat.ppsz(dnf_learning(seed), derandomize=True, threads=threads, timeout=60) for threads in (1, 2))
    assert (one.status, one.stats.search_line, one.stats.nodes < 500_000) == (Status.SATISFIABLE, "tries", True)
    assert (one.model, one.stats.side_tries) == (two.model, two.stats.side_tries)


def test_a_tree_that_will_soon_end_loses_no_work_to_tries():
    assert pyksat.ppsz(hard(60), derandomize=True).stats.side_tries == 0


def test_depth_takes_the_smaller_width_or_warns():
    formula = [[1, 2, 3], [-1, 4, 5], [-4, 6, 7], [-2, -6, 8]]
    guarantee = pyksat.ppsz(formula, derandomize=True, depth=2).guarantee
    assert (guarantee.width, guarantee.if_one_model.depth) == (5, 2)
    done = run("ppsz --derandomize --depth 2 --budget 10", stdin=hard(30).to_dimacs().encode())
    assert "depth 2 needs a closure of width 5, so this run falls back to depth 1" in done.stderr
    assert ("no gain over 2^n at n = 60" in done.stdout, "guess strings" in done.stdout) == (True, False)
    large = pyksat.generate("uniform", variables=600, ratio=1, seed=1).to_dimacs().encode()
    assert "guess strings" in run("ppsz --derandomize", stdin=large).stdout
