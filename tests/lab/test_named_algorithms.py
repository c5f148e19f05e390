"""Every experiment takes every algorithm that it can apply to, with its options in its name."""

import csv
import json

import numpy as np
import pytest
from support import DETERMINISTIC, assert_rate, hard, run, triples

import pyksat

FORMULA = pyksat.generate("unique", variables=16, seed=1)
SMALL = {"variables": [8, 10], "formulas": 2, "seed": 1}
FORMS = [*pyksat.ALGORITHMS, "ppsz:derandomize", "rolf:exhaust=true", "solve:parts=lookahead+swarm"]


def limit_of(name):
    return {"limit": 60} if name == "survey" else {}


@pytest.mark.parametrize("name", FORMS)
def test_runs_scaling_and_transition_take_it(name):
    (row,) = pyksat.runs(name, FORMULA, runs=3, seed=1, **limit_of(name)).files
    (fit,) = pyksat.scaling(name, tries=5000, **SMALL, **limit_of(name)).fits
    report = pyksat.transition(method=name, family="planted", ratios=4, **SMALL, **limit_of(name))
    assert (row.algorithm, row.successes, fit.algorithm, fit.measurements, fit.censored) == (name, 3, name, 4, 0)
    assert (report.method, [point.share for point in report.points]) == (name, [1, 1])


def test_a_solvers_function_stands_for_its_name():
    by_name, by_function = (pyksat.estimate(ppz, FORMULA, tries=999, seed=1) for ppz in ("ppz", pyksat.ppz))
    assert (by_function.algorithm, by_function.rate) == ("ppz", by_name.rate)
    files = pyksat.runs([pyksat.baumer_schuler, pyksat.solve], FORMULA, runs=1, seed=1).files
    assert [own.algorithm for own in files] == ["baumer-schuler", "solve"]


def test_an_option_in_the_name_is_the_keyword():
    assert_rate(pyksat.estimate("schoening:steps=40", triples(10), seed=1), 0.080700)
    named = pyksat.estimate("ppsz:width=4:propagate=false", FORMULA, tries=999, seed=1, width=3)
    keywords = pyksat.estimate("ppsz", FORMULA, tries=999, seed=1, width=4, propagate=False)
    assert (named.algorithm, named.guarantee) == ("ppsz:width=4:propagate=false", keywords.guarantee)
    assert len(pyksat.trace("schoening:steps=2", hard(5), seed=1).steps) == 2


def test_one_algorithm_twice_has_its_text_as_its_label_everywhere(tmp_path):
    labels = ["ppz:propagate=false", "ppsz:width=3", "ppsz:width=4"]
    done = run("scaling", *labels, "--variables 8,10 --formulas 1 --json --csv t.csv --plot p.svg", cwd=tmp_path)
    fits = json.loads(done.stdout)["fits"]
    assert [fit["algorithm"] for fit in fits] == labels
    assert [fit["proven_base"] for fit in fits] == pytest.approx([2 ** (2 / 3), 2 ** (2 / 3), 2 ** (1 - 23 / 60)])
    assert [row["algorithm"] for row in csv.DictReader((tmp_path / "t.csv").read_text().splitlines())] == labels * 2
    assert all(label in (tmp_path / "p.svg").read_text() for label in labels)


def test_each_walk_has_its_own_noise():
    """With noise 0 WalkSAT can be trapped for ever. With noise 1 it never is."""
    report = pyksat.runs("walksat:noise=0,walksat:noise=1", FORMULA, runs=200, flips=10**5, seed=1)
    assert [row.successes < 200 for row in report.files] == [True, False]


def test_a_complete_solver_answers_in_its_own_unit():
    refuted = hard(20)
    report = pyksat.runs("lookahead,dpll,solve,walksat", refuted, runs=4, flips=1000, seed=1)
    assert [(row.unit, row.success_rate) for row in report.algorithms] == [
        ("nodes", 1),
        ("nodes", 1),
        ("work", 1),
        ("steps", 0),
    ]
    assert set(report.files[0].lengths) == {pyksat.lookahead(refuted, threads=1).stats.nodes}
    assert (report.q99, report.its99, report.tts99 > 0) == (report.q50, report.q50, True)


def test_a_run_that_its_time_limit_cuts_off_is_a_lower_bound():
    report = pyksat.runs("dpll", hard(), runs=2, limit=0.05)
    assert (report.success_rate, {"q50", "its99"} <= set(report.lower_bounds)) == (0, True)
    assert 0 < report.q50 == np.min(report.files[0].lengths)


@pytest.mark.parametrize("name", DETERMINISTIC)
def test_the_runs_of_a_deterministic_algorithm_are_all_the_same(name):
    assert len(set(pyksat.runs(name.replace(" --", ":"), hard(10), runs=3).files[0].lengths)) == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("scaling ppz:wide=3", "'wide' is not an option of ppz; its options are propagate"),
        ("scaling ppsz:width=0", "ALGORITHMS has ppsz:width=0, whose width must be a whole number"),
        ("scaling ppsz:width", "whose width must be a whole number"),
        ("scaling ppsz:width=3:width=4", "sets width twice"),
        ("scaling ppz:propagate=maybe", "must be true or false, not 'maybe'"),
        ("scaling ppz --budget 9", "--budget is not an option of ppz"),
        ("scaling ppz --limit 9", "--limit is not for the restarting algorithms"),
        ("scaling rolf:exhaust --width 4", "--width must be 3 for rolf:exhaust"),
        ("runs survey", "--limit must be given for survey"),
        ("runs solve:parts=swarm", "--limit must be given for solve:parts=swarm"),
        ("runs lookahead --flips 9", "--flips is not for lookahead"),
        ("estimate walksat", "must be one of schoening"),
        ("estimate ppsz:derandomize", "makes no tries"),
        ("estimate ppz,ppsz", "must be one algorithm"),
        ("trace ppsz:derandomize:guesses=3", "limits a whole search"),
    ],
)
def test_what_cannot_be_run_is_refused(words, message):
    done = run(words, stdin=b"p cnf 3 1\n1 2 3 0\n")
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="stepz"):
        pyksat.scaling("schoening", stepz=3)
