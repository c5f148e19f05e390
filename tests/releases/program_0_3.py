"""A user's program for what release 0.3 added. It passes on that release, so it only ever gains checks that do too.

With the argument `store` it writes the files in `stored-0.3/`, which must be done by that release.
"""

import json
import pickle
import sys
from pathlib import Path

from program_0_1 import CLAUSES, MODEL, REFUTED, TEXT, command, has_the_keys_of

import pyksat
from pyksat import Formula, Status

STORED = Path(__file__).with_name("stored-0.3")
TABLES = ("runs.csv", "transition.csv", "scaling.csv", "set/labels.csv")


def solvers():
    assert pyksat.swarm(CLAUSES, eta=0.3, resample=False, weights=False).model == MODEL
    assert pyksat.walksat(CLAUSES, noise=0.4).model == pyksat.fms(CLAUSES, eta=0.3).model == MODEL
    assert pyksat.solve(REFUTED, parts=["lookahead", "swarm"]).status is Status.UNSATISFIABLE
    assert pyksat.solve([[1, 2]], assume=[-1, 3, -2]).core == [-1, -2]
    assert (pyksat.count([[1, 2, 3]]).count, pyksat.count([[1, 2, 3]], assume=[-1], project=[2]).count) == (7, 2)
    assert pyksat.backbone([[1, 2], [1, -2], [2, 3]]).backbone == [1]
    assert [pyksat.format_bound(1 / 3, ".2f", upper=upper) for upper in (False, True)] == ["0.33", "0.34"]


def command_line():
    assert command("swarm -q", TEXT) == command("-q", TEXT) == (10, "s SATISFIABLE\nv 1 -2 3 0\n")
    assert json.loads(command("count --json", TEXT)[1])["count"] == 1
    assert json.loads(command("backbone --json", TEXT)[1])["backbone"] == MODEL


def values():
    """Also writes the tables."""
    easy = {"variables": [10, 14], "formulas": 3, "seed": 1}
    return [
        Formula.from_string(f"c a remark\n{TEXT}"),
        pyksat.solve([[1, 2]], assume=[-1, -2]),
        pyksat.count([[1, 2, 3]]),
        pyksat.backbone(CLAUSES),
        pyksat.runs("walksat", pyksat.generate("planted", variables=12, seed=1), runs=5, seed=1, csv="runs.csv"),
        pyksat.transition(ratios=[3, 6], csv="transition.csv", **easy),
        pyksat.scaling("walksat", family="planted", runs=3, csv="scaling.csv", **easy),
        pyksat.generate("uniform", variables=10, count=2, only="sat", seed=1, output="set"),
    ]


def stored_values():
    formula, refuted, *reports = pickle.loads((STORED / "values.pickle").read_bytes())
    assert (formula.clauses, formula.comments, refuted.core) == (CLAUSES, ("a remark",), [-1, -2])
    assert (reports[0].count, reports[1].backbone, len(reports[2].files[0].lengths)) == (7, MODEL, 5)
    for new, old in zip(values()[2:], reports, strict=True):
        assert (type(new), has_the_keys_of(new, old)) == (type(old), True), (new, old)
    for table in map(Path, TABLES):
        assert table.read_text().startswith((STORED / table.name).read_text().splitlines()[0]), table


if __name__ == "__main__":
    if sys.argv[1:] == ["store"]:
        (STORED / "values.pickle").write_bytes(pickle.dumps(values()))
        for table in map(Path, TABLES):
            (STORED / table.name).write_bytes(table.read_bytes())
    else:
        for part in (solvers, command_line, stored_values):
            part()
