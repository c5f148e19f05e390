"""Resolution, PPZ and PPSZ."""

import collections
import itertools
import math
import random
import statistics

import cnfgen
import networkx
import pytest
from support import (
    MIXED,
    all_models,
    assert_rate,
    hard,
    random_clauses,
    satisfies,
    triples,
)

import pyksat


def naive_closure(formula, width):
    """Every resolvent first, and subsumption only at the end. A clause is a bit set, with literal l at bit n + l."""
    n = formula.variables
    literals = range(-n, n + 1)
    proper = [set(clause) for clause in formula if not any(-literal in clause for literal in clause)]
    clauses = {sum(1 << n + literal for literal in clause) for clause in proper}
    waiting, done = list(clauses), []
    while waiting:
        first = waiting.pop()
        negated = sum(1 << n - literal for literal in literals if first >> n + literal & 1)
        for second in done:
            if (clash := negated & second).bit_count() == 1:
                resolvent = (first | second) ^ clash ^ (1 << 2 * n) // clash
                if resolvent.bit_count() <= width and resolvent not in clauses:
                    clauses.add(resolvent)
                    waiting.append(resolvent)
        done.append(first)
    least = [clause for clause in clauses if not any(other & clause == other != clause for other in clauses)]
    return [[literal for literal in literals if clause >> n + literal & 1] for clause in least]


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
    assert (cut.width, cut.closure_complete) == (3, False)
    whole = pyksat.ppsz([*triples(2), [7, 8, 9], [-7, 10, 11]], width=5).guarantee
    assert (whole.closure_complete, whole.base) == (True, pytest.approx(2 ** (1 - 31 / 70)))


def test_the_error_target_uses_the_bound_of_the_closure():
    # Narrow resolution soon ends on a parity argument over a graph, and does not refute it.
    formula, proven = list(cnfgen.TseitinFormula(networkx.random_regular_graph(3, 40, seed=1))), 2 ** (-37 / 60 * 60)
    result = pyksat.ppsz(formula, width=4, error=math.exp(-4.5 * proven), seed=1)
    assert (result.reason, result.stats.tries, result.guarantee.closure_complete) == ("error-bound", 5, True)
    assert 2**result.guarantee.log2_success_per_try == pytest.approx(proven, rel=1e-6, abs=0)


def test_an_easy_formula_does_not_wait_for_its_closure():
    easy = pyksat.generate("planted", variables=100, ratio=3.5, seed=1)
    result = pyksat.ppsz(easy, width=9, budget=10**9, seed=1)
    assert satisfies(result.model, easy)
    assert (result.stats.tries, result.stats.early_tries > 0, result.stats.resolvents < 50_000) == (0, True, True)
    assert (result.guarantee.miss_probability, result.guarantee.closure_complete) == (1, False)
    assert pyksat.ppsz(hard(30), width=9, budget=10**9, derandomize=True).stats.resolvents < 50_000


def test_early_tries_are_neither_counted_nor_estimated():
    options = {"width": 6, "budget": 30_000, "tries": 700, "seed": 1}
    result, report = pyksat.ppsz(hard(50), **options), pyksat.estimate("ppsz", hard(50), **options)
    assert (result.stats.tries, result.stats.early_tries, result.stats.resolvents) == (700, 700, 30_000)
    assert (report.stats.early_tries, report.guarantee) == (0, result.guarantee)


def exact_figures(clauses, n, models):
    """Under Modify, over all orders: the chance of success, and the least chance that a frozen variable is forced."""
    masks = [(sum(1 << lit - 1 for lit in c if lit > 0), sum(1 << -lit - 1 for lit in c if lit < 0)) for c in clauses]
    success, least = 0.0, 1.0
    for model in models:
        z = sum(1 << lit - 1 for lit in model if lit > 0)
        critical = collections.defaultdict(list)
        for positive, negative in masks:
            true = positive & z | negative & ~z
            if true.bit_count() == 1:
                critical[true].append((positive | negative) ^ true)
        # By the set of variables that come first, the chance of that set and of right guesses for it.
        reach, forcing = [1.0] + [0.0] * ((1 << n) - 1), [0.0] * n
        for before, variable in itertools.product(range(1 << n), range(n)):
            if not before >> variable & 1:
                forced = any(others & ~before == 0 for others in critical[1 << variable])
                reach[before | 1 << variable] += reach[before] / (n - before.bit_count()) / (2 - forced)
                forcing[variable] += forced / n / math.comb(n - 1, before.bit_count())
        success += reach[-1]
        least = min([least, *(forcing[at] for at in range(n) if len({other[at] for other in models}) == 1)])
    return success, least


@pytest.mark.parametrize(("k", "inner"), [(3, 1), (3, 2), (3, 3), (3, 4), (3, 5), (3, 6), (4, 2), (4, 3)])
def test_a_tree_forces_its_root_with_chance_q_at_its_width_and_no_lower(k, inner):
    clauses = [[node + 1, *(-(node * (k - 1) + child + 2) for child in range(k - 1))] for node in range(inner)]
    row, others = pyksat.bounds(width=k).ppsz_widths[inner - 1], range(2, inner * (k - 1) + 2)

    def root_forced(width):
        cuts = [{-lit for lit in clause} - {-1} for clause in pyksat.resolve(clauses, width=width) if 1 in clause]
        return statistics.fmean(
            statistics.fmean(any(cut <= set(first) for cut in cuts) for first in itertools.combinations(others, place))
            for place in range(len(others) + 1)
        )

    assert root_forced(row.resolution_width) == pytest.approx(row.Q)
    assert inner == 1 or root_forced(row.resolution_width - 1) < row.Q - 1e-6


def test_exact_forcing_and_success_are_at_least_the_printed_bounds():
    source, many = random.Random(5), 0
    for seed in range(240):
        k, n = source.choice([(3, 6), (3, 7), (3, 8), (4, 7)])
        count = int(n * source.uniform(0.7, 1.5) * (4.3 if k == 3 else 10))
        formula = pyksat.generate("planted", variables=n, width=k, clauses=count, seed=seed)
        width, models = source.randint(k, 7), all_models(formula)
        guarantee = pyksat.ppsz(formula, width=width, tries=1, seed=1).guarantee
        success, least = exact_figures(pyksat.resolve(formula, width=width).clauses, n, models)
        assert least >= 1 - math.log2(guarantee.base) - 1e-9
        assert success >= 2**guarantee.log2_success_per_try
        many += len(models) > 1
    assert 60 < many < 220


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


def test_the_model_is_that_of_the_first_successful_try():
    """So it has the distribution of a single try's model."""
    formula = pyksat.generate("uniform", variables=40, ratio=4.0, only="sat", seed=3)

    def counts(seeds, **options):
        results = (pyksat.ppz(formula, seed=seed, threads=1, **options) for seed in range(seeds))
        return collections.Counter(tuple(result.model) for result in results if result)

    whole, single = counts(1000), counts(8000, tries=1)
    assert single.total() > 200
    assert max(abs(whole[model] / whole.total() - single[model] / single.total()) for model in whole | single) < 0.08
