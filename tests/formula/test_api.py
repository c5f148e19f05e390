"""Formulas, results and options in Python."""

import array
import dataclasses
import json
import math
import pickle
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from pysat.formula import CNF
from support import chain_success, hard

import pyksat

CLAUSES = [[1, -2], [2, 3], [-3, -1]]
FLAT = [1, -2, 0, 2, 3, 0, -3, -1, 0]


@pytest.mark.parametrize(
    "given",
    [
        (iter(clause) for clause in CLAUSES),
        tuple(map(tuple, CLAUSES)),
        np.array(CLAUSES),
        np.array(CLAUSES, ">i2"),
        np.asfortranarray(CLAUSES),
        [np.array(clause) for clause in CLAUSES],
        np.array(CLAUSES, float),
        [[*clause, 0] for clause in CLAUSES],
        np.array([[*clause, 0, 0] for clause in CLAUSES]),
        np.array([[*clause, 0, math.nan] for clause in CLAUSES]),
        FLAT,
        array.array("i", FLAT),
        np.array(FLAT),
        np.array(FLAT, "f4"),
        CNF(from_clauses=CLAUSES),
        pyksat.Formula(CLAUSES),
    ],
    ids=lambda given: type(given).__name__,
)
def test_kinds_of_formula(given):
    formula = pyksat.Formula(given)
    assert (formula.clauses, formula.variables, formula.width, len(formula)) == (CLAUSES, 3, 2, 3)


@pytest.mark.parametrize(
    "bad", [[1, 0], [0], [1, 0, 2], [1.5], [math.inf], ["1"], [True], [None], [2**26 + 1], [2**70], 5, "12", b"12"]
)
def test_a_bad_clause_is_named(bad):
    with pytest.raises(pyksat.FormulaError, match=r"clause 2 \(index 1\)"):
        pyksat.solve([[1], bad])


@pytest.mark.parametrize(
    "bad",
    [
        np.array([[1, 0], [2, 1]]),
        [[0]],
        np.array([[1.5]]),
        np.array([1, 2]),
        [1, 0, 0],
        [1, 0, [2]],
        np.array([[2**64 - 1]], "u8"),
        None,
        7,
    ],
)
def test_other_things_are_refused(bad):
    with pytest.raises(pyksat.FormulaError):
        pyksat.Formula(bad)


def test_dimacs_text_is_not_taken_for_a_path():
    with pytest.raises(pyksat.FormulaError, match="from_string"):
        pyksat.solve("p cnf 1 1\n1 0\n")
    with pytest.raises(FileNotFoundError, match=r"absent\.cnf"):
        pyksat.solve("absent.cnf")


def test_writing_and_reading_back(tmp_path):
    formula = pyksat.Formula([[1, 1, -2], [], [3, -3]], variables=9, comments=["two\nlines"])
    formula.write(tmp_path / "f.cnf")
    assert (tmp_path / "f.cnf").read_text() == "c two\nc lines\np cnf 9 3\n1 1 -2 0\n0\n3 -3 0\n"
    assert pyksat.Formula.from_file(tmp_path / "f.cnf") == formula != pyksat.Formula(formula, variables=10)


def values():
    formula = pyksat.Formula(CLAUSES, variables=4, comments=["a comment"])
    return [formula, pyksat.resolve(formula), pyksat.schoening([[1], [-2, -1]], seed=1), pyksat.SampleSpace(9, 3, 2)]


def test_pickles():
    formula, closure, result, space = originals = values()
    copies = pickle.loads(pickle.dumps(originals))
    assert copies[:3] == [formula, closure, result]
    assert (copies[1].complete, copies[2].model, copies[3].places(5)) == (True, [1, -2], space.places(5))


def test_reports_keep_their_classes_and_name_no_private_one():
    report = pyksat.estimate("ppsz", CLAUSES, tries=9)
    copy = pickle.loads(stored := pickle.dumps(report))
    assert (copy, type(copy), type(copy.stats)) == (report, pyksat.EstimateReport, pyksat.Stats)
    assert (copy.guarantee.base, b"pyksat._" in stored) == (report.guarantee["base"], False)


@pytest.mark.parametrize(
    "options",
    [
        *({"seed": bad} for bad in (-1, 2**64, 1.5, "1", True)),
        *({"threads": bad} for bad in (0, -2, 10**6)),
        *({"timeout": bad} for bad in (0, -1, float("nan"), float("inf"), "5")),
        *({"error": bad} for bad in (0, 1, float("nan"))),
        {"tries": 0},
        {"steps": -1},
        {"progress": True},
        {"client": 5},
    ],
    ids=str,
)
def test_nonsense_options(options):
    with pytest.raises(pyksat.OptionError, match=next(iter(options))):
        pyksat.schoening(CLAUSES, **options)


def test_unknown_keyword():
    with pytest.raises(TypeError, match="sede"):
        pyksat.schoening(CLAUSES, sede=1)


def test_the_error_target_sets_the_tries():
    unsatisfiable = pyksat.generate("uniform", variables=20, ratio=10, seed=1)
    report = json.loads(json.dumps(pyksat.schoening(unsatisfiable, seed=1).as_dict()))
    assert (report["status"], report["model"], report["reason"]) == ("UNKNOWN", None, "error-bound")
    proven = chain_success(20, 3, 60)
    tries = math.ceil(20 / proven)
    assert (report["stats"]["tries"], report["stats"]["flips"]) == (tries, 60 * tries)
    assert report["guarantee"]["log2_success_per_try"] == pytest.approx(math.log2(proven))
    assert report["guarantee"]["miss_probability"] == pytest.approx(2.06e-9, rel=1e-2)
    assert pyksat.schoening(unsatisfiable, error=0.5).stats.tries == math.ceil(math.log(2) / proven)


def test_short_walks_claim_less():
    unsatisfiable = pyksat.generate("uniform", variables=20, ratio=10, seed=1)
    claims = [pyksat.schoening(unsatisfiable, steps=steps, tries=1).guarantee for steps in (0, 19, 30, 60, 600)]
    proven = [claim.log2_success_per_try for claim in claims]
    assert -20 == proven[0] < proven[1] < proven[2] < proven[3] < proven[4] < 20 * math.log2(3 / 4)
    assert [claim.base for claim in claims[1:3]] == [2, 4 / 3]


def test_the_bound_counts_what_propagation_leaves():
    guarantee = pyksat.schoening([[1], [1, 2, 3, 4, 5], [-1, 6, 7, 8, 9], [10, -10], [6, 6, 20]]).guarantee
    assert (guarantee.variables, guarantee.k) == (5, 4)


def test_other_threads_run_while_solving():
    reports, beats, done = [], [], threading.Event()

    def beat():
        while not done.wait(0.005):
            beats.append(len(reports))

    threading.Thread(target=beat).start()
    try:
        pyksat.schoening(hard(), timeout=0.5, threads=1, progress=reports.append)
    finally:
        done.set()
    assert len(beats) > 2 * len(reports) > 0
    assert (reports[-1].phase, reports[-1].guarantee.miss_probability) == ("searching", 1)
    assert reports[-1].seconds_left > 1e30


@pytest.mark.parametrize(
    "command",
    [f"{solver} -" for solver in ("solve", "solve --parts lookahead", "schoening", "ppsz --derandomize")],
)
def test_a_small_command_imports_nothing_slow(command):
    code = f"import pyksat.cli.app, sys; pyksat.cli.app.run({command.split()}); print(*sys.modules, file=sys.stderr)"
    formula = "p cnf 3 2\n1 2 3 0\n-1 -2 -3 0\n"
    done = subprocess.run([sys.executable, "-c", code], input=formula, capture_output=True, text=True, check=True)
    assert "s SATISFIABLE" in done.stdout
    slow = {"typer", "numpy", "rich", "matplotlib", "dask", "distributed"}
    assert slow & set(done.stderr.split()) == set()


def test_results_behave_as_frozen_dataclasses():
    result = pyksat.solve([[1], [-2]], seed=1)
    changed = dataclasses.replace(result, reason="why")
    assert (changed.reason, changed.model) == ("why", [1, -2])
    assert changed != result == dataclasses.replace(changed, reason=None)
    assert "_bits" not in repr(result)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.seed = 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        del result.seed


@pytest.mark.parametrize("name", [name for name in pyksat.__all__ if name.endswith(("Error", "Warning", "rupted"))])
def test_every_exception_pickles(name):
    result = pyksat.solve([[1]])
    error = getattr(pyksat, name)(*{"Interrupted": [result], "OptionError": ["seed", "is wrong"]}.get(name, ["why"]))
    if name == "ClusterError":
        error.result = result
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))


def test_a_frame_of_results_has_the_public_fields():
    frame = pd.DataFrame([pyksat.solve([[1], [-2]]), pyksat.solve([[1], [-1]])])
    assert set(frame.columns) == set(pyksat.solve([]).as_dict())
    assert (list(frame.model), list(frame.variables), list(frame.clauses)) == ([[1, -2], None], [2, 1], [2, 2])
    assert "".join(dataclasses.replace(pyksat.solve([[1], [-2]]), seed=1).v_lines()) == "v 1 -2 0\n"


def test_every_report_has_a_form_for_json(tmp_path):
    reports = [
        *(ask(CLAUSES) for ask in (pyksat.count, pyksat.backbone)),
        *(measure("ppz", CLAUSES) for measure in (pyksat.estimate, pyksat.trace, pyksat.runs)),
        pyksat.scaling("ppz,fms", variables=[8, 9], formulas=2),
        pyksat.transition(variables=8, formulas=2),
        pyksat.generate("uniform", variables=8, count=2, output=tmp_path),
        pyksat.bounds(variables=9, patterns=True),
    ]
    for report in reports:
        assert list(json.loads(json.dumps(report.as_dict(), allow_nan=False))) == list(report)
