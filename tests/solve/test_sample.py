"""Marginals and samples, against the list of all models."""

import collections
import json
import os
import random
import signal

import numpy as np
import pytest
from scipy import stats
from support import circuit, hard, outside_models, random_clauses, run, tseitin

import pyksat
from pyksat._solve import counters


@pytest.fixture(params=["usual", "small steps"])
def steps(request, monkeypatch):
    if request.param != "usual":
        monkeypatch.setattr(counters.Recorder, "budget", lambda *_: 1)


def questions(count):
    """A formula, its options, and the projected part of each of its models."""
    source = random.Random(1)
    for number in range(count):
        n = source.randint(15, 26)
        clauses = [
            random_clauses(source, n, round(3.6 * n), [3]),
            [*random_clauses(source, n - 4, 2 * n, [2, 3, 3]), [n - 3, 2 - n, n - 1, 1]],
            circuit(source, 6, 20)[0],
            tseitin(source, 12, odd=False),
        ][number % 4]
        formula = pyksat.Formula(clauses, variables=pyksat.Formula(clauses).variables + 1)
        variables = range(1, formula.variables + 1)
        assume = [source.choice((-1, 1)) * source.choice(variables) for _ in range(source.choice((0, 0, 1)))]
        project = sorted(source.sample(variables, source.randint(1, len(variables)))) if number % 3 else variables
        listed = outside_models(pyksat.Formula([*clauses, *zip(assume)], variables=formula.variables), 10**5)
        models = {tuple(model[variable - 1] > 0 for variable in project) for model in listed}
        yield formula, {"assume": assume, "project": project, "seed": number}, models


def test_marginals_are_the_shares_of_all_models(steps):
    for formula, options, models in questions(120):
        report = pyksat.count(formula, marginals=True, **options)
        assert (report.count, report.marginals is None) == (len(models), not models)
        if models:
            shares = dict(zip(options["project"], np.mean(list(models), axis=0), strict=True))
            exact = [shares.get(variable) for variable in range(1, formula.variables + 1)]
            assert report.marginals == [own if own in (0, 1, None) else pytest.approx(own) for own in exact]


def test_samples_are_uniform(steps):
    chances = []
    for formula, options, models in questions(60):
        if len(models) > 500:
            continue
        rows = pyksat.sample(formula, 10 * len(models) + 100, **options)
        assert (rows.dtype, rows.shape[1], len(rows) > 0) == (bool, formula.variables, bool(models))
        for row in rows[:20]:
            true = {variable if value else -variable for variable, value in enumerate(row, 1)}
            assert all(true.intersection(clause) for clause in [*formula, *zip(options["assume"])])
        seen = collections.Counter(map(tuple, rows[:, np.array(options["project"]) - 1].tolist()))
        assert set(seen) <= models
        chances += [stats.chisquare([seen[model] for model in models]).pvalue] if len(models) > 9 else []
    assert (len(chances) > 20, min(chances) > 1e-4, stats.kstest(chances, "uniform").pvalue > 1e-3) == (True,) * 3


def test_a_larger_formula_by_counts_under_assumptions():
    formula = pyksat.generate("uniform", variables=60, ratio=2.8, seed=1)
    report, rows = pyksat.count(formula, marginals=True), pyksat.sample(formula, 20_000, seed=1)
    for variable in (1, 30, 60):
        assert report.marginals[variable - 1] == pytest.approx(
            pyksat.count(formula, assume=[variable]).count / report.count
        )
    assert rows.mean(axis=0) == pytest.approx(report.marginals, abs=0.015)


def test_counts_beyond_the_range_of_a_float():
    # In the middle of a long chain without two false neighbours, the share is the golden ratio over the root of 5.
    chain = [[at, at + 1] for at in range(1, 3000)]
    exact = (1 + 5**0.5) / 2 / 5**0.5
    assert pyksat.count(chain, marginals=True).marginals[1500] == pytest.approx(exact, rel=1e-12)
    assert pyksat.sample(chain, 100, seed=1).mean() == pytest.approx(exact, abs=0.003)
    assert pyksat.count([range(1, 21)], marginals=True).marginals == pytest.approx(
        [2**19 / (2**20 - 1)] * 20, rel=1e-12
    )


def test_a_projection_leaves_hard_parts_to_solve():
    formula = [*pyksat.generate("planted", variables=600, ratio=3.8, hide=True, seed=1), [601, 602, 1], [601, 602, -1]]
    report = pyksat.count(formula, project=[601, 602], marginals=True, seed=1)
    assert report.marginals[599:] == [None, pytest.approx(2 / 3), pytest.approx(2 / 3)]
    assert pyksat.sample(formula, 5, project=[601, 602], seed=1)[:, 600:].any(axis=1).all()


def test_a_seed_repeats_the_models_on_any_threads():
    clauses, inputs = circuit(random.Random(1), 24, 150, constraints=0)
    clauses += [[top, top - 1] for top in range(150, 175, 2)]
    first, again, other = (
        pyksat.sample(clauses, count, project=inputs, seed=seed, threads=threads)
        for count, seed, threads in ((20, 1, 1), (30, 1, 3), (20, 2, 1))
    )
    assert (len(first), np.array_equal(first, again[:20]), np.array_equal(first, other)) == (20, True, False)


def test_edges():
    assert [pyksat.sample(clauses, 3).shape for clauses in ([], [[]], [[1], [-1]])] == [(3, 0), (0, 0), (0, 1)]
    assert pyksat.sample([[1]], 2, assume=[-3])[:, ::2].tolist() == [[True, False]] * 2
    assert [pyksat.count(clauses, marginals=True).marginals for clauses in ([], [[]], [[2]])] == [[], None, [0.5, 1]]
    with pytest.raises(pyksat.OptionError, match="models"):
        pyksat.sample([[1]], 0)
    with pytest.raises(MemoryError):
        pyksat.sample(hard(), 10**15)


def test_a_count_that_is_out_of_reach_gives_no_models(monkeypatch):
    sparse = pyksat.generate("uniform", variables=150, ratio=2, seed=1)
    with pytest.raises(TimeoutError, match="counted"):
        pyksat.sample(sparse, timeout=0.3)
    with pytest.raises(pyksat.Interrupted):
        pyksat.sample(sparse, progress=lambda _: os.kill(os.getpid(), signal.SIGINT))
    report = pyksat.count(sparse, marginals=True, timeout=0.5)
    assert (report.marginals, report.count, 0 < report.at_least < report.at_most) == (None, None, True)
    monkeypatch.setattr(counters, "GRAPH_BYTES", 10**6)
    with pytest.raises(MemoryError, match=r"limit of 0\.001 GB"):
        pyksat.sample(sparse)
    done = run("sample -q -t 0.3", stdin=sparse.to_dimacs().encode())
    assert (done.returncode, done.stdout) == (0, "s UNKNOWN\n")


def test_the_commands():
    text = b"p cnf 3 2\n1 2 0\n-3 0\n"
    assert run("count -q --marginals --project 2,3", stdin=text).stdout == "s SATISFIABLE\ns pmc 2\nm 2 0.5\nm 3 0\n"
    assert json.loads(run("count --marginals --json", stdin=text).stdout)["marginals"] == pytest.approx(
        [2 / 3, 2 / 3, 0]
    )
    done = run("sample -q --models 2 --assume=-1", stdin=text)
    assert (done.returncode, done.stdout) == (10, "s SATISFIABLE\n" + "v -1 2 -3 0\n" * 2)
    found = json.loads(run("sample --models 50 --json", stdin=text).stdout)
    rows = pyksat.sample([[1, 2], [-3]], 50, seed=found["seed"])
    assert found["models"] == (np.where(rows, 1, -1) * [1, 2, 3]).tolist()
    assert run("sample -q --assume=3", stdin=text).returncode == 20
