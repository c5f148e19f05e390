"""The computed bounds, against the papers' figures as recomputed independently."""

import decimal
import itertools
import json
import math
import random
from fractions import Fraction

import numpy as np
import pytest
from support import DATA, chain_success, run, table

import pyksat
from pyksat import _core
from pyksat._theory import walk


def near(values, digits=6):
    return pytest.approx(values, abs=1.01 * 10**-digits / 2)


def test_bases():
    bases = [row.base for row in pyksat.bounds().algorithms]
    assert bases[:9] == near([4 / 3, 1.330258, 1.329996, 1.329205, 1.328911, 1.327924, 1.587401, 1.307032, 1.307032])
    assert [row.base for row in pyksat.bounds(width=4).algorithms[:2]] == near([1.5, 2**0.75])


def test_tries_for_an_error_target():
    assert 2 ** pyksat.bounds(variables=20).algorithms[0].log2_tries == pytest.approx(20 / chain_success(20, 3, 60))


@pytest.mark.parametrize("k", [2, 3, 4, 7])
def test_the_walks_bound_is_the_chains_exact_chance(k):
    for n, steps in itertools.product([1, 2, 9, 30], [0, 1, 7, 30, 90, 901]):
        exact = chain_success(n, k, steps)
        assert exact * (1 - 1e-6) < 2 ** walk.log2_success(n, k, steps) <= exact
    # Closed forms take over from the sum.
    for n, steps in [(1001, 3003), (1001, 1500), (70, 4900), (40, 9000)]:
        exact = math.log2(chain_success(n, k, steps))
        assert walk.log2_success(n, k, steps) <= exact
        assert steps < walk.default_steps(n, k) or walk.log2_success(n, k, steps) > exact - 0.1


def test_the_biased_bound_holds_for_the_worst_model_of_independent_clauses():
    shares, states = np.array([0, 4, 4, 2, 4, 2, 2, 3]) / 21, np.arange(8)
    for model, count in itertools.product([1, 3, 7], [1, 2, 5, 20]):
        one = np.bincount([int(state ^ model).bit_count() for state in states], shares)
        exact = chain_success(
            3 * count, 3, 9 * count, np.polynomial.polynomial.polypow(np.append(one, 1e-300), count)[: 3 * count + 1]
        )
        assert 0.75 * exact < 2 ** walk.log2_biased_success(3 * count) * (64 / 63) ** count <= exact


def test_the_combined_walks_overtake_schoening():
    for row in pyksat.bounds(variables=1).algorithms[1:6]:
        assert 20 < row.beats_schoening_from < 200
        for n, wins in [(row.beats_schoening_from - 1, False), (row.beats_schoening_from, True), (10**6, True)]:
            tries = {other.algorithm: other.log2_tries for other in pyksat.bounds(variables=n).algorithms}
            assert (tries[row.algorithm] < tries["schoening"]) == wins
        assert 2 ** (tries[row.algorithm] / 10**6) == pytest.approx(row.base, abs=1e-5)


def test_a_2cnf_has_a_polynomial_bound():
    assert [pyksat.bounds(width=2, variables=n).algorithms[0].log2_tries < 5.1 for n in (10, 10**6)] == [True, True]
    chain = [[1, 2], [1, -2], *([-at, at + 1] for at in range(1, 150))]
    found, missed = pyksat.schoening(chain, seed=1), pyksat.schoening([*chain, [-150, -1]], seed=1)
    assert (found.guarantee.k, found.guarantee.base, found.model) == (2, 1, list(range(1, 151)))
    assert (missed.reason, missed.stats.tries, missed.stats.flips) == ("error-bound", 34, 34 * 150**2)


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
    assert [row.R for row in rows] == near([0.613706, 0.445182, 0.349762, 0.288176])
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
    assert all(
        figure in text
        for figure in ("1.327924", str(math.ceil(20 / chain_success(20, 3, 60))), "27/82", "10935/312692", "0.613705")
    )


def test_no_string_is_worse_than_the_base_that_a_run_claims():
    claimed = pyksat.rolf([[1, 2, 3]]).guarantee.base
    assert max(row.base for row in pyksat.bounds(patterns=True).strings) == claimed


def test_a_printed_bound_is_the_nearest_on_its_safe_side():
    draw = random.Random(1)
    values = [4 / 3, 4**-6, 0.9999999, 0.00099996, 1.5, 0.0, -20.7501, 1e-300]
    values += [draw.choice((1, -1)) * 10 ** draw.uniform(-9, 5) for _ in range(2000)]
    for value, spec, upper in itertools.product(values, (".0f", ".3f", ".6f", ".3g", ".6g"), (False, True)):
        with decimal.localcontext() as context:
            context.rounding = decimal.ROUND_CEILING if upper else decimal.ROUND_FLOOR
            expected = format(decimal.Decimal(repr(value)), spec)
        assert float(pyksat.format_bound(value, spec, upper=upper)) == float(expected), (value, spec, upper)


def test_the_laboratory_prints_bounds_on_their_safe_side():
    table = run("bounds").stdout
    assert ("1.587402" in table, "1.587401" in table, "0.613705" in table, "1.333334" in table) == (1, 0, 1, 1)
    assert "1.5875" in run("scaling ppz --variables 8,9 --formulas 1").stdout
    text = pyksat.generate("triples", variables=15).to_dimacs().encode()
    assert "0.000976562 = 2^-10.00" in run("estimate ppz --tries 9", stdin=text).stdout
