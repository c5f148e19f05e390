"""Resolution, PPZ, PPSZ, the sample space and derandomization."""

import collections
import itertools
import random

import pytest
from support import all_models, assert_rate, hard, outside_models, random_clauses, satisfies, small_formula, triples

import pyksat
from pyksat import Status

MIXED = (1, *[2] * 4, *[3] * 16, 4, 4, 4, 5)


def naive_closure(formula, width):
    """Every resolvent first, and subsumption only at the end."""
    clauses = {frozenset(clause) for clause in formula if not any(-literal in clause for literal in clause)}
    waiting = list(clauses)
    while waiting:
        first = waiting.pop()
        negated = {-literal for literal in first}
        for second in list(clauses):
            if len(clash := negated & second) == 1:
                resolvent = (first | second) - clash - {-min(clash)}
                if len(resolvent) <= width and resolvent not in clauses:
                    clauses.add(resolvent)
                    waiting.append(resolvent)
    return {clause for clause in clauses if not any(other < clause for other in clauses)}


def test_the_closure_equals_a_naive_one():
    source = random.Random(1)
    for _ in range(2000):
        variables, width = source.randint(2, 7), source.randint(1, 5)
        formula = pyksat.Formula(random_clauses(source, variables, source.randint(1, 14), MIXED), variables=variables)
        closure = pyksat.resolve(formula, width=width)
        assert sorted(map(sorted, closure)) == sorted(map(sorted, naive_closure(formula, width)))
        assert (closure.complete, closure.width_reached, all_models(closure)) == (True, width, all_models(formula))


def test_a_closure_cut_short_is_sound_and_says_how_far_it_got():
    source, cut = random.Random(2), 0
    for _ in range(300):
        formula = pyksat.Formula(random_clauses(source, 9, 20), variables=9)
        closure = pyksat.resolve(formula, width=5, budget=(budget := source.randint(0, 60)))
        assert (closure.resolvents <= budget, all_models(closure)) == (True, all_models(formula))
        if closure.width_reached:
            kept = [set(clause) for clause in closure]
            promised = pyksat.resolve(formula, width=closure.width_reached)
            assert all(any(short <= set(clause) for short in kept) for clause in promised)
        cut += not closure.complete
    assert cut > 100


def test_the_time_limit_reaches_inside_the_closure():
    closure = pyksat.resolve(hard(50), width=12, budget=10**9, timeout=0.3)
    assert (closure.complete, closure.resolvents > 0) == (False, True)
    assert pyksat.ppsz(hard(50), width=12, budget=10**9, timeout=0.3).reason == "timeout"


def test_the_guarantee_is_for_the_width_reached():
    cut = pyksat.ppsz(hard(50), width=9, budget=2000, tries=1).guarantee
    assert (cut.width, cut.closure_complete, cut.if_one_model.depth) == (3, False, 1)
    whole = pyksat.ppsz([*triples(2), [7, 8, 9], [-7, 10, 11]], width=9).guarantee
    assert (whole.closure_complete, whole.base) == (True, pytest.approx(1.587401))
    assert whole.if_one_model.base == pytest.approx(2 ** (1 - 0.442857))


@pytest.mark.parametrize("propagate", [True, False])
def test_triples_succeed_at_exactly_four_to_the_minus_b(propagate):
    report = pyksat.estimate("ppz", triples(4), tries=400_000, seed=1, propagate=propagate)
    assert_rate(report, 4**-4)
    assert report.proven == pytest.approx(4**-4)


def proposition_one(formula, eager):
    """The mean over all orders of the sum, over all models, of 2^-(guessed variables)."""

    def units(true):
        left = ([literal for literal in clause if -literal not in true] for clause in clauses)
        return {clause[0] for clause in left if len(clause) == 1}

    def guesses(order, model):
        true, count = set(), 0
        for literal in (model[variable] for variable in order):
            count += literal not in true | units(true)
            true.add(literal)
            while eager and not units(true) <= true:
                true |= units(true)
        return count

    clauses, orders = formula.clauses, list(itertools.permutations(range(formula.variables)))
    return sum(2 ** -guesses(order, model) for model in all_models(formula) for order in orders) / len(orders)


@pytest.mark.parametrize("seed", range(8))
def test_success_rates_match_proposition_one(seed):
    source = random.Random(seed)
    clauses = [clause for clause in random_clauses(source, 5, 22, (2, 3, 3, 3, 3, 4, 5)) if max(clause) > 0]
    formula = pyksat.Formula(clauses)
    for propagate in (False, True):
        report = pyksat.estimate("ppz", formula, tries=200_000, seed=seed, propagate=propagate)
        assert_rate(report, proposition_one(formula, propagate))
    report = pyksat.estimate("ppsz", formula, width=2, tries=200_000, seed=seed)
    closure = pyksat.resolve(formula, width=2)
    if min(map(len, closure)) > 1:
        assert_rate(report, proposition_one(closure, True))
    assert report.interval[1] >= proposition_one(formula, True) * 0.99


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
