"""The computed bounds, against the papers' figures as recomputed independently."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest
from support import DATA, run, table

import pyksat
from pyksat import _core


def near(values, digits=6):
    return pytest.approx(values, abs=1.01 * 10**-digits / 2)


def test_bases():
    bases = [row.base for row in pyksat.bounds().algorithms]
    assert bases == near([4 / 3, 1.330258, 1.329996, 1.329205, 1.328911, 1.327924, 1.587401, 1.307032, 1.307032])
    assert [row.base for row in pyksat.bounds(width=4).algorithms[:2]] == near([1.5, 2**0.75])


def test_tries_for_an_error_target():
    assert 2 ** pyksat.bounds(variables=20).algorithms[0].log2_tries == pytest.approx(30 * (4 / 3) ** 20)


def test_ppsz_at_finite_depth():
    assert [row.Q for row in pyksat.bounds().ppsz_depths[:3]] == near([0.333333, 0.442857, 0.495865])
    assert [row.Q for row in pyksat.bounds(width=4).ppsz_depths[:3]] == near([0.25, 0.330112, 0.367879])


def test_ppsz_by_width():
    rows = pyksat.bounds().ppsz_widths[:7]
    assert [row.resolution_width for row in rows] == list(range(3, 10))
    assert [row.Q for row in rows] == near([1 / 3, 23 / 60, 31 / 70, 229 / 504, 0.468290, 0.480761, 0.495865])
    four = {row.resolution_width: row.Q for row in pyksat.bounds(width=4).ppsz_widths}
    assert [four[6], four[10]] == near([0.273810, 0.330112])


@pytest.mark.parametrize("k", [3, 4])
def test_no_other_shape_is_better(k):
    places, weights = np.polynomial.legendre.leggauss(40)
    places, shapes = (places + 1) / 2, [[np.zeros(40)]]
    for inner, row in enumerate(pyksat.bounds(width=k).ppsz_widths[:9], 1):
        splits = (
            sizes for sizes in itertools.combinations_with_replacement(range(inner), k - 1) if sum(sizes) == inner - 1
        )
        subtrees = (chosen for sizes in splits for chosen in itertools.product(*(shapes[size] for size in sizes)))
        shapes.append([np.prod([places + (1 - places) * cut for cut in chosen], axis=0) for chosen in subtrees])
        assert max(shape @ weights / 2 for shape in shapes[-1]) == pytest.approx(row.Q, abs=1e-9)


def test_ppsz_in_the_limit():
    rows = pyksat.bounds().ppsz_limits
    assert (
        [row.R for row in rows]
        == [row.circuit_exponent for row in rows]
        == near([0.613706, 0.445182, 0.349762, 0.288176])
    )
    assert [row.base for row in rows] == near([1.30703, 1.46898, 1.56943, 1.63787], 5)
    assert [row.beta for row in rows] == near([1.1146, 0.6661, 0.4778, 0.3731], 4)
    assert [row.many_models_exponent for row in rows] == near([0.5327, 0.5800, 0.6502, 0.7118], 4)


def test_derandomized_lambda():
    shares = {(k, row.depth, row.L): row["lambda"] for k in (3, 4) for row in pyksat.bounds(width=k).derandomized}
    keys = [(3, 1, 2), (3, 1, 4), (3, 1, 8), (3, 2, 8), (4, 1, 8)]
    assert [shares[key] for key in keys] == near([0.164062, 0.283813, 0.330088, 0.431106, 0.243244])


def test_clause_pairs():
    rows = pyksat.bounds(patterns=True).clause_pairs
    lambdas = ["3/7", "81/331", "27/110", "27/83", "15/46", "27/82", "7/16", "9/20", "45/104"]
    types = ["clause", "+**", "-**", "++*", "--*", "+-*", "---", "++-", "+--"]
    assert [(row.type, row["lambda"]) for row in rows] == list(zip(types, lambdas, strict=True))
    assert rows[-1].base == near(1.3280, 4)


def test_the_start_distribution_of_one_clause():
    assert [21 * share for share in _core.start_distribution([])[0]] == near([0, 4, 4, 2, 4, 2, 2, 3])


def test_rolfs_strings():
    computed = {row["type"]: row for row in json.loads(run("bounds --patterns --json").stdout)["strings"]}
    expected = table(DATA / "rolf-strings.tsv")
    assert len(computed) == len(expected) == 51
    for row in expected:
        ours = computed[row["type"]]
        assert (ours["stop"], ours["variables"]) == (row["stop"], int(row["variables"]))
        assert [Fraction(ours[key]) for key in ("mu", "lambda")] == [Fraction(row[key]) for key in ("mu", "lambda")]
        assert 0 <= float(row["base_at_most"]) - ours["base"] < 1.1e-5


def test_the_tables_print():
    text = run("bounds --patterns --variables 20").stdout
    assert all(figure in text for figure in ("1.327924", "9461", "27/82", "10935/312692", "0.613706"))


def test_no_string_is_worse_than_the_base_that_a_run_claims():
    claimed = pyksat.rolf([[1, 2, 3]]).guarantee.base
    assert max(row.base for row in pyksat.bounds(patterns=True).strings) == claimed
