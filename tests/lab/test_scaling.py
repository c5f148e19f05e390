"""`scaling` on any family, and what its fits claim."""

import csv
import json
import math

import pytest
from support import run, triples

import pyksat
from pyksat import textbook

PPZ_BASE = 2 ** (2 / 3)


@pytest.mark.parametrize("method", ["exact", "guided"])
def test_a_calculated_chance_meets_the_tight_bound(method, tmp_path):
    words = f"scaling ppz walksat --family triples --{method} --json --csv t.csv --plot p.svg"
    report = json.loads(run(words, cwd=tmp_path).stdout)
    assert (report["fits"][0]["base"], report["fits"][0]["method"]) == (pytest.approx(PPZ_BASE), method)
    rows = [row for row in csv.DictReader((tmp_path / "t.csv").read_text().splitlines()) if row["algorithm"] == "ppz"]
    sizes = [int(row["variables"]) for row in rows]
    assert [float(row["log2_rate"]) for row in rows] == pytest.approx([-2 * n / 3 for n in sizes])
    assert len(sizes) == len(set(sizes)) > 2
    assert "measured" in (tmp_path / "p.svg").read_text()


def test_a_cost_past_the_range_of_floats():
    (fit,) = pyksat.scaling("ppz:propagate=false", family="triples", variables=[1500, 1800], guided=True).fits
    assert fit.base == pytest.approx(PPZ_BASE)


def test_a_size_past_the_limit_is_refused_before_any_work(tmp_path):
    with pytest.raises(pyksat.FormulaError, match="--guided"):
        pyksat.scaling("ppz", variables=[10, 40], exact=True, csv=tmp_path / "t.csv")
    assert not (tmp_path / "t.csv").exists()


def test_lower_bounds_on_the_chance_give_no_base():
    (fit,) = pyksat.scaling("ppz", family="planted", ratio=2, variables=[40, 50], formulas=1, guided=True).fits
    assert (fit.base, fit.censored) == (None, 2)


def test_a_folder_a_list_and_a_function_are_families(tmp_path):
    formulas = [triples(count) for count in (4, 2, 3)]
    (folder := tmp_path / "$a_$b").mkdir()
    for number, clauses in enumerate([*formulas, [[1], [-1]]]):
        pyksat.Formula(clauses).write(folder / f"{number}.cnf")
    with pytest.warns(UserWarning, match="3.cnf is unsatisfiable"):
        reports = [pyksat.scaling("ppz", family=folder, exact=True, plot=tmp_path / "p.png")]
    reports.append(pyksat.scaling("ppz", family=formulas, exact=True))
    reports.append(pyksat.scaling("ppz", family=lambda n, seed: triples(n // 3), variables=[6, 9, 12], exact=True))
    for report in reports:
        assert [row.variables for row in report.measurements] == [6, 9, 12]
        assert (report.fits[0].base, "plot_error" in report) == (pytest.approx(PPZ_BASE), False)
    assert [row.file for row in reports[1].measurements] == ["formula 2", "formula 3", "formula 1"]
    assert "1.5874" in run("scaling ppz --exact --family", folder).stdout


def test_a_function_draws_until_there_is_a_model():
    def uniform(n, seed):
        return pyksat.generate("uniform", variables=n, ratio=5, seed=seed)

    rows = pyksat.scaling("ppz", family=uniform, variables=[10, 12], formulas=3, seed=1).measurements
    assert [bool(pyksat.dpll(uniform(row.variables, row.formula_seed))) for row in rows] == [True] * 6


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"family": "uniq"}, "must be a folder, or one of"),
        ({"family": [triples(2), triples(2)]}, "two sizes"),
        ({"family": [triples(2), triples(3)], "variables": [6, 9]}, "formulas that are given"),
        ({"family": [triples(2), triples(3)], "hide": True}, "families of generate"),
        ({"family": lambda n, seed: [[]]}, "unsatisfiable formulas in a row"),
        ({"algorithms": "walksat", "guided": True}, "only for schoening, ppz, ppsz"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(pyksat.OptionError, match=cause):
        pyksat.scaling(**options)


def test_a_function_stands_beside_a_kernel():
    chosen = [textbook.ppz, "ppz", lambda formula, random: None, lambda formula, random: None]
    fits = pyksat.scaling(chosen, family="triples", variables=[3, 6, 9], tries=3000, seed=1).fits
    assert [fit.algorithm for fit in fits] == ["ppz 2", "ppz", "lambda", "lambda 2"]
    assert [fit.base for fit in fits] == [pytest.approx(PPZ_BASE, abs=0.1)] * 2 + [None] * 2
    assert fits[0].interval[0] < PPZ_BASE < fits[0].interval[1]


def test_sizes_that_need_about_one_try_stay_out():
    def family(n, seed):
        """Only the variables above 9 make it hard."""
        return pyksat.Formula(triples(n // 3 - 3) if n > 9 else [], variables=n)

    def fit(last):
        return pyksat.scaling("ppz", family=family, variables=range(3, last + 1, 3), exact=True).fits[0]

    assert (fit(18).sizes, fit(18).base) == ([12, 15, 18], pytest.approx(PPZ_BASE))
    assert (fit(15).sizes, fit(15).base) == ([], None)


def test_a_combined_walk_is_measured_with_its_search():
    """On `ring` the walk alone needs thousands of tries, and the search one or two."""
    report = pyksat.scaling(["baumer-schuler", "rolf"], family="ring", variables=[14, 22, 30], seed=1)
    assert all(-math.log2(row.rate) < 2 and row.successes == 100 for row in report.measurements)
