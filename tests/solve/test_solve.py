"""`probsat`, `lookahead`, `solve` and `models`, against MiniSat."""

import gc
import itertools
import json
import random
import statistics

import pytest
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from support import (
    DATA,
    all_models,
    dnf_learning,
    each,
    hard,
    outside_models,
    proof_holds,
    random_clauses,
    run,
    satisfies,
    small_formula,
    tseitin,
)

import pyksat
from pyksat import Status, _core

DECIDERS = {"lookahead": pyksat.lookahead, "solve": pyksat.solve}


@each(DECIDERS)
def test_agrees_with_minisat_near_the_threshold(solver):
    source, satisfiable = random.Random(1), 0
    shapes = [
        ((3,), 4.3, 90),
        ((2, 3, 3, 3), 2.8, 300),
        ((4,), 9.9, 35),
        ((5,), 21, 22),
        ((2, 3, 5, 9), 3, 160),
        ((2,), 1.1, 400),
    ]
    for seed in range(1000):
        lengths, ratio, most = source.choice(shapes)
        variables = source.randint(5, most)
        formula = pyksat.Formula(
            random_clauses(source, variables, int(ratio * variables), lengths), variables=variables
        )
        result = solver(formula, seed=seed, threads=1 + seed % 3)
        if outside_models(formula, 1):
            assert satisfies(result.model, formula)
            satisfiable += 1
        else:
            assert result.status is Status.UNSATISFIABLE
    assert 300 < satisfiable < 800


@each(DECIDERS)
def test_all_models_under_assumptions(solver):
    source = random.Random(2)
    for seed in range(1000):
        formula, found = small_formula(source, (1, *[2, 3, 3, 3, 4, 5] * 5), 9), []
        (assume,) = random_clauses(source, formula.variables, 1, (0, 0, 1, 2))
        result = solver(formula, assume=assume, models=0, on_model=found.append, seed=seed, threads=1 + seed % 3)
        expected = sorted(model for model in all_models(formula) if set(assume) <= set(model))
        assert sorted(tuple(each.model) for each in found) == expected
        assert (result.stats.models, result.stats.all_models) == (len(expected), True)
        assert result.status is (Status.SATISFIABLE if expected else Status.UNSATISFIABLE)


@pytest.mark.parametrize("level", _core.simd_levels())
def test_subtrees_in_lanes_agree_with_minisat(level, monkeypatch):
    monkeypatch.setenv("PYKSAT_SIMD", level)
    source, in_lanes, satisfiable = random.Random(level), 0, 0
    for seed in range(700):
        lengths, n, ratio = [((3,), 110, 4.3), ((4,), 36, 10.1), ((5,), 23, 21.6), ((3, 4, 5, 6, 9), 52, 11.5)][
            seed % 4
        ]
        formula, found = pyksat.Formula(random_clauses(source, n, int(ratio * n), lengths), variables=n), []
        expected = outside_models(formula, 200 if seed % 3 else 1)
        wanted = 0 if seed % 3 and len(expected) < 200 else 1
        result = pyksat.lookahead(formula, models=wanted, on_model=found.append, threads=1 + seed % 2)
        assert result.status is (Status.SATISFIABLE if expected else Status.UNSATISFIABLE)
        assert wanted or sorted(each.model for each in found) == sorted(expected)
        in_lanes += result.stats.lane_nodes > 0
        satisfiable += bool(expected)
    assert (in_lanes > 450, 150 < satisfiable < 550) == (True, True), (in_lanes, satisfiable)


def test_model_counts_equal_minisats():
    for seed in range(40):
        formula = pyksat.generate("planted", variables=40, ratio=5.5, seed=seed)
        assert sorted(pyksat.models(formula, threads=3)) == sorted(outside_models(formula, None))


def test_a_few_models_of_a_formula_too_large_for_the_tree():
    formula, found = pyksat.generate("uniform", variables=5000, ratio=3.9, seed=1), []
    result = pyksat.solve(formula, models=3, on_model=found.append, seed=1)
    assert (len({tuple(each.model) for each in found}), result.stats.all_models) == (3, False)


def test_the_iterator_is_lazy_and_does_not_hide_a_timeout():
    assert len(list(itertools.islice(pyksat.models(pyksat.Formula([[1, 2]], variables=200)), 5))) == 5
    with pytest.raises(TimeoutError):
        list(pyksat.models(hard(), timeout=0.2))
    with pytest.raises(pyksat.FormulaError):
        list(pyksat.models([[0]]))


@each(DECIDERS)
def test_2cnf_and_horn_formulas_need_no_search(solver):
    source, n = random.Random(3), 50_000
    cycle = [[-variable, variable % n + 1] for variable in range(1, n + 1)]
    horn = [[-abs(a), -abs(b), c] for a, b, c in random_clauses(source, n, 3 * n)]
    for clauses, status, by in [
        ([*cycle, [1, n // 2], [-7, -n]], Status.UNSATISFIABLE, "2-sat"),
        (random_clauses(source, n, n // 2, (2,)), Status.SATISFIABLE, "2-sat"),
        ([*horn, [1], [2]], Status.SATISFIABLE, "horn"),
    ]:
        result = solver(clauses)
        assert (result.status, result.stats.answered_by, result.stats.nodes) == (status, by, 0)


def test_lookahead_takes_more_variables_than_lanes():
    formula = pyksat.generate("uniform", variables=20_000, ratio=2.5, seed=1)
    assert satisfies(pyksat.lookahead(formula).model, formula)


@pytest.mark.parametrize("lengths", [(3,), (3,) * 40 + (5, 9)])
def test_variables_that_one_branch_leaves_out_come_back_in_the_other(lengths, tmp_path):
    source, refuted = random.Random(4), 0
    for seed in range(20):
        # Variable 41 chooses one of two small formulas. If true, it satisfies the clauses of 5,000 more variables.
        clauses = [[41, variable, variable + 1] for variable in range(42, 5042, 2)]
        for sign in (1, -1):
            first = 5042 if sign > 0 else 0
            for clause in random_clauses(source, 20, 105, lengths):
                clauses.append([41 * sign, *(literal + (first if literal > 0 else -first) for literal in clause)])
        formula = pyksat.Formula(clauses)
        result = pyksat.lookahead(formula, proof=tmp_path / "proof", threads=1 + seed % 3, timeout=20)
        if outside_models(formula, 1):
            assert satisfies(result.model, formula)
        else:
            assert result.status is Status.UNSATISFIABLE
            assert proof_holds(formula, (tmp_path / "proof").read_text())
            refuted += 1
    assert 0 < refuted < 20


def test_solve_says_which_part_answered():
    formulas = {
        "propagation": [[1], [-1]],
        "dpll": pyksat.generate("uniform", variables=10, ratio=12, seed=1),
        "lookahead": hard(120),
        "cadical": tseitin(random.Random(1), 120),
        "survey": pyksat.generate("uniform", variables=30_000, ratio=4.15, seed=1),
        "swarm": pyksat.generate("uniform", variables=300, width=5, ratio=19.5, seed=1),
        "probsat": pyksat.generate("uniform", variables=3000, ratio=4, seed=1),
    }
    assert [pyksat.solve(formula, seed=1, threads=1).stats.answered_by for formula in formulas.values()] == list(
        formulas
    )


@pytest.mark.parametrize("seed", range(6))
def test_a_few_long_clauses_do_not_stall_probsat(seed):
    formula = pyksat.Formula(dnf_learning(seed))
    results = [pyksat.probsat(formula, seed=walk, threads=1, timeout=20) for walk in range(1, 10)]
    assert {result.status for result in results} == {Status.SATISFIABLE}
    assert statistics.median(result.stats.flips for result in results) < 300_000


def golfers(side):
    """A square number of players meet in groups of `side` for `side` weeks, and no two of them twice."""
    names, few, players = IDPool(), range(side), range(side**2)
    clauses = []

    def at_most(bound, keys, encoding):
        clauses.extend(CardEnc.atmost([names.id(key) for key in keys], bound, vpool=names, encoding=encoding).clauses)

    for week, player in itertools.product(few, players):
        clauses.append([names.id((player, week, group)) for group in few])
        at_most(1, [(player, week, group) for group in few], EncType.pairwise)
    for week, group in itertools.product(few, few):
        at_most(side, [(player, week, group) for player in players], EncType.seqcounter)
        for pair in itertools.combinations(players, 2):
            clauses.append([*(-names.id((player, week, group)) for player in pair), names.id((pair, week))])
    for pair in itertools.combinations(players, 2):
        at_most(1, [(pair, week) for week in few], EncType.pairwise)
    return pyksat.Formula(clauses)


def test_the_weights_for_mixed_lengths_are_not_too_hot_for_a_schedule():
    formula = golfers(4)
    default, published = (
        sum(pyksat.probsat(formula, seed=seed, threads=1, timeout=10, **own).stats.flips for seed in range(12))
        for own in ({}, {"cb": 2.85})
    )
    assert default < 5 * published


@pytest.mark.parametrize(("width", "ratio", "options"), [(3, 3.9, {"eps": 0.9}), (5, 16, {"cb": 3.7})])
def test_a_long_clause_that_is_never_false_leaves_the_weights_alone(width, ratio, options):
    formula = [*pyksat.generate("uniform", variables=300, width=width, ratio=ratio, seed=1), range(1, 100)]
    default, published = (pyksat.probsat(formula, seed=1, threads=1, **own) for own in ({}, options))
    assert (default.stats.flips, default.model) == (published.stats.flips, published.model)


def test_probsat_constants():
    formula = pyksat.generate("planted", variables=60, width=5, seed=1)
    flips = [
        pyksat.probsat(formula, seed=1, threads=1, **own).stats.flips
        for own in ({}, {"cb": 3.7}, {"cb": 3}, {"eps": 1})
    ]
    assert (flips[0] == flips[1], len(set(flips))) == (True, 3)
    assert pyksat.probsat(formula).guarantee is None


@pytest.mark.parametrize("signs", [(1, -1), (1,) * 9 + (-1,)], ids=["both signs", "mostly one sign"])
def test_the_seed_varies_the_model_of_the_brief_search(signs):
    source = random.Random(5)
    clauses = [[variable * source.choice(signs) for variable in source.sample(range(1, 41), 3)] for _ in range(100)]
    clauses += [[1, 2, 3], [-1, -2, -3]]
    results = [pyksat.solve(clauses, seed=seed) for seed in [*range(50), 0]]
    assert {result.stats.answered_by for result in results} == {"dpll"}
    assert len({tuple(result.model) for result in results}) > 35
    assert results[0].model == results[-1].model


def test_a_small_call_leaves_nothing_to_the_garbage_collector():
    clauses = pyksat.generate("uniform", variables=20, ratio=3, seed=1).clauses
    pyksat.solve(clauses, seed=1)
    gc.collect()
    assert pyksat.solve(clauses, seed=1).stats.answered_by == "dpll"
    assert gc.collect() == 0


REPORTS = DATA / "reports"


def test_models_that_differ_in_nothing_of_interest():
    def listed(name, options):
        done = run("solve --json", options, REPORTS / name)
        return len(json.loads(done.stdout)["models"]), "--project used" in done.stderr

    sudoku, projected = "sudoku9-variables-111-to-999.cnf", "projected-at-most-3-of-8.cnf"
    assert [listed(sudoku, f"--models 2 {more}") for more in ("", "--project used")] == [(2, True), (1, False)]
    assert [listed(projected, f"--models 0 {more}") for more in ("", "--project all")] == [(93, False), (812, False)]


def test_a_partial_list_says_so():
    done = run("solve --models 0 -q -n -t 1", REPORTS / "models-cut-by-timeout.cnf")
    assert (done.returncode, "the list is partial" in done.stderr) == (10, True)


@pytest.mark.parametrize("solver", [pyksat.solve, pyksat.lookahead])
def test_an_assumption_may_name_a_new_variable(solver):
    model = solver([[1, 2], [-1, 2]], assume=[4]).model
    assert (len(model), model[1], model[3]) == (4, 2, 4)
    assert solver([[1]], assume=[3, -3]).status is pyksat.Status.UNSATISFIABLE
    assert solver([[1]], assume=[-3], models=0).stats.models == 1
