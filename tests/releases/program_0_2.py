"""A user's program for what release 0.2 added. It passes on that release, so it only ever gains checks that do too.

With the argument `store` it writes the file in `stored-0.2/`, which must be done by that release.
"""

import gzip
import io
import json
import pickle
import sys
from pathlib import Path

import cnfgen
import numpy as np
import pandas as pd
from program_0_1 import CLAUSES, MODEL, REFUTED, STUDY, TEXT, command, has_the_keys_of, raises

import pyksat
from pyksat import Formula, Status

STORED = Path(__file__).with_name("stored-0.2") / "values.pickle"
VALUES = {1: True, 2: 0, np.int64(3): np.True_}


def formulas():
    files = [io.StringIO(TEXT), io.BytesIO(gzip.compress(TEXT.encode()))]
    for given in [*files, pd.DataFrame(CLAUSES), cnfgen.CNF(CLAUSES), [{1: True}, {2: False}, [3]]]:
        assert pyksat.solve(given).model == MODEL, given
    assert (
        Formula.from_file(io.StringIO(TEXT)) == Formula(CLAUSES[:1]) + CLAUSES[1:] == CLAUSES[:1] + Formula(CLAUSES[1:])
    )
    Formula(CLAUSES).write("f.cnf.gz")
    assert gzip.decompress(Path("f.cnf.gz").read_bytes()).decode() == TEXT


def solvers():
    assert (bool(pyksat.survey(CLAUSES)), bool(pyksat.solve(REFUTED)), pyksat.has_cadical() in (True, False)) == (
        1,
        0,
        1,
    )
    for walk in (pyksat.hssw, pyksat.baumer_schuler, pyksat.rolf):
        assert walk(REFUTED, exhaust=True, proof="proof.drat.xz").status is Status.UNSATISFIABLE
    result = pyksat.ppz([[1, 2, 3]], seed=1)
    assert (type(result.stats), type(result.guarantee)) == (pyksat.Stats, pyksat.Guarantee)
    assert pyksat.solve([[1, 2, 3]], assume=VALUES).model == MODEL
    shown = Formula.from_string("c ind 1 0\np cnf 3 1\n1 2 0\n")
    for project, count in [("file", 2), ("used", 3), ([1, 3], 4), (range(1, 2), 2), (np.array([2]), 2), ({3}, 2)]:
        assert len(list(pyksat.models(shown, project=project))) == count, project


def verifying():
    result = pyksat.solve(CLAUSES)
    files = [io.StringIO("v 1 -2 3 0"), io.BytesIO(b"1 -2 3"), json.dumps(result.as_dict()).encode()]
    for solution in [result, VALUES, [*MODEL, 0], *files]:
        assert pyksat.verify(CLAUSES, solution) == 1, solution
    for solutions in ([MODEL, VALUES], np.array([MODEL, MODEL]), map(iter, [MODEL, MODEL]), [[*MODEL, 0], MODEL]):
        assert pyksat.verify(CLAUSES, solutions) == 2, solutions
    assert (pyksat.verify([[1, 2, 3]], [1, 0]), pyksat.verify([[1, 2, 3]], b"1 0\n"), pyksat.verify([], [])) == (
        1,
        1,
        1,
    )
    with raises(pyksat.SolutionError):
        pyksat.verify(CLAUSES, pyksat.solve(REFUTED))


def command_line():
    assert command("f.cnf.gz -q --project 1-2") == (10, "s SATISFIABLE\nv 1 -2 3 0\n")
    code, text = command("solve --json f.cnf.gz absent.cnf")
    first, second = map(json.loads, text.splitlines())
    assert (code, first["file"], first["model"], set(second)) == (1, "f.cnf.gz", MODEL, {"file", "error"})
    assert command("solve -q --proof -", "p cnf 1 2\n1 0\n-1 0\n")[1].startswith("0\n")


def values():
    shown = Formula.from_string(f"c p show 1 0\n{TEXT}")
    results = [pyksat.ppsz(CLAUSES, derandomize=True), pyksat.solve(REFUTED, assume=[1])]
    ring = pyksat.generate("ring", variables=16)
    reports = [
        pyksat.trace("rolf", ring, seed=1),
        pyksat.estimate("rolf", ring, tries=9),
        pyksat.scaling("ppz", **STUDY),
    ]
    return [shown, Formula(CLAUSES, comments=["a", "ind 2 0"]), *results, *reports, pyksat.bounds()]


def stored_values():
    shown, commented, found, refuted, *reports = pickle.loads(STORED.read_bytes())
    assert (shown.to_dimacs(), commented.comments) == (f"c p show 1 0\n{TEXT}", ("a", "ind 2 0"))
    assert (found.model, found.stats.L, refuted.as_dict()["status"]) == (MODEL, 8, "UNSATISFIABLE")
    kinds = [pyksat.TraceReport, pyksat.EstimateReport, pyksat.ScalingReport, pyksat.BoundsReport]
    assert list(map(type, reports)) == kinds
    _, _, found_now, _, *reports_now = values()
    for new, old in zip([found_now.as_dict(), *reports_now], [found.as_dict(), *reports], strict=True):
        assert has_the_keys_of(new, old), (new, old)


if __name__ == "__main__":
    if sys.argv[1:] == ["store"]:
        STORED.write_bytes(pickle.dumps(values()))
    for part in (formulas, solvers, verifying, command_line, stored_values):
        part()
