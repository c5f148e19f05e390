"""`estimate` with `exact`, with `guided`, and of a Python function."""

import functools
import itertools
import json
import math
import random

import numpy as np
import pytest
from support import MIXED, all_models, assert_rate, random_clauses, run, union, walk_arrivals

import pyksat
from pyksat import textbook
from pyksat._lab.chance import guided

FORMS = [
    *(f"schoening:clause={rule}" for rule in ("sweep", "first", "uniform")),
    *(f"{name}:propagate={switch}" for name in ("ppz", "ppsz:budget=15") for switch in ("true", "false")),
]
UNIQUE = pyksat.generate("unique", variables=12, seed=1)
XOR = pyksat.generate("xor", variables=60, seed=1)


def cases(form, count, n=11):
    """Satisfiable formulas with a few models, and options for them."""
    source = random.Random(form)
    while count:
        formula = pyksat.Formula(random_clauses(source, n, 7 * n // 2, MIXED[1:] * 3 + (1,)), variables=n)
        if 0 < len(all_models(formula)) < 12:
            count -= 1
            options = {"start": [source.uniform(0.05, 0.95) for _ in range(n)]} if count % 2 else {}
            if count % 3 == 0 and "pp" in form:
                options["order"] = [source.lognormvariate(0, 1) for _ in range(n)]
            yield formula, options | {"seed": count}


def covers(report, log2_truth):
    return report.log2_interval[0] - 1e-9 <= log2_truth <= report.log2_interval[1] + 1e-9


@pytest.mark.parametrize("form", FORMS)
def test_the_exact_chance_agrees_with_counting(form):
    for formula, options in cases(form, 12):
        exact = pyksat.estimate(form, formula, exact=True, **options)
        assert_rate(pyksat.estimate(form, formula, tries=200_000, **options), exact.rate)
        assert (exact.log2_rate, exact.is_lower_bound) == (pytest.approx(math.log2(exact.rate)), False)


def test_the_exact_chance_of_ppz_agrees_with_every_order_and_guess():
    formula = pyksat.Formula(random_clauses(random.Random(3), 5, 13))
    chances, rates, total = [0.1, 0.5, 0.7, 0.4, 0.9], [1, 2, 3, 0.5, 7], 0
    for order, guesses in itertools.product(itertools.permutations(range(5)), itertools.product((1, -1), repeat=5)):
        weight = math.prod(rates[at] / sum(rates[later] for later in order[turn:]) for turn, at in enumerate(order))
        weight *= math.prod(p if sign > 0 else 1 - p for p, sign in zip(chances, guesses, strict=True))
        clauses = [set(clause) for clause in formula]
        for at in order:
            literal = next((unit for unit in (at + 1, -at - 1) if {unit} in clauses), guesses[at] * (at + 1))
            clauses = [clause - {-literal} for clause in clauses if literal not in clause]
        total += weight * (not clauses)
    report = pyksat.estimate("ppz", formula, exact=True, propagate=False, start=chances, order=rates)
    assert report.rate == pytest.approx(total)
    assert report.models == len(all_models(formula)) > 1


@pytest.mark.parametrize("form", FORMS)
def test_guided_intervals_cover_the_exact_chance(form):
    misses = 0
    for formula, options in cases(form, 20):
        report = pyksat.estimate(form, formula, guided=True, **options)
        assert (report.is_lower_bound, report.log2_interval[1] - report.log2_interval[0] <= 0.4) == (False, True)
        misses += not covers(report, pyksat.estimate(form, formula, exact=True, **options).log2_rate)
    assert misses <= 2


@pytest.mark.parametrize("form", ["ppz", "ppz:propagate=false", "ppsz:width=3"])
def test_guided_ppz_covers_the_product_over_a_union(form):
    """Resolution solves every formula that is small enough for `exact`, so a part's chance is counted."""
    parts = [pyksat.generate("unique", variables=60 if "ppsz" in form else 22, seed=seed) for seed in (2, 3, 4)] * 2
    method = {"tries": 10**7, "seed": 1} if "ppsz" in form else {"exact": True}
    truth = 2 * sum(pyksat.estimate(form, part, **method).log2_rate for part in parts[:3])
    reports = [pyksat.estimate(form, union(parts), guided=True, tolerance=0.3, seed=seed) for seed in range(4)]
    assert sum(covers(report, truth) and not report.is_lower_bound for report in reports) >= 3
    assert truth < -8


@pytest.mark.parametrize("rule", ["first", "uniform"])
def test_the_guided_walk_covers_the_sum_of_flips_over_a_union(rule):
    parts = [pyksat.generate("xor", variables=8, seed=seed) for seed in range(12)]
    arrivals = functools.reduce(np.convolve, (walk_arrivals(part, 150, rule) for part in parts))
    truth = math.log2(arrivals[:151].sum())
    options = {"guided": True, "clause": rule, "steps": 150, "tolerance": 0.3}
    reports = [pyksat.estimate("schoening", union(parts), seed=seed, **options) for seed in range(4)]
    assert sum(covers(report, truth) and not report.is_lower_bound for report in reports) >= 3
    assert truth < -10


def test_guided_sums_over_many_models():
    formula = pyksat.generate("planted", variables=14, ratio=3, seed=3)
    for name in ("schoening:clause=first", "ppz"):
        report = pyksat.estimate(name, formula, guided=True, seed=1)
        assert (report.models > 20, report.is_lower_bound) == (True, False)
        assert covers(report, pyksat.estimate(name, formula, exact=True).log2_rate)


def test_the_tight_formula_has_its_proven_chance():
    report = pyksat.estimate("ppz", pyksat.generate("triples", variables=300), guided=True)
    assert (report.log2_rate, report.ratio) == (pytest.approx(-200), pytest.approx(1))


def test_some_of_the_models_give_a_lower_bound():
    formula = pyksat.Formula([*UNIQUE, [13, 14]])
    truth = pyksat.estimate("ppz", formula, exact=True).log2_rate
    models = [[*UNIQUE.planted, *rest] for rest in ([13, 14], [13, -14], [-13, 14])]
    one, every = (pyksat.estimate("ppz", formula, guided=True, model=own, seed=1) for own in (models[0], models))
    assert (one.is_lower_bound, one.all_models, one.log2_interval[1]) == (True, False, 0)
    assert one.log2_rate == pytest.approx(truth - 2, abs=0.45)
    assert (every.is_lower_bound, every.models, covers(every, truth)) == (False, 3, True)
    loose = pyksat.estimate("ppz", pyksat.generate("planted", variables=50, ratio=2, seed=1), guided=True, seed=1)
    assert (loose.is_lower_bound, loose.settled) == (True, True)


def test_a_run_that_has_not_settled_says_so(monkeypatch):
    truth = pyksat.estimate("ppz", XOR, guided=True, seed=1).log2_rate
    monkeypatch.setattr(guided, "MOST_WORK", 0)
    report = pyksat.estimate("ppz", XOR, guided=True, seed=1)
    assert (report.settled, report.is_lower_bound, truth - 4 < report.log2_rate < truth) == (False, True, True)
    hopeless = pyksat.estimate("ppz", UNIQUE, guided=True, start=[-literal for literal in UNIQUE.planted])
    assert (hopeless.log2_rate, hopeless.log2_interval, hopeless.is_lower_bound) == (None, [None, 0], True)


def test_a_time_limit_leaves_a_lower_bound():
    report = pyksat.estimate("schoening", pyksat.generate("xor", variables=1500), guided=True, timeout=0.5)
    assert (report.reason, report.is_lower_bound, report.settled) == ("timeout", True, False)


def test_a_formula_without_a_model_has_no_chance():
    formula = pyksat.generate("uniform", variables=12, ratio=12, seed=1)
    for name, method in itertools.product(("schoening", "ppz", "ppsz"), ("exact", "guided")):
        report = pyksat.estimate(name, formula, **{method: True})
        assert (report.reason, report.rate, report.log2_rate, report.is_lower_bound) == ("refuted", 0, None, False)


@pytest.mark.parametrize("options", [{"guided": True}, {"exact": True}])
def test_a_seed_gives_one_figure_on_any_threads(options):
    formula = pyksat.generate("planted", variables=16, ratio=3, seed=1)
    one, three = (pyksat.estimate("ppz", formula, seed=1, threads=threads, **options) for threads in (1, 3))
    assert one.log2_interval == three.log2_interval


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("ppz big.cnf --exact", "at most 26 variables for ppz, and this formula has 60; use --guided"),
        ("schoening big.cnf --exact", "at most 22 variables"),
        ("schoening small.cnf --exact --steps 999999999", "use --guided"),
        ("rolf small.cnf --guided", "--guided is only for schoening, ppz, ppsz, and not for rolf"),
        ("ppz small.cnf --guided --exact", "--exact cannot be given together"),
        ("ppz small.cnf --guided --tries 9", "--tries is for counting"),
        ("ppz small.cnf --model none.txt", "--model is only for --guided"),
        ("ppz small.cnf --guided --model none.txt", "none.txt: clause"),
    ],
)
def test_refusals(words, cause, tmp_path):
    XOR.write(tmp_path / "big.cnf"), UNIQUE.write(tmp_path / "small.cnf")
    (tmp_path / "none.txt").write_text(" ".join(str(-literal) for literal in UNIQUE.planted))
    done = run("estimate", words, cwd=tmp_path)
    assert (done.returncode in (1, 2), cause in done.stderr) == (True, True), done.stderr


def test_the_command_uses_the_planted_model_of_a_set(tmp_path, monkeypatch):
    pyksat.generate("planted", variables=40, ratio=1, count=1, seed=1, output=tmp_path)
    path = tmp_path / "planted-0001.cnf"
    assert "at least 2^" in run("estimate ppz --guided --model", path.with_suffix(".planted"), path).stdout
    assert json.loads(run("estimate ppz --guided --json", path).stdout)["is_lower_bound"] is True
    monkeypatch.setattr(guided, "list_models", lambda *_: ([], False))
    monkeypatch.setattr(guided, "first_model", None)
    assert pyksat.estimate("ppz", path, guided=True).models == 1


@pytest.mark.parametrize(
    ("function", "form"),
    [
        (textbook.schoening, "schoening:clause=first"),
        (textbook.ppz, "ppz:propagate=false"),
        (functools.partial(textbook.ppsz, width=3), "ppsz:width=3:propagate=false"),
    ],
)
def test_the_textbook_tries_have_the_exact_chance(function, form):
    formula = pyksat.generate("xor", variables=10, seed=2)
    report = pyksat.estimate(function, formula, tries=3000, seed=1)
    assert_rate(report, pyksat.estimate(form, formula, exact=True).rate)
    assert (report.guarantee, form.startswith(report.algorithm)) == (None, True)


def test_a_function_gets_a_random_generator_for_each_try():
    def guess(formula, random):
        return [1, 2] if random.random() < 0.25 else None

    one, three = (pyksat.estimate(guess, [[1], [2]], seed=1, threads=threads) for threads in (1, 3))
    assert (one.algorithm, one.tries, one.successes) == ("guess", 10_000, three.successes)
    assert_rate(one, 0.25)


def test_a_function_that_goes_wrong():
    with pytest.raises(pyksat.SolutionError, match="lambda must return a model or None: clause 1"):
        pyksat.estimate(lambda formula, random: [-1, -2], [[1, 2]])
    with pytest.raises(ZeroDivisionError):
        pyksat.estimate(lambda formula, random: 1 / 0, [[1, 2]])
    for options in ({"exact": True}, {"steps": 3}):
        with pytest.raises(pyksat.OptionError):
            pyksat.estimate(textbook.ppz, [[1, 2]], **options)
