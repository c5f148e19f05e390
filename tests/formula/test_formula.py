"""Formulas from Python values, and writing them."""

import array
import math
import pickle

import cnfgen
import numpy as np
import pytest
from pysat.formula import CNF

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


TEXT = b"p cnf 3 2\n1 -2 0\n2 3 0\n"


def test_a_mapping_gives_values():
    assert pyksat.solve([[1, 2]], assume={1: False}).model == [-1, 2]
    assert pyksat.verify([[-1]], {np.int64(1): np.False_}) == 1
    with pytest.raises(pyksat.SolutionError, match="clause 1"):
        pyksat.verify([[1]], {1: False})


@pytest.mark.parametrize("value", [[True], [np.True_], np.array([True]), {True: True}, {1: "no"}, {-1: True}, "1"])
def test_what_is_no_literal_is_refused_everywhere(value):
    with pytest.raises(pyksat.FormulaError):
        pyksat.Formula([value])
    with pytest.raises(pyksat.OptionError):
        pyksat.solve([[1]], assume=value)
    if not isinstance(value, str):
        with pytest.raises(pyksat.SolutionError):
            pyksat.verify([[1], [1, 2]], [value])


def test_adding_clauses_gives_a_new_formula():
    formula = pyksat.Formula([[1]], variables=3)
    more = formula + [[-1]]  # noqa: RUF005
    assert (formula.clauses, more.clauses, more.variables) == ([[1]], [[1], [-1]], 3)


def test_a_cnfgen_formula_keeps_its_unused_variables():
    formula = cnfgen.CNF([[1]])
    formula.update_variable_number(5)
    assert len(pyksat.solve(formula).model) == 5
