"""The options `start`, `order` and `clause`."""

import io
import json
import math
import random

import numpy as np
import pytest
from support import MIXED, all_models, assert_rate, each, functions, random_clauses, run, triples, walk_arrivals

import pyksat
from pyksat import _core

STARTING = functions(lambda kind: "start" in kind.options())
# Unit propagation removes variables 1 and 2, and 3 is in no clause. Nothing finds its model without being told.
XOR = pyksat.generate("xor", variables=400, seed=1)
HARD = pyksat.Formula([[1], [-1, -2], *([lit + 3 if lit > 0 else lit - 3 for lit in clause] for clause in XOR)])
MODEL = [1, -2, -3, *(literal + 3 if literal > 0 else literal - 3 for literal in XOR.planted)]
ONE_CLAUSE = pyksat.Formula([[1, 2, 3]], variables=4)


@each(STARTING)
def test_a_start_names_the_variables_of_the_input(solver):
    assert solver(HARD, start=MODEL, timeout=20).model == MODEL


@pytest.mark.parametrize("name", STARTING)
def test_runs_gives_each_formula_its_start(name, tmp_path):
    formulas = [pyksat.generate("xor", variables=150, seed=seed) for seed in range(3)]
    table = np.array([np.array(formula.planted) > 0 for formula in formulas])
    np.savetxt(tmp_path / "table.txt", table)
    for start in ([formula.planted for formula in formulas], table, tmp_path / "table.txt"):
        assert pyksat.runs(name, formulas, start=start, runs=3, flips=200, seed=1).q99 <= 150
    rates = [row.success_rate for row in pyksat.runs(name, formulas, start=table[1], runs=3, flips=200, seed=1).files]
    assert rates == [0, 1, 0]
    with pytest.raises(pyksat.OptionError, match="2 starts for 3 formulas"):
        pyksat.runs(name, formulas, start=table[:2])


def test_runs_takes_a_folder_of_starts(tmp_path):
    run("generate xor --variables 99 --count 3 -o set", cwd=tmp_path)
    repeated = " ".join(f"--start set/xor-000{number}.planted" for number in (1, 2, 3))
    for starts in ("--start set", repeated):
        report = json.loads(run("runs walksat set --runs 2 --flips 9 --json", starts, cwd=tmp_path).stdout)
        assert [row["q99"] for row in report["files"]] == [0, 0, 0]


def start_alone(start):
    """The chance that the start is a model of `ONE_CLAUSE`."""
    return pyksat.estimate("schoening", ONE_CLAUSE, steps=0, start=start, exact=True).rate


@pytest.mark.parametrize(
    ("start", "chance"),
    [
        ([-1, -2], 0.5),
        ([-1, -2, 0], 0.5),
        ([-1.0, -3.0], 0.5),
        ([1], 1),
        ([], 7 / 8),
        ([0, 0, 0, 1], 0),
        ([False, True, False, False], 1),
        ({1: False, 2: 0.25}, 1 - 0.75 / 2),
        ({np.int64(1): np.False_}, 0.75),
        (np.array([0.5, 0.25, 0, 1], np.float32), 1 - 0.75 / 2),
        (iter([0.1, 0, 0, 0.9]), 0.1),
        (["v", "-1", "-2", "0"], 0.5),
        (pyksat.solve([[-1], [-2], [-3]]), 0),
        (b"s SATISFIABLE\nv -1\nv -2 0\n", 0.5),
        (b"c a comment\ns UNKNOWN\nv -1 -2 -3 4 0\n", 0),
        (b"SAT\n-1 -2 0\n", 0.5),
        (b"-1,-2", 0.5),
        (b"0 0 0 1", 0),
        (b"# from savetxt\n1.0e-01\n0.0e+00\n0.0e+00\n1.0e+00\n", 0.1),
        (b"\xef\xbb\xbfprobability\r\n0.1\r\n0\r\n0\r\n1\r\n", 0.1),
        ("0.1;0;0;1".encode("utf-16"), 0.1),
        (b'{"status": "SATISFIABLE", "model": [-1, -2, 3, 4]}', 1),
        (b"[0.1, 0, 0, 1]", 0.1),
        (io.StringIO("True False False False"), 1),
    ],
)
def test_the_forms_of_a_start(start, chance):
    assert start_alone(start) == pytest.approx(chance)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": [0.5, 1.5, 0, 0]}, "variable 2 has 1.5, but a probability is from 0 to 1"),
        ({"start": [2, 2, 2, 2]}, "variable 1 has 2"),
        ({"start": [0.5, math.nan, 0, 0]}, "variable 2 has nan"),
        ({"start": [0.5, 0.5]}, "2 values, but the formula has 4 variables"),
        ({"start": [True]}, "1 values"),
        ({"start": [1, -1]}, "variable 2 has -1"),
        ({"start": [5]}, "not among the formula's 4 variables"),
        ({"start": {0: True}}, "numbered from 1"),
        ({"start": b"v 1 0\nv 2 0\n"}, "2 assignments"),
        ({"start": b"0,5\n0,25\n1\n0\n"}, "decimal comma"),
        ({"start": b"s UNSATISFIABLE\n"}, "UNSATISFIABLE"),
        ({"start": b"0.5 0.5 half 0.5"}, "start"),
        ({"start": b""}, "no values"),
        ({"start": pyksat.solve([[]])}, "no assignment"),
        ({"start": 0.5}, "a value for each variable"),
        ({"start": [1], "error": 0.1}, "none holds with --start"),
        ({"order": [1, 0, 1, 1]}, "variable 2 has 0, but a rate is from"),
        ({"order": [1, 2, 3]}, "3 values"),
        ({"order": b"v 1 2 3 4 0"}, "only numbers"),
        ({"order": [1, 2, 3, 4], "derandomize": True}, "derandomized PPSZ makes none"),
    ],
)
def test_bad_values_are_refused(options, cause):
    for formula in (ONE_CLAUSE, pyksat.Formula([[]], variables=4)):
        with pytest.raises(pyksat.OptionError, match=cause):
            pyksat.ppsz(formula, **options)


def test_a_run_claims_only_what_is_proven():
    formula = pyksat.generate("uniform", variables=20, ratio=8, seed=1)
    for solver, options in ((pyksat.schoening, {"start": [1]}), (pyksat.ppz, {"order": {1: 2}})):
        result = solver(formula, timeout=0.2, **options)
        assert (result.reason, result.guarantee) == ("timeout", None)
    assert pyksat.ppsz(XOR, start=[1], tries=1).guarantee is None
    for rule in ("first", "uniform"):
        result = pyksat.schoening([*formula, [1]], clause=rule)
        assert (result.reason, result.guarantee.variables) == ("error-bound", 20)


@pytest.mark.parametrize("rule", ["first", "uniform"])
def test_the_textbooks_rules_walk_on_the_clauses_as_given(rule):
    source = random.Random(rule)
    for seed in range(12):
        clauses = random_clauses(source, 7, 16, MIXED)
        formula = pyksat.Formula(clauses + clauses[3:4] * 3 + [list(range(1, 8))])
        start = [source.choice([0, 0.2, 0.5, 0.9, 1]) for _ in range(7)] if seed % 2 else None
        exact = walk_arrivals(formula, 9, rule, start).sum()
        options = {"clause": rule, "steps": 9, "start": start, "seed": seed}
        assert pyksat.estimate("schoening", formula, exact=True, **options).rate == pytest.approx(exact)
        if all_models(formula):
            assert_rate(pyksat.estimate("schoening", formula, tries=30_000, **options), exact)


@pytest.mark.parametrize("level", _core.simd_levels())
@pytest.mark.parametrize("copies", [2, 40], ids=["few variables", "many"])
def test_the_order_follows_the_rates(level, copies, monkeypatch):
    """In a triple only the last variable is forced. The first must be guessed as false here, so it must come last."""
    monkeypatch.setenv("PYKSAT_SIMD", level)
    last = 1 - 1 / (1 + 200) - 1 / (1 + 300) + 1 / (1 + 500)
    options = {"start": [0, 1, 1] * copies, "order": [1, 200, 300] * copies, "tries": 200_000, "seed": 1}
    for propagate in (True, False):
        assert_rate(pyksat.estimate("ppz", triples(copies), propagate=propagate, **options), last**copies)


def test_trace_follows_the_options():
    formula = pyksat.generate("unique", variables=12, seed=1)
    assert pyksat.trace("schoening:clause=uniform", formula, start=formula.planted).steps == []
    report = pyksat.trace("ppsz", formula, start=formula.planted, order=[1000.0**-at for at in range(12)], seed=1)
    assert [step.literal for step in report.steps] == formula.planted
