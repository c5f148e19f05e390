"""A user's program for release 0.1. It passes on that release, so it only ever gains checks that do too.

With the argument `store` it writes the files in `stored-0.1/`, which must be done by that release.
"""

import array
import contextlib
import csv
import fractions
import gzip
import io
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
from pysat.formula import CNF

import pyksat
from pyksat import Formula, Status

STORED = Path(__file__).with_name("stored-0.1")
CLAUSES, MODEL = [[1, 2], [-1, -2], [1, -2], [2, 3]], [1, -2, 3]
TEXT = "p cnf 3 4\n1 2 0\n-1 -2 0\n1 -2 0\n2 3 0\n"
REFUTED = [*CLAUSES, [-1, 2]]
STUDY = {"variables": [8, 10], "formulas": 2, "seed": 1}
RESTARTING = ("schoening", "hssw", "baumer_schuler", "rolf", "ppz", "ppsz")


@contextlib.contextmanager
def raises(*kinds):
    try:
        yield
    except kinds[0] as error:
        assert all(isinstance(error, kind) for kind in kinds)  # noqa: PT017
    else:
        raise AssertionError(f"no {kinds[0]}")


def command(line, stdin=""):
    done = subprocess.run([sys.executable, "-m", "pyksat", *line.split()], input=stdin.encode(), capture_output=True)
    return done.returncode, done.stdout.decode()


def kinds_of_list(numbers):
    return [numbers, tuple(numbers), set(numbers), iter(numbers), np.array(numbers), array.array("i", numbers)]


def formulas():
    Path("f.cnf").write_text(TEXT)
    Path("f.gz").write_bytes(gzip.compress(TEXT.encode()))
    lists = [CLAUSES, tuple(map(tuple, CLAUSES)), map(iter, CLAUSES), map(set, CLAUSES), map(np.array, CLAUSES)]
    others = [np.array(CLAUSES), np.array(CLAUSES, "i1"), CNF(from_clauses=CLAUSES), Formula(CLAUSES)]
    for given in [*lists, *others, "f.cnf", Path("f.gz")]:
        assert pyksat.solve(given).model == MODEL, given
    formula = Formula(CLAUSES, variables=np.int64(3), comments=iter(["a", "b\nc"]))
    assert (formula.variables, formula.width, len(formula), formula.clauses, list(formula)) == (
        3,
        2,
        4,
        CLAUSES,
        CLAUSES,
    )
    assert (formula.comments, Formula(comments="a\nb").comments) == (("a", "b", "c"), ("a", "b"))
    read = [Formula.from_string(text) for text in (TEXT, TEXT.encode(), bytearray(TEXT.encode()))]
    read += [
        Formula.from_file("f.cnf"),
        Formula.from_file(path=Path("f.gz")),
        Formula.from_string(TEXT[10:], relaxed=1),
    ]
    assert {formula, *read} == {formula}
    formula.write("a.cnf")
    formula.write(Path("b.cnf"))
    formula.write(file := io.BytesIO())
    texts = {Path("a.cnf").read_text(), Path("b.cnf").read_text(), file.getvalue().decode(), formula.to_dimacs()}
    assert texts == {f"c a\nc b\nc c\n{TEXT}"}


def solvers():
    options = {"seed": np.uint8(1), "threads": 1, "timeout": fractions.Fraction(60), "progress": id, "relaxed": False}
    for name in (*RESTARTING, "probsat", "lookahead", "solve"):
        result = getattr(pyksat, name)(CLAUSES, **options)
        assert (result.status, result.model, result.seed, result.reason) == (Status.SATISFIABLE, MODEL, 1, None)
        assert (result.status, str(result.status), "".join(result.v_lines())) == (
            "SATISFIABLE",
            "SATISFIABLE",
            "v 1 -2 3 0\n",
        )
        assert (result.stats.seconds, result.as_dict(model=False)["model"]) == (result.stats["seconds"], None)
        assert isinstance(result.stats, pyksat.Figures)
    unsatisfiable = pyksat.generate("uniform", variables=12, ratio=12, seed=1)
    result = pyksat.schoening(unsatisfiable, steps=36, tries=np.int32(5), error=np.float32(0.001))
    assert (result.status, result.reason, result.stats.tries, result.stats.flips) == (Status.UNKNOWN, "tries", 5, 180)
    assert (result.guarantee.k, result.guarantee.variables, result.guarantee.miss_probability < 1) == (3, 12, True)
    assert pyksat.baumer_schuler(CLAUSES, variant="pairs").model == pyksat.probsat(CLAUSES, cb=2, eps=1).model == MODEL
    assert pyksat.ppsz(CLAUSES, width=4, budget=9, propagate=False).model == pyksat.ppz(CLAUSES, propagate=0).model
    assert pyksat.ppsz(CLAUSES, derandomize=True, depth=1, precision=2, guesses=3).model == MODEL
    for proof in ("a.drat", Path("b.drat")):
        assert pyksat.lookahead(REFUTED, proof=proof).status is Status.UNSATISFIABLE
        assert Path(proof).read_text().splitlines()[-1] == "0"


def assumptions_and_models():
    for assume in [*kinds_of_list([-1, -2]), range(-2, 0)]:
        assert pyksat.solve([[1, 2, 3]], assume=assume).model == [-1, -2, 3], assume
    seen = []
    result = pyksat.solve([[1, 2]], models=0, on_model=seen.append)
    assert (result.stats.models, result.stats.all_models, len(seen)) == (3, True, 3)
    assert sorted(pyksat.models([[1, 2]], assume=[1])) == [[1, -2], [1, 2]]


def verifying():
    Path("answer").write_text("s SATISFIABLE\nv 1 -2 3 0\n")
    words = [["1", "-2", "3"], ("v", "1", "-2", "3"), ["1 -2", 3], np.array(["1", "-2", "3"])]
    for solution in [*kinds_of_list(MODEL), *words, "answer", Path("answer"), b"SAT\n1 -2 3 0\n"]:
        assert pyksat.verify(CLAUSES, solution) == 1, solution
    assert (pyksat.verify([[1, 2], [1, 3]], [1]), pyksat.verify([[1], [2]], [1, 2, 0, 2, 1])) == (1, 2)


def errors():
    with raises(pyksat.SolutionError, ValueError):
        pyksat.verify(CLAUSES, [1, 2, 3])
    with raises(pyksat.FormulaError, ValueError):
        Formula([[0]])
    with raises(pyksat.OptionError, ValueError):
        pyksat.solve(CLAUSES, threads=0)
    with raises(FileNotFoundError):
        pyksat.solve("absent.cnf")


def laboratory():
    made = pyksat.generate("planted", variables=9, width=3, clauses=30, hide=True, seed=1, output=Path("made.cnf"))
    assert (Formula.from_file("made.cnf"), len(made)) == (made, 30)
    for name in ("baumer_schuler", "baumer-schuler"):
        report = pyksat.estimate(name, made, tries=100, variant="clauses", seed=1)
        assert (report.tries, report.interval[0] <= report.rate <= report.interval[1]) == (100, True)
    for algorithms in ("ppz", ["ppz"], iter(["ppz"])):
        assert [fit.measurements for fit in pyksat.scaling(algorithms, **STUDY).fits] == [4]
    closure = pyksat.resolve(CLAUSES, width=3, budget=100, timeout=60)
    assert (sorted(closure), closure.complete, closure.width_reached) == ([[-2], [1], [3]], True, 3)
    space = pyksat.SampleSpace(7, 3, 1)
    assert (space.size, len(space.places(5)), sorted(space.order(5))) == (16, 7, [1, 2, 3, 4, 5, 6, 7])
    assert pyksat.simd_level() in ("portable", "avx2", "avx512")


def command_line():
    code, text = command("solve --json --seed 1 -j 1 -t 60 --relaxed --no-progress", TEXT)
    assert (code, json.loads(text)["model"]) == (10, MODEL)
    assert set(json.loads(text)) >= {"status", "model", "reason", "algorithm", "seed", "stats", "guarantee"}
    assert command("rolf -q -", TEXT) == (10, "s SATISFIABLE\nv 1 -2 3 0\n")
    assert command("lookahead -q -n --assume=-1 f.cnf") == (20, "s UNSATISFIABLE\n")
    assert [command(line)[0] for line in ("verify f.cnf answer", "solve absent.cnf", "solve --nonsense", "")] == [
        0,
        1,
        2,
        2,
    ]


def values():
    formula = Formula(CLAUSES, variables=4, comments=["a comment"])
    results = [pyksat.schoening(CLAUSES, seed=1), pyksat.solve(REFUTED, assume=[1])]
    reports = [pyksat.estimate("ppsz", CLAUSES, tries=9), pyksat.scaling("ppz", csv="table.csv", **STUDY)]
    return [formula, pyksat.resolve(formula), *results, *reports, pyksat.bounds(variables=9, patterns=True)]


def has_the_keys_of(new, old):
    if isinstance(old, dict):
        return all(key in new and has_the_keys_of(new[key], old[key]) for key in old)
    return not isinstance(old, list) or all(map(has_the_keys_of, new[:1], old[:1]))


def stored_values():
    formula, closure, found, refuted, *reports = pickle.loads((STORED / "values.pickle").read_bytes())
    assert (formula.to_dimacs(), closure.width_reached) == ("c a comment\n" + TEXT.replace("3 4", "4 4"), 3)
    assert (found.as_dict()["model"], found.guarantee.variables, refuted.status) == (MODEL, 3, Status.UNSATISFIABLE)
    assert (reports[0].tries, reports[1].fits[0].algorithm, reports[2].algorithms[0].base) == (9, "ppz", 4 / 3)
    assert pickle.loads(pickle.dumps([formula, found, refuted, reports])) == [formula, found, refuted, reports]
    _, _, found_now, _, *reports_now = values()
    for new, old in zip([found_now.as_dict(), *reports_now], [found.as_dict(), *reports], strict=True):
        assert has_the_keys_of(new, old), (new, old)
    old, new = (list(csv.reader(path.read_text().splitlines())) for path in (STORED / "table.csv", Path("table.csv")))
    assert (new[0][: len(old[0])], [row[:2] for row in new]) == (old[0], [row[:2] for row in old])


if __name__ == "__main__":
    if sys.argv[1:] == ["store"]:
        (STORED / "values.pickle").write_bytes(pickle.dumps(values()))
        (STORED / "table.csv").write_text(Path("table.csv").read_text())
    for part in (formulas, solvers, assumptions_and_models, verifying, errors, laboratory, command_line, stored_values):
        part()
