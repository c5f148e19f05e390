"""Fuzz targets for the readers. `PYKSAT_FUZZ` sets the number of inputs for each, and the seed."""

import bz2
import contextlib
import gzip
import lzma
import os
import random
import warnings

import pytest
from support import DATA

import pyksat
from pyksat import _core

INPUTS = int(os.environ.get("PYKSAT_FUZZ", 3000))
WORDS = [
    b"0",
    b"-",
    b"\n",
    b" ",
    b"c",
    b"p cnf 3 3",
    b"c ind 1 0",
    b"%",
    b"v",
    b"s SAT",
    b"9" * 30,
    b"\xe2\x88\x92",
    b"[",
    b"\0",
]
PACKERS = [
    gzip.compress,
    bz2.compress,
    lambda data: lzma.compress(data, preset=0),
    lambda data: lzma.compress(data, lzma.FORMAT_ALONE, preset=0),
    _core.zstd_frame,
]
FILES = [path.read_bytes() for folder in ("inputs", "reports") for path in sorted((DATA / folder).iterdir())]
FORMULAS = [data for data in FILES if len(data) < 3000]
FORMULAS += [pack((DATA / "inputs" / "clean.cnf").read_bytes()) for pack in PACKERS for _ in range(4)]
SOLUTIONS = [b"s SATISFIABLE\nv 1 -2\nv 3 0\n", b"SAT\n1 -2 3 0\n", b"1 -2 3\n1 -2 3", b'{"models": [[1, -2, 3]]}']


def mutants(seeds):
    source = random.Random(INPUTS)
    for _ in range(INPUTS):
        data = bytearray(source.choice(seeds))
        for _ in range(source.randint(1, 3)):
            at = source.randint(0, len(data))
            data[at : at + source.choice([0, 1, 1, 5])] = source.choice(
                [b"", source.randbytes(1), source.choice(WORDS)]
            )
        yield bytes(data)


def test_a_formula_is_refused_or_reads_back():
    read = 0
    for data in mutants(FORMULAS):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                formula = pyksat.Formula.from_string(data, relaxed=len(data) % 2)
        except pyksat.FormulaError:
            continue
        assert pyksat.Formula.from_string(formula.to_dimacs()) == formula
        read += 1
    assert read > INPUTS / 20


def test_no_output_replaces_what_reads_as_a_formula(tmp_path):
    for data in mutants(FORMULAS):
        (tmp_path / "f").write_bytes(data)
        if _core.contents_of(_core.Control(), str(tmp_path / "f")) != "formula":
            with pytest.raises(pyksat.FormulaError):
                pyksat.Formula.from_string(data)


def test_no_solution_verifies_an_unsatisfiable_formula():
    verified = 0
    for data in mutants(SOLUTIONS):
        with pytest.raises(pyksat.SolutionError):
            pyksat.verify([[1], [-2], [3], [-1, 2, -3]], data)
        with contextlib.suppress(pyksat.SolutionError):
            verified += pyksat.verify([[1], [-2], [3]], data) > 0
    assert verified > INPUTS / 50
