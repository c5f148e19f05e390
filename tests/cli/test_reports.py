"""Answers that must not mislead, and ordinary inputs that must not be refused."""

import bz2
import gzip
import io
import itertools
import json
import lzma

import cnfgen
import numpy as np
import pandas as pd
import pytest
from support import DATA, hard, run

import pyksat

REPORTS = DATA / "reports"
TEXT = b"p cnf 3 2\n1 -2 0\n2 3 0\n"
CLAUSES = [[1, -2], [2, 3]]


def test_only_a_satisfiable_result_is_true():
    results = [pyksat.solve([[1]]), pyksat.solve([[1], [-1]]), pyksat.schoening(hard(), tries=1)]
    assert list(map(bool, results)) == [True, False, False]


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


def test_models_that_differ_in_nothing_of_interest():
    def listed(name, options):
        done = run("solve --json", options, REPORTS / name)
        return len(json.loads(done.stdout)["models"]), "--project used" in done.stderr

    sudoku, projected = "sudoku9-variables-111-to-999.cnf", "projected-at-most-3-of-8.cnf"
    assert [listed(sudoku, f"--models 2 {more}") for more in ("", "--project used")] == [(2, True), (1, False)]
    assert [listed(projected, f"--models 0 {more}") for more in ("", "--project all")] == [(93, False), (812, False)]


def test_a_partial_list_says_so():
    done = run("solve --models 0 -q -n -t 1", REPORTS / "models-cut-by-timeout.cnf")
    assert (done.returncode, "the list is partial" in done.stderr) == (10, True)


def test_adding_clauses_gives_a_new_formula():
    formula = pyksat.Formula([[1]], variables=3)
    more = formula + [[-1]]  # noqa: RUF005
    assert (formula.clauses, more.clauses, more.variables) == ([[1]], [[1], [-1]], 3)


def test_a_cnfgen_formula_keeps_its_unused_variables():
    formula = cnfgen.CNF([[1]])
    formula.update_variable_number(5)
    assert len(pyksat.solve(formula).model) == 5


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


def zstd_with_window(exponent):
    return b"\x28\xb5\x2f\xfd\x00" + bytes([exponent - 10 << 3]) + (len(TEXT) << 3 | 1).to_bytes(3, "little") + TEXT


@pytest.mark.parametrize(
    "data",
    [
        lzma.compress(TEXT, lzma.FORMAT_ALONE),
        zstd_with_window(31),
        lzma.compress(TEXT, filters=[{"id": lzma.FILTER_LZMA2, "dict_size": 256 << 20, "mf": lzma.MF_HC3}]),
        *(TEXT.decode().replace("-", dash).encode() for dash in "\u2212\u2013"),
    ],
    ids=["lzma", "zstd --long=31", "xz with 256 MiB", "minus", "en dash"],
)
def test_what_has_one_meaning_is_read(data):
    assert pyksat.Formula.from_string(data).clauses == CLAUSES


@pytest.mark.parametrize("name", ["legacy-lzma.cnf.lzma", "unicode-minus.cnf"])
def test_reported_files_are_read(name):
    assert run("solve", REPORTS / name).returncode == 10


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ((REPORTS / "variable-zero-gives-unsat.cnf").read_bytes(), "variables start at 1"),
        ((REPORTS / "tar-archive.tar.gz").read_bytes(), "tar archive.*tar -xf"),
        (b"\x04\x22\x4d\x18\x64\x40", "lz4 -d"),
        (b"p inccnf\n1 2 0\na 1 0\n", "iCNF.*--assume"),
        (zstd_with_window(32), "too large.*too much memory"),
        (b"p cnf 2 1\nw 1 0.25\n1 2 0\n", "line 2.*weight lines"),
        (b"p cnf 2 1\n1 2 0\nw -1 0.25 0\n", "line 3.*weight lines"),
        (b"p cnf 2 1\nvp 1 0\n1 2 0\n", "c p show"),
        (b"p cnf 2 1\nk 2 1 2 0\n", "cardinality"),
        (b"p cnf 2 1\nr 0.5 1 0\n1 2 0\n", "quantifiers"),
    ],
    ids=["variable 0", "tar", "lz4", "iCNF", "window", "weights", "late weights", "vp", "KNF", "SSAT"],
)
def test_the_rest_is_refused_by_name(data, message):
    with pytest.raises(pyksat.FormulaError, match=message):
        pyksat.Formula.from_string(data)


def test_open_files_and_frames(tmp_path):
    (tmp_path / "f").write_bytes(TEXT)
    with open(tmp_path / "f") as file:
        assert pyksat.verify(CLAUSES, pyksat.solve(file).model) == 1
    assert pyksat.Formula.from_file(io.BytesIO(gzip.compress(TEXT))).clauses == CLAUSES
    assert pyksat.Formula(pd.DataFrame(CLAUSES)).clauses == CLAUSES
    assert pyksat.Formula(pd.DataFrame([[1, None], [2, -3]])).clauses == [[1], [2, -3]]


@pytest.mark.parametrize("solver", [pyksat.solve, pyksat.lookahead])
def test_an_assumption_may_name_a_new_variable(solver):
    model = solver([[1, 2], [-1, 2]], assume=[4]).model
    assert (len(model), model[1], model[3]) == (4, 2, 4)
    assert solver([[1]], assume=[3, -3]).status is pyksat.Status.UNSATISFIABLE
    assert solver([[1]], assume=[-3], models=0).stats.models == 1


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


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress])
@pytest.mark.parametrize("rest", [bytes(512), b"\n", b"-1 0\n"])
def test_bytes_after_the_compressed_data_are_named(compress, rest):
    with pytest.raises(pyksat.FormulaError, match="other bytes follow"):
        pyksat.Formula.from_string(compress(TEXT) + rest)
