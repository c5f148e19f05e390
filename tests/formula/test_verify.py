"""`verify`, and the forms of a model that it takes."""

import gzip
import io
import itertools
import json

import numpy as np
import pandas as pd
import pytest
from support import DATA, run

import pyksat

REPORTS = DATA / "reports"
TEXT = b"p cnf 3 2\n1 -2 0\n2 3 0\n"
CLAUSES = [[1, -2], [2, 3]]


@pytest.mark.parametrize("name", ["verify-no-final-zero.sol", "verify-own-json.sol"])
def test_verify_takes_real_output(name):
    assert "s VERIFIED" in run("verify", REPORTS / "verify-formula.cnf", REPORTS / name).stdout


@pytest.mark.parametrize(
    ("solution", "count"),
    [
        (b"1 2 3", 1),
        (b"c two\n1 2 3\n1 -2 3\n", 2),
        (b"s SATISFIABLE\nv 1 2 0\ns SATISFIABLE\nv -2 3 0\ns SOLUTIONS 2\n", 2),
        (b'{"models": [[1, 2, 3], [1, 2, -3]], "model": [1, 2, -3]}', 2),
        ([1, 2, 0], 1),
        ([[1, 2], {2: False, 3: True}], 2),
    ],
)
def test_verify_checks_each_model(solution, count):
    assert pyksat.verify(CLAUSES, solution) == count
    with pytest.raises(pyksat.SolutionError, match="clause 3"):
        pyksat.verify(
            [*CLAUSES, [-1] if count == 1 else [2, -3] if b"-3" not in str(solution).encode() else [3]], solution
        )


@pytest.mark.parametrize(
    "words",
    [["1", "-2", "3"], ["v", "1", "-2", "3", "0"], ["1 -2", "3"], [b"1", b"-2", b"3"], np.array(["+1", "-2", "3"])],
    ids=str,
)
def test_verify_takes_the_words_of_a_model(words):
    assert (pyksat.verify(CLAUSES, words), pyksat.verify(CLAUSES, [words, words])) == (1, 2)
    with pytest.raises(pyksat.SolutionError, match="clause 3"):
        pyksat.verify([*CLAUSES, [2]], words)


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        lambda values: np.array(values, bool),
        lambda values: np.array(values, float),
        lambda values: list(map(str, values)),
        lambda values: [values],
        lambda values: json.dumps(values).encode(),
        lambda values: "\n".join(map(str, values)).encode(),
    ],
)
def test_verify_reads_zeros_and_ones_as_values(form):
    for values in map(list, itertools.product((0, 1), repeat=3)):
        if (values[0] or not values[1]) and (values[1] or values[2]):
            assert pyksat.verify(CLAUSES, form(values)) == 1
        else:
            with pytest.raises(pyksat.SolutionError, match="not satisfied"):
                pyksat.verify(CLAUSES, form(values))


@pytest.mark.parametrize("values", [[0, 1], [1, 0, 1, 0], [True], b"1 1 0 1\n"])
def test_verify_names_a_wrong_number_of_values(values):
    with pytest.raises(pyksat.SolutionError, match=r"truth values.*has 3 variables"):
        pyksat.verify(CLAUSES, values)


def test_open_files_and_frames(tmp_path):
    (tmp_path / "f").write_bytes(TEXT)
    with open(tmp_path / "f") as file:
        assert pyksat.verify(CLAUSES, pyksat.solve(file).model) == 1
    assert pyksat.Formula.from_file(io.BytesIO(gzip.compress(TEXT))).clauses == CLAUSES
    assert pyksat.Formula(pd.DataFrame(CLAUSES)).clauses == CLAUSES
    assert pyksat.Formula(pd.DataFrame([[1, None], [2, -3]])).clauses == [[1], [2, -3]]
