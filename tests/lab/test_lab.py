"""`generate`, `estimate` and `scaling`."""

import csv
import json
import math
import random

import numpy as np
import pytest
from scipy import stats
from support import assert_rate, functions, hard, outside_models, run, triples

import pyksat
from pyksat._algorithms.proven.proven import Restarting
from pyksat._lab.experiments.statistics import binomial_interval

FAMILIES = ["uniform", "planted", "unique", "xor"]


@pytest.mark.parametrize("family", [*FAMILIES, "planted --hide"])
def test_the_comment_makes_the_file_again(family, tmp_path):
    text = run("generate", family, "--variables 30").stdout
    run(text.splitlines()[0].removeprefix("c pyksat"), "-o", tmp_path / "f.cnf")
    assert (tmp_path / "f.cnf").read_text() == text


@pytest.mark.parametrize("family", FAMILIES[:3])
@pytest.mark.parametrize(("width", "clauses"), [(3, 85), (4, 199), (5, 422)])
def test_shapes(family, width, clauses):
    formula = pyksat.generate(family, variables=20, width=width, seed=1)
    assert (formula.variables, len(formula)) == (20, clauses)
    assert {len({abs(literal) for literal in clause}) for clause in formula} == {width}
    assert len(pyksat.generate(family, variables=20, width=width, clauses=50)) == 50


def test_uniform_clauses_are_uniform():
    formula = pyksat.generate("uniform", variables=6, clauses=80_000, seed=1)
    _, counts = np.unique(formula.clauses, axis=0, return_counts=True)
    assert (len(counts), stats.chisquare(counts).pvalue > 1e-4) == (160, True)


@pytest.mark.parametrize(("hide", "share"), [(False, 4 / 7), (True, 1 / 2)])
def test_hiding_balances_the_literals(hide, share):
    formula = pyksat.generate("planted", variables=20, clauses=60_000, hide=hide, seed=1)
    (model,) = outside_models(formula, 2)
    assert np.isin(formula.clauses, model).mean() == pytest.approx(share, abs=0.004)


@pytest.mark.parametrize("family", ["unique", "xor"])
def test_minisat_confirms_one_model(family):
    source = random.Random(1)
    for seed in range(60):
        width = source.randint(2, 6)
        formula = pyksat.generate(family, variables=source.randint(width + 1, 24), width=width, seed=seed)
        assert (len(outside_models(formula, 2)), formula.width) == (1, width)


def test_unique_formulas_beyond_the_searched_core():
    assert len(outside_models(pyksat.generate("unique", variables=200, ratio=6, seed=1), 2)) == 1
    assert len(outside_models(pyksat.generate("unique", variables=100, clauses=104, seed=1), 2)) == 1


def test_a_large_xor_system_has_full_rank():
    formula, basis = pyksat.generate("xor", variables=2500, seed=1), {}
    for row in {sum(1 << abs(literal) for literal in clause) for clause in formula}:
        while row.bit_length() in basis:
            row ^= basis[row.bit_length()]
        basis.update({row.bit_length(): row} if row else {})
    assert (len(basis), len(formula)) == (2500, 10_000)


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("mixed", {}),
        ("uniform", {"width": 11}),
        ("uniform", {"ratio": 2, "clauses": 5}),
        ("uniform", {"ratio": 1e300}),
        ("uniform", {"ratio": -1}),
        ("uniform", {"hide": True}),
        ("unique", {"clauses": 13}),
        ("xor", {"ratio": 4}),
        ("xor", {"width": 10}),
    ],
    ids=str,
)
def test_impossible_parameters(family, options):
    with pytest.raises(pyksat.OptionError):
        pyksat.generate(family, variables=10, **options)


@pytest.mark.parametrize(("steps", "exact"), [(None, 0.780862), (40, 0.080700), (39, 0.072426)])
def test_estimate_matches_the_exact_walk(steps, exact):
    assert_rate(pyksat.estimate("schoening", triples(10), tries=2_000_001, steps=steps, seed=1), exact)


@pytest.mark.parametrize("algorithm", functions(lambda kind: issubclass(kind, Restarting)))
@pytest.mark.parametrize("family", ["unique", "xor"])
def test_measured_rates_are_not_below_the_proven_ones(algorithm, family):
    for seed in range(6):
        report = pyksat.estimate(
            algorithm, pyksat.generate(family, variables=12 + 2 * seed, seed=seed), tries=100_000, seed=1
        )
        assert report.interval[1] > report.proven
        assert report.ratio == pytest.approx(report.rate / report.proven)


def test_the_biased_start_reaches_the_walk():
    """HSSW's start on a triple is the model with chance 1/7, and the walk on the cube does the rest."""
    start = {0: 3 / 21, 1: 6 / 21, 2: 12 / 21}
    hitting, at_distance = [], np.array([start.get(distance, 0) for distance in range(4)])
    moves = np.array([[0, 0, 0, 0], [1 / 3, 0, 2 / 3, 0], [0, 2 / 3, 0, 1 / 3], [0, 0, 1, 0]])
    for _ in range(37):
        hitting.append(at_distance[0])
        at_distance = at_distance @ moves
    exact = np.convolve(np.convolve(hitting, hitting), np.convolve(hitting, hitting))[:37].sum()
    report = pyksat.estimate("hssw", triples(4), tries=2_000_000, seed=1)
    assert_rate(report, exact)
    assert (report.stats.patterns, 2**report.stats.log2_gain) == ({"clause": 4}, pytest.approx((64 / 63) ** 4))


def test_estimate_without_a_success():
    done = run("estimate ppz --tries 1000 --json", stdin=hard(20).to_dimacs().encode())
    report = json.loads(done.stdout)
    assert (done.returncode, report["tries"], report["successes"]) == (0, 1000, 0)
    assert report["interval"] == [0, pytest.approx(1 - 0.025 ** (1 / 1000), rel=1e-5)]
    assert "upper limit" in run("estimate ppz -t 0.2", stdin=hard(20).to_dimacs().encode()).stdout


@pytest.mark.parametrize(("successes", "tries"), [(0, 1), (1, 1), (1, 2), (3, 10), (99, 100), (1, 10**12), (2, 2**62)])
def test_each_end_of_the_interval_leaves_a_tail_of_one_in_forty(successes, tries):
    def at_most(count, rate):
        terms = (
            math.comb(tries, hits) * rate**hits * math.exp((tries - hits) * math.log1p(-rate))
            for hits in range(count + 1)
        )
        return sum(terms)

    low, high = binomial_interval(successes, tries)
    assert at_most(successes - 1, low) == pytest.approx(0.975) if successes else low == 0
    assert at_most(successes, high) == pytest.approx(0.025) if successes < tries else high == 1


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"\x89PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_scaling_writes_its_files(suffix, mark, tmp_path):
    options = (
        f"--family xor --variables 10:30:10 --formulas 3 --tries 5000 --seed 1 --json --csv t.csv --plot p.{suffix}"
    )
    report = json.loads(run("scaling schoening ppz", options, cwd=tmp_path).stdout)
    rows = list(csv.DictReader((tmp_path / "t.csv").read_text().splitlines()))
    assert [int(row["successes"]) for row in rows] == [row["successes"] for row in report["measurements"]]
    assert (len(rows), mark in (tmp_path / f"p.{suffix}").read_bytes()[:400]) == (18, True)
    assert all(1 < fit["base"] < fit["proven_base"] for fit in report["fits"])


def test_an_interrupted_study_keeps_its_measurements(tmp_path):
    def interrupt(progress):
        if progress.stats.measurements:
            raise KeyboardInterrupt

    with pytest.raises(pyksat.Interrupted) as caught:
        pyksat.scaling(
            "ppz", family="uniform", variables=[10, 250], formulas=50, csv=tmp_path / "t.csv", progress=interrupt
        )
    rows = caught.value.result.measurements
    assert len((tmp_path / "t.csv").read_text().splitlines()) == 1 + len(rows) > 1
    assert rows[0].successes > 0
