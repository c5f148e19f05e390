"""The ensembles of `generate`, its labelled sets, and `transition`."""

import collections
import csv
import json
import math
import pickle

import numpy as np
import pytest
from support import all_models, outside_models, printed_literals, run, satisfies

import pyksat
from pyksat._lab.formulas import sets


def remade(formula):
    return pyksat.Formula.from_string(run(formula.comments[0].removeprefix("pyksat ")).stdout)


@pytest.mark.parametrize(
    ("family", "hide", "clauses"),
    [
        ("uniform", False, [[3, -5, -6], [2, -3, 4], [1, 3, 4]]),
        ("planted", False, [[-1, 2, -3], [-1, 3, 4], [3, -5, -6]]),
        ("planted", True, [[-1, 2, -3], [1, 3, -4], [3, -5, -6]]),
    ],
)
def test_a_seed_gives_the_formula_that_release_0_3_gave(family, hide, clauses):
    assert pyksat.generate(family, variables=6, clauses=3, hide=hide, seed=1).clauses == clauses


def test_distinct_clauses():
    def different(formula):
        return len({frozenset(clause) for clause in formula})

    assert different(pyksat.generate("uniform", variables=6, clauses=26, seed=1)) < 26
    for family, weights, most in (("uniform", None, 160), ("planted", None, 140), ("planted", (1, 0, 0.1), 80)):
        options = {"variables": 6, "weights": weights, "distinct": True, "seed": 1}
        for count in (0, 26, most):
            formula = pyksat.generate(family, clauses=count, **options)
            assert len(formula) == different(formula) == count
        with pytest.raises(pyksat.OptionError, match=f"only {most} different"):
            pyksat.generate(family, clauses=most + 1, **options)
    assert remade(formula) == formula
    with pytest.raises(pyksat.OptionError, match="too rare"):
        pyksat.generate("planted", variables=3, clauses=7, weights=(1, 1, 1e-30), distinct=True)


def test_the_poisson_ensemble():
    formulas = [pyksat.generate("uniform", variables=5, width=4, ratio=6.1, poisson=True, seed=s) for s in range(1500)]
    counts = [len(formula) for formula in formulas]
    assert (np.mean(counts), np.var(counts)) == (pytest.approx(30.5, abs=0.45), pytest.approx(30.5, abs=4))
    clauses = [clause for formula in formulas for clause in formula]
    assert np.mean([len(set(map(abs, clause))) == 4 for clause in clauses]) == pytest.approx(120 / 625, abs=0.008)
    literals = collections.Counter(literal for clause in clauses for literal in clause)
    assert [literals[lit] / (4 * len(clauses)) for lit in range(-5, 6) if lit] == pytest.approx([0.1] * 10, abs=0.004)
    assert remade(formulas[0]) == formulas[0]


def test_planted_weights():
    p = 0.08
    weights = (1 + 2 * p) / 6, (1 - 4 * p) / 6, p
    formula = pyksat.generate("planted", variables=12, clauses=30_000, weights=weights, seed=1)
    (model,) = outside_models(formula, 2)
    true = np.isin(formula.clauses, model)
    expected = [0, 3 * weights[0], 3 * weights[1], weights[2]]
    assert np.bincount(true.sum(axis=1)) / 30_000 == pytest.approx(expected, abs=0.012)
    assert true.mean(axis=0) == pytest.approx([0.5] * 3, abs=0.012)


@pytest.mark.parametrize("only", [None, "sat", "unsat"])
def test_a_set_has_true_labels_and_seeds(only, tmp_path):
    def made(threads):
        return pyksat.generate(
            "uniform", variables=30, count=40, only=only, seed=1, threads=threads, output=tmp_path / str(threads)
        )

    report = made(1)
    assert {**made(3), "folder": report.folder} == report
    with open(tmp_path / "1" / "labels.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["file"] for row in rows] == sorted(path.name for path in (tmp_path / "1").glob("*.cnf"))
    for row in rows:
        formula = pyksat.Formula.from_file(tmp_path / "1" / row["file"])
        assert formula == pyksat.generate("uniform", variables=30, seed=int(row["seed"]))
        assert row["label"] == ("sat" if outside_models(formula, 1) else "unsat")
    assert ({row["label"] for row in rows}, len(rows)) == ({only} if only else {"sat", "unsat"}, 40)
    if only:
        assert pyksat.generate("uniform", variables=30, only=only, seed=1).comments[0].endswith(rows[0]["seed"])


def test_a_set_replaces_nothing(tmp_path):
    assert run("generate planted --variables 9 --count 2 -o set", cwd=tmp_path).returncode == 0
    for gone in ("none", "labels.csv"):
        (tmp_path / "set" / gone).unlink(missing_ok=True)
        before = {path: path.read_bytes() for path in (tmp_path / "set").iterdir()}
        done = run("generate planted --variables 9 --count 3 -o set", cwd=tmp_path)
        assert (done.returncode, "replaces no file" in done.stderr) == (1, True)
        assert {path: path.read_bytes() for path in (tmp_path / "set").iterdir()} == before


def test_a_set_that_gives_up_keeps_what_it_has(tmp_path, monkeypatch):
    monkeypatch.setattr(sets, "MOST_MISSES", 6)
    with pytest.raises(pyksat.OptionError, match=r"too rare.* (\d+) found before are kept") as caught:
        pyksat.generate("uniform", variables=20, ratio=4.6, count=9999, only="sat", seed=1, output=tmp_path)
    kept = len(list(tmp_path.glob("*.cnf")))
    assert (f" {kept} found" in str(caught.value), len((tmp_path / "labels.csv").read_text().splitlines())) == (
        1,
        kept + 1,
    )


def test_an_undecided_formula_is_never_called_unsatisfiable(tmp_path):
    shape = {"variables": 900, "seed": 1, "limit": 0.01}
    report = pyksat.generate("uniform", ratio=4.6, count=2, output=tmp_path, **shape)
    assert [member.label for member in report.formulas] == ["unknown"] * 2
    with pytest.raises(pyksat.OptionError, match="limit is too short"):
        pyksat.generate("uniform", ratio=4.6, only="unsat", **shape)
    (point,) = pyksat.transition(ratios=4.6, formulas=3, **shape).points
    assert (point.unsatisfiable, point.undecided, point.cost_is_lower_bound) == (0, 3, True)


def test_a_transition_has_the_exact_share():
    # m clauses on k variables leave a model unless they are all 2^k, as in the coupon collector's problem.
    for k in (2, 3):
        for point in pyksat.transition(variables=k, width=k, ratios=[0, 4, 6], formulas=500, seed=1).points:
            m, cells = round(point.ratio * k), 2**k
            exact = 1 - sum(
                (-1) ** gone * math.comb(cells, gone) * (1 - gone / cells) ** m for gone in range(cells + 1)
            )
            assert abs(point.share - exact) <= 4.5 * math.sqrt(max(exact * (1 - exact), 0) / 500) + 1e-9
            assert (point.satisfiable + point.unsatisfiable, point.undecided) == (500, 0)


def test_backtracking_is_hardest_near_the_threshold():
    easy, hard, dense = pyksat.transition(variables=70, ratios=[3, 4.5, 9], method="dpll", formulas=40, seed=1).points
    assert hard.median_cost > 3 * max(easy.median_cost, dense.median_cost)


def test_every_method_gets_the_same_formulas_on_any_threads():
    def points(**options):
        return pyksat.transition(variables=[20, 30], ratios=[4, 5], formulas=30, seed=1, **options).points

    truth = points(threads=1)
    assert points(threads=3) == truth
    for method in ("dpll", "lookahead", "walksat", "rolf"):
        found = points(method=method, flips=200_000 if method in ("walksat", "rolf") else None)
        assert [point.satisfiable for point in found] == [point.satisfiable for point in truth]
        assert all(
            point.unsatisfiable + point.undecided == true.unsatisfiable
            for point, true in zip(found, truth, strict=True)
        )
    assert [point.unsatisfiable for point in points(method="fms", flips=3)] == [0] * 4


def test_the_command_keeps_its_points_at_a_time_limit(tmp_path):
    words = "transition --variables 10 900 --ratios 4.6:4.8:0.1 --formulas 4 -t 1.5 --json --csv t.csv --plot p.png"
    report = json.loads(run(words, cwd=tmp_path).stdout)
    expected = [(n, ratio, 4 * (n > 10), n > 10) for n in (10, 900) for ratio in (4.6, 4.7, 4.8)]
    assert [(p["variables"], p["ratio"], p["undecided"], p["share"] is None) for p in report["points"]] == expected
    assert (report["reason"], len((tmp_path / "t.csv").read_text().splitlines())) == ("timeout", 7)
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_a_list_may_start_after_an_equals_sign():
    report = json.loads(run("transition --variables=10 12 --ratios=3 4 --formulas=2 --json").stdout)
    assert [(point["variables"], point["ratio"]) for point in report["points"]] == [(10, 3), (10, 4), (12, 3), (12, 4)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("transition --ratios 5:4:0.1", "--ratios is the empty range"),
        ("transition --ratios 4:5:0", "--ratios is the empty range"),
        ("transition --ratios 4:5", "--ratios must be FIRST:LAST:STEP"),
        ("transition --ratios 4:5:1e-12", "--ratios must have from 1 to"),
        ("transition --variables 10:109:1 --ratios 1:5:0.01", "40,100 points, above the limit"),
        ("transition --ratios 1e8", "--ratios gives"),
        ("transition --variables 50:20:10", "--variables must have from 1 to"),
        ("transition --formulas 0", "--formulas must be"),
        ("transition --method walksat --noise 2", "--noise must be"),
        ("transition --method survey", "--limit must be given"),
        ("generate uniform --variables 9 --count 2", "--output must name a folder"),
        ("generate planted --variables 9 --only unsat", "--only cannot be unsat"),
        ("generate planted --variables 9 --weights 1,2", "--weights must be 3 numbers"),
        ("generate uniform --variables 9 --poisson --distinct", "--poisson is only for"),
    ],
)
def test_bad_options(words, message, tmp_path):
    done = run(words, "--csv t.csv" * words.startswith("transition"), cwd=tmp_path)
    assert (done.returncode, message in done.stderr, list(tmp_path.iterdir())) == (2, True, []), done.stderr


def test_only_the_points_that_were_reached_are_printed():
    lines = run("transition --variables 900:999:1 --ratios 4.5 -t 0.3").stdout.splitlines()
    assert (lines[-1], len(lines) < 10) == ("100 of the 100 points were not reached.", True)


@pytest.mark.parametrize("family", ["planted", "unique", "xor", "ring", "triples"])
def test_the_planted_model(family, tmp_path):
    done = run("generate", family, "--variables 12 --seed 1 -o f.cnf --planted f.txt", cwd=tmp_path)
    formula = pyksat.generate(family, variables=12, seed=1)
    assert (done.returncode, tuple(formula.planted) in all_models(formula)) == (0, True)
    assert printed_literals((tmp_path / "f.txt").read_text()) == [*formula.planted, 0]
    copies = pickle.loads(pickle.dumps(formula)), pyksat.Formula(formula), pyksat.resolve(formula)
    assert [copy.planted for copy in copies] == [formula.planted] * 3
    assert ((formula + formula).planted, pyksat.Formula.from_file(tmp_path / "f.cnf").planted) == (None, None)


def test_a_set_keeps_each_planted_model(tmp_path):
    for member in pyksat.generate("planted", variables=30, count=3, output=tmp_path).formulas:
        model = pyksat.generate("planted", variables=30, seed=member.seed).planted
        assert printed_literals((tmp_path / member.file).with_suffix(".planted").read_text()) == [*model, 0]
    assert len(pyksat.formula_files(tmp_path)) == 3


@pytest.mark.parametrize(
    "words",
    [
        "uniform --planted m",
        "xor --planted f -o f",
        "xor --planted -",
        "xor --count 2 -o s --planted m",
        "ring --regular",
    ],
)
def test_no_planted_model_is_written_where_it_makes_no_sense(words, tmp_path):
    assert (run("generate --variables 9", words, cwd=tmp_path).returncode, list(tmp_path.iterdir())) == (2, [])


@pytest.mark.parametrize("n", [4, 15, 256])
def test_regular_xor_has_each_variable_in_three_equations(n):
    formula = pyksat.generate("xor", variables=n, regular=True, seed=n)
    assert (len(formula), {len(set(map(abs, clause))) for clause in formula}) == (4 * n, {3})
    assert np.bincount(np.abs(formula.clauses).ravel())[1:].tolist() == [12] * n
    assert satisfies(formula.planted, formula)
    assert run(formula.comments[0].removeprefix("pyksat")).stdout == formula.to_dimacs()
