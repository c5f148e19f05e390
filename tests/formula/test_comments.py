"""Comments, which often name the variables, stay with a formula."""

import gzip
import pickle
import random

import pytest

import pyksat
from pyksat import Formula

NAMES = ("1 engine", "", "  2 turbo  ", "Schöning \U0001f600", "ind is no list")
FORMULA = Formula([[1, -2]], comments=NAMES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_comments_are_read_as_written(encoding, line_end):
    copy = Formula.from_string(gzip.compress(FORMULA.to_dimacs().replace("\n", line_end).encode(encoding)))
    assert (copy.comments, copy.to_dimacs()) == (NAMES, FORMULA.to_dimacs())


def test_comments_anywhere_and_in_any_encoding():
    formula = Formula.from_string(b"c\nctight\np cnf 2 1\nc ind 1 0\n1 c Sch\xf6ning\n2 0 C last")
    assert formula.comments == ("", "tight", "Sch\ufffdning", "last")
    assert formula.to_dimacs() == "c \nc tight\nc Sch\ufffdning\nc last\nc p show 1 0\np cnf 2 1\n1 2 0\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_comments_across_every_buffer_boundary(encoding):
    draw = random.Random(1)
    words = ["ind", "p", "show", "7a", "é", "\U0001f600", "x" * 50, ""]
    lines = [" ".join(draw.choices(words, k=draw.choice([0, 1, 3, 9]))) for _ in range(60_000)] + ["y" * 2_000_000]
    text = Formula([[1]], comments=lines).to_dimacs()
    assert text == "".join(f"c {line}\n" for line in lines) + "p cnf 1 1\n1 0\n"
    assert Formula.from_string(text.encode(encoding)).comments == tuple(lines)


def test_comments_outlive_copies():
    copies = [pickle.loads(pickle.dumps(FORMULA)), Formula(FORMULA, variables=5), FORMULA + [[2]], [[2]] + FORMULA]  # noqa: RUF005
    assert [copy.comments for copy in copies] == [NAMES] * 4
    assert pyksat.resolve(FORMULA).comments[1:] == NAMES
    assert Formula(FORMULA, comments=[]).comments == ()


def test_endless_comments_are_cut_with_a_warning():
    data = gzip.compress(b"c first\nc ") + gzip.compress(b"x" * (1 << 24)) * 17 + gzip.compress(b"\np cnf 1 1\n1 0\n")
    with pytest.warns(pyksat.DimacsWarning, match="later ones are dropped"):
        formula = Formula.from_string(data)
    assert (formula.comments, formula.clauses) == (("first",), [[1]])
