"""A program that was written for the last release keeps working, and what any release stored keeps opening."""

import csv
import pickle
import subprocess
import sys

from support import ROOT

import pyksat
from pyksat import Status

RELEASES = ROOT / "tests" / "releases"
CLAUSES, MODEL = [[1, 2], [-1, -2], [1, -2], [2, 3]], [1, -2, 3]
TEXT = "p cnf 3 4\n1 2 0\n-1 -2 0\n1 -2 0\n2 3 0\n"
OTHER = [[1, -2], [2, 3], [-3, -1]]


def stored(release, name="values"):
    values = pickle.loads((RELEASES / f"stored-{release}" / f"{name}.pickle").read_bytes())
    assert repr(pickle.loads(pickle.dumps(values))) == repr(values)
    return values


def test_the_program_of_the_last_release(tmp_path):
    (program,) = RELEASES.glob("program_*.py")
    done = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_pickles_of_0_1_open():
    formula, closure, found, refuted, *reports = stored("0.1")
    assert (formula.to_dimacs(), closure.width_reached) == ("c a comment\n" + TEXT.replace("3 4", "4 4"), 3)
    assert (found.as_dict()["model"], found.guarantee.variables, refuted.status) == (MODEL, 3, Status.UNSATISFIABLE)
    assert (reports[0].tries, reports[1].fits[0].algorithm, reports[2].algorithms[0].base) == (9, "ppz", 4 / 3)
    # These two keys are made no more, but what was stored stays whole.
    assert reports[0].guarantee.if_one_model.base > 1
    assert reports[2].ppsz_limits[0].circuit_exponent == reports[2].ppsz_limits[0].R


def test_pickles_of_0_2_open():
    shown, commented, found, refuted, *reports = stored("0.2")
    assert shown.to_dimacs() == f"c p show 1 0\n{TEXT}"
    assert (commented.comments, commented.projection) == (("a", "ind 2 0"), [2])
    assert (found.model, found.stats.L, refuted.as_dict()["status"]) == (MODEL, 8, "UNSATISFIABLE")
    kinds = [pyksat.TraceReport, pyksat.EstimateReport, pyksat.ScalingReport, pyksat.BoundsReport]
    assert list(map(type, reports)) == kinds


def test_the_table_of_0_1_has_the_columns_of_today(tmp_path):
    pyksat.scaling("ppz", variables=[8, 10], formulas=2, seed=1, csv=tmp_path / "table.csv")
    old, new = (
        list(csv.reader((folder / "table.csv").read_text().splitlines()))
        for folder in (RELEASES / "stored-0.1", tmp_path)
    )
    assert (new[0], [row[:2] for row in new]) == (old[0], [row[:2] for row in old])


def test_more_pickles_of_0_1_open():
    formula, closure, result, space = stored("0.1", "more-values")
    assert (formula.clauses, formula.variables, formula.comments) == (OTHER, 4, ("a comment",))
    assert (closure.width_reached, len(closure), space.size) == (3, 6, 1024)
    assert (result.status, result.model, result.seed, result.stats.tries) == (pyksat.Status.SATISFIABLE, [1, -2], 1, 20)


def test_more_pickles_of_0_2_open():
    formula, result, estimate, trace = stored("0.2", "more-values")
    assert (formula.clauses, len(list(pyksat.models(formula, project="file")))) == (OTHER, 2)
    assert (bool(result), result.stats.answered_by, pyksat.verify(formula, result)) == (True, "dpll", 1)
    assert (type(estimate), estimate.tries, estimate.guarantee.k) == (pyksat.EstimateReport, 9, 3)
    assert (type(trace), [step.step for step in trace.steps]) == (pyksat.TraceReport, [1, 2, 3])


def test_pickles_of_0_3_open():
    formula, refuted, counted, backbone, runs, transition, scaling, labelled = stored("0.3")
    assert (formula.clauses, formula.comments, formula.planted) == (CLAUSES, ("a remark",), None)
    assert (refuted.core, refuted.as_dict()["best"], counted.count, backbone.backbone) == ([-1, -2], None, 7, MODEL)
    assert (runs.files[0].lengths[:2].tolist(), runs.as_dict()["its99"]) == ([3, 55], 55)
    assert (len(transition.points), scaling.fits[0].measurements, labelled.formulas[1].label) == (4, 6, "sat")


def test_the_tables_of_0_3_have_the_first_columns_of_the_last_release():
    for old in (RELEASES / "stored-0.3").glob("*.csv"):
        old_names, names = (
            path.read_text().splitlines()[0].split(",") for path in (old, RELEASES / "stored-0.4" / old.name)
        )
        assert names[: len(old_names)] == old_names
