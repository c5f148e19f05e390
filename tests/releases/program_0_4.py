"""A user's program for the last release. It passes on that release, so it only ever gains checks that do too.

With the argument `store` it writes the files in `stored-0.4/`, which must be done by that release.
"""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pyksat
from pyksat import Formula, Status

STORED = Path(__file__).with_name("stored-0.4")
TABLES = ("runs.csv", "transition.csv", "scaling.csv", "set/labels.csv")
CLAUSES, MODEL = [[1, 2], [-1, -2], [1, -2], [2, 3]], [1, -2, 3]
TEXT = "p cnf 3 4\n1 2 0\n-1 -2 0\n1 -2 0\n2 3 0\n"
REFUTED = [*CLAUSES, [-1, 2]]


def command(line, stdin=""):
    done = subprocess.run([sys.executable, "-m", "pyksat", *line.split()], input=stdin.encode(), capture_output=True)
    return done.returncode, done.stdout.decode()


def has_the_keys_of(new, old):
    if isinstance(old, dict):
        return all(key in new and has_the_keys_of(new[key], old[key]) for key in old)
    return not isinstance(old, list) or all(map(has_the_keys_of, new[:1], old[:1]))


def solvers():
    assert pyksat.swarm(CLAUSES, eta=0.3, resample=False, weights=False).model == MODEL
    assert pyksat.walksat(CLAUSES, noise=0.4).model == pyksat.fms(CLAUSES, eta=0.3).model == MODEL
    assert pyksat.solve(REFUTED, parts=["lookahead", "swarm"]).status is Status.UNSATISFIABLE
    assert pyksat.solve([[1, 2]], assume=[-1, 3, -2]).core == [-1, -2]
    assert (pyksat.count([[1, 2, 3]]).count, pyksat.count([[1, 2, 3]], assume=[-1], project=[2]).count) == (7, 2)
    assert pyksat.backbone([[1, 2], [1, -2], [2, 3]]).backbone == [1]
    assert pyksat.covering(CLAUSES).model == pyksat.monien_speckenmeyer(CLAUSES).model == MODEL
    assert pyksat.iwama_tamaki(CLAUSES, width=3, clause="first", start=[0.5] * 3).values.tolist() == [True, False, True]
    assert pyksat.sample(CLAUSES, 2).tolist() == [[True, False, True]] * 2
    assert pyksat.false_clauses(REFUTED, pyksat.walksat(REFUTED, best=True, flips=99).best) == 1
    with pyksat.Solver(bootstrap_with=CLAUSES) as solver:
        assert (solver.solve(), solver.get_model(), solver.solve(assumptions=[2])) == (True, MODEL, False)
    assert [pyksat.format_bound(1 / 3, ".2f", upper=upper) for upper in (False, True)] == ["0.33", "0.34"]


def experiments():
    small = {"variables": [8, 10], "formulas": 2, "seed": 1}
    assert pyksat.estimate("baumer_schuler", CLAUSES, tries=100, variant="clauses", propagate=True).tries == 100
    assert pyksat.trace("ppsz", CLAUSES, width=4, derandomize=False, steps=None).algorithm == "ppsz"
    assert len(pyksat.runs(["swarm", "fms"], CLAUSES, runs=2, eta=0.3, weights=False, budget=None).files) == 2
    assert pyksat.transition(method="walksat", noise=0.4, flips=99, **small).unit == "steps"
    assert pyksat.estimate("ppsz:width=3", CLAUSES, exact=True).rate == 1
    assert pyksat.estimate(pyksat.textbook.ppz, CLAUSES, tries=50).tries == 50
    for algorithms in ("ppz", ["ppz"], iter(["ppz"])):
        assert [fit.measurements for fit in pyksat.scaling(algorithms, **small).fits] == [4]


def command_line():
    assert command("swarm -q", TEXT) == command("-q", TEXT) == (10, "s SATISFIABLE\nv 1 -2 3 0\n")
    assert json.loads(command("count --json", TEXT)[1])["count"] == 1
    assert json.loads(command("backbone --json", TEXT)[1])["backbone"] == MODEL


def values():
    """Also writes the tables."""
    easy, planted = {"variables": [10, 14], "formulas": 3, "seed": 1}, pyksat.generate("xor", variables=12, seed=1)
    return [
        Formula.from_string(f"c a remark\n{TEXT}"),
        pyksat.solve([[1, 2]], assume=[-1, -2]),
        planted,
        pyksat.walksat(REFUTED, best=True, flips=99, seed=1),
        pyksat.covering(REFUTED),
        pyksat.resolve(CLAUSES),
        pyksat.count([[1, 2, 3]], marginals=True),
        pyksat.backbone(CLAUSES),
        pyksat.runs("walksat", pyksat.generate("planted", variables=12, seed=1), runs=5, seed=1, csv="runs.csv"),
        pyksat.transition(ratios=[3, 6], csv="transition.csv", **easy),
        pyksat.scaling("walksat", family="planted", runs=3, csv="scaling.csv", **easy),
        pyksat.generate("uniform", variables=10, count=2, only="sat", seed=1, output="set"),
        pyksat.estimate("ppz", planted, guided=True, seed=1),
        pyksat.trace("monien-speckenmeyer", planted, seed=1),
        pyksat.bounds(variables=20),
    ]


def stored_values():
    formula, refuted, planted, best, covered, closure, *reports = pickle.loads((STORED / "values.pickle").read_bytes())
    assert (formula.clauses, formula.comments, refuted.core) == (CLAUSES, ("a remark",), [-1, -2])
    assert (pyksat.verify(planted, planted.planted), pyksat.false_clauses(REFUTED, best.best)) == (1, 1)
    assert (covered.status, covered.guarantee.k, closure.width_reached) == (Status.UNSATISFIABLE, 2, 3)
    assert (reports[0].count, reports[1].backbone, len(reports[2].files[0].lengths)) == (7, MODEL, 5)
    for new, old in zip(values()[6:], reports, strict=True):
        assert (type(new), has_the_keys_of(new, old)) == (type(old), True), (new, old)
    for table in map(Path, TABLES):
        assert table.read_text().startswith((STORED / table.name).read_text().splitlines()[0]), table


if __name__ == "__main__":
    if sys.argv[1:] == ["store"]:
        (STORED / "values.pickle").write_bytes(pickle.dumps(values()))
        for table in map(Path, TABLES):
            (STORED / table.name).write_bytes(table.read_bytes())
    else:
        for part in (solvers, experiments, command_line, stored_values):
            part()
