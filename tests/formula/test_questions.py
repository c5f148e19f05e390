"""`count` and listing answer the question that a formula asks: its projection, multiplier and weights."""

import json
import math
import pickle

import pytest
from pysat.formula import CNF
from support import run

import pyksat
from pyksat import Formula

# It has 10 models, which take 3 values on the variables 1 and 2, and 2 on variable 1.
BODY = "p cnf 4 2\n1 2 0\n-1 3 4 0\n"
CLAUSES = [[1, 2], [-1, 3, 4]]
SHOWN = Formula.from_string("c p show 1 2 0\n" + BODY)


def count(text, **options):
    return pyksat.count(Formula.from_string(text), **options)


@pytest.mark.filterwarnings("ignore:.*missing 0 after the projection")
@pytest.mark.parametrize(
    "lines",
    ["c p show 1 2 0", "c ind 1 0\nc ind 2 0", "c p show 1 2", "c ind 1 2", "C P SHOW 1 0 2 0", "c ind 2 1 0 inputs"],
)
def test_the_projection_is_the_default_wherever_its_lines_stand(lines, tmp_path):
    for text in (f"{lines}\n{BODY}", f"{BODY}{lines}"):
        (path := tmp_path / "f.cnf").write_text(text)
        report = pyksat.count(path)
        assert (report.count, report.type, report.projected, len(list(pyksat.models(path)))) == (3, "pmc", 2, 3)
        report = pyksat.count(path, project="all")
        assert (report.count, report.type, len(list(pyksat.models(path, project="all")))) == (10, "mc", 10)


@pytest.mark.parametrize("line", ["c p show 1 x 0", "c p show -1 0", "c ind 1,2,0", "c p show 9 0", "c t pmc"])
def test_an_unclear_projection_stops_only_those_who_need_it(line):
    formula = Formula.from_string(f"{line}\n{BODY}")
    for ask in (pyksat.count, lambda formula: list(pyksat.models(formula))):
        with pytest.raises(pyksat.FormulaError, match="project"):
            ask(formula)
    assert (bool(pyksat.solve(formula)), pyksat.count(formula, project=[1]).count) == (True, 2)


@pytest.mark.parametrize("line", ["c ind is no list", "c ind 3 is the input", "c t is the time", "c weights are hard"])
def test_prose_asks_nothing(line):
    assert count(f"{line}\n{BODY}").count == 10


def test_the_projection_goes_wherever_the_formula_goes():
    pysat = CNF(from_string="c p show 1 2 0\n" + BODY)
    copies = [
        pysat,
        Formula(pysat),
        Formula(CLAUSES, comments=["p show 1 2 0"]),
        Formula(CLAUSES, comments=pysat.comments),
        Formula(SHOWN, comments=[]),
        Formula(SHOWN, variables=5),
        pickle.loads(pickle.dumps(SHOWN)),
        pyksat.resolve(SHOWN),
        SHOWN + CLAUSES,
        CLAUSES + SHOWN,
        Formula(CLAUSES, comments=["ind 1 0"]) + Formula(comments=["ind 2 0"]),
    ]
    for copy in copies:
        assert (pyksat.count(copy).count, Formula.from_string(Formula(copy).to_dimacs()).projection) == (3, [1, 2])


@pytest.mark.parametrize("line", ["t wmc", "t pwmc", "p weight -1 0.25 0", "weights 0.5 0.5 0.25 0.75"])
def test_a_weighted_count_is_refused_by_name(line):
    text = f"{BODY}c {line}\n"
    for formula in (Formula.from_string(text), CNF(from_string=text), pyksat.resolve(Formula.from_string(text))):
        with pytest.raises(pyksat.FormulaError, match="weighted count"):
            pyksat.count(formula)
    assert [run(command, stdin=text.encode()).returncode for command in ("count", "solve")] == [1, 10]


@pytest.mark.parametrize(
    ("factor", "value"),
    [("32 0", 32), ("2**5", 32), ("2^70", 2**70), ("7/1 0", 7), ("1" + "0" * 5000, 10**5000)],
    ids=["plain", "power", "caret", "fraction", "long"],
)
def test_a_multiplier_belongs_to_the_count_that_the_file_asks_for(factor, value, tmp_path):
    line = f"c MUST MULTIPLY BY {factor}\n"
    (path := tmp_path / "f.cnf").write_text(SHOWN.to_dimacs() + line)
    assert (count(BODY + line).count, count(BODY + line).multiplier) == (10 * value, value)
    for formula in (path, pyksat.resolve(path), Formula(Formula.from_file(path), comments=["new"])):
        counts = [pyksat.count(formula, project=project).count for project in (None, "file", [2, 1], [1], "all")]
        assert counts == [3 * value] * 3 + [2, 10]


@pytest.mark.parametrize("lines", ["0.5 0", "2**999999999", "two", "2 0\nc MUST MULTIPLY BY 2 0"])
def test_an_unclear_multiplier_is_refused(lines):
    with pytest.raises(pyksat.FormulaError, match="MUST MULTIPLY BY"):
        count(f"{BODY}c MUST MULTIPLY BY {lines}\n")


def test_an_assumption_on_a_new_variable_adds_no_models():
    for project in (None, "all", [1, 2, 3, 10]):
        models = list(pyksat.models([[1, 2, 3]], assume=[10], project=project))
        assert (pyksat.count([[1, 2, 3]], assume=[10], project=project).count, len(models)) == (7, 7)
        assert {model[9] for model in models} == {10}


def test_the_lines_of_the_competition():
    lines = run("count", stdin=SHOWN.to_dimacs().encode()).stdout.splitlines()
    estimate = f"c s log10-estimate {math.log10(3):.15g}"
    assert lines[-5:] == ["s SATISFIABLE", "c s type pmc", estimate, "c s exact arb int 3", "s pmc 3"]
    assert "c s log10-estimate -inf\n" in run("count", stdin=b"p cnf 1 2\n1 0\n-1 0\n").stdout


def test_repeated_list_options_add_up():
    def report(words):
        return json.loads(run(words, "--json", stdin=b"c ind 1 0\np cnf 5 1\n1 2 3 0\n").stdout)

    assert report("count --project 1 --project 2,0 --project 4-5")["count"] == 16
    assert report("count --project file --project 2 --assume 4,0 --assume 5,0")["count"] == 4
    assert list(report("solve --parts swarm --parts cadical --models 2")["stats"]["time_shares"]) == [
        "swarm",
        "cadical",
    ]
    rows = report("scaling ppz --variables 8 --variables 9:10:1 --formulas 1")["measurements"]
    assert [row["variables"] for row in rows] == [8, 9, 10]
    assert "1.0,2.0,3.0" in report("generate planted --variables 5 --weights 1,2 --weights 3")["command"]


def test_a_range_is_never_expanded():
    with pytest.raises(pyksat.OptionError, match="has 999999999999, but"):
        pyksat.count(CLAUSES, project=range(1, 10**12))
    assert pyksat.count(Formula(CLAUSES, variables=2**26), project=range(5, 2**26 + 1)).count == 1 << 2**26 - 4
    assert pyksat.count(CLAUSES, project=range(3, 0, -2)).count == pyksat.count(CLAUSES, project=[1, 3]).count == 4


@pytest.mark.parametrize("ask", [pyksat.count, pyksat.backbone])
def test_only_a_satisfiable_report_is_true(ask):
    assert [bool(ask(clauses)) for clauses in ([[1, 2]], [[1], [-1]])] == [True, False]


def test_a_long_count_can_be_shown_and_stored():
    report = pyksat.count(Formula([[1]], variables=15_001))
    assert ("e+4515" in repr(report), len(json.loads(json.dumps(report.as_dict()))["count"])) == (True, 4516)
