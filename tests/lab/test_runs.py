"""`runs`, and the walks in `scaling`."""

import csv
import json
import math
import os
import pickle
import signal

import numpy as np
import pytest
from support import corpus, functions, hard, run

import pyksat
from pyksat._algorithms.algorithm import Stepping
from pyksat._lab.experiments.run_lengths import RunLengths
from pyksat._lab.experiments.statistics import Column, Figure, fit_growth

FORMULAS = [pyksat.generate("planted", variables=40, hide=True, seed=seed) for seed in range(3)]
METHODS = functions(lambda kind: issubclass(kind, Stepping))
REFUTED = [[a, b] for a in (1, -1) for b in (2, -2)]


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def lengths_of(values, cutoff):
    table = np.atleast_2d(np.array(values))
    return RunLengths(np.minimum(table, cutoff), table <= cutoff)


def only(column):
    return column.values.item(), column.are_lower_bounds.item()


def test_its99_in_its_three_cases():
    assert only(lengths_of(range(1, 201), 50).its99(50)) == (pytest.approx(50 * math.log(0.01) / math.log(0.75)), False)
    assert only(lengths_of(range(1, 201), 198).its99(198)) == (198, False)
    assert only(lengths_of(range(1, 201), 10**6).its99(10**6)) == (198, False)
    # No success in 200 runs leaves a chance of up to 1.8275%.
    bound = 5 * math.log(0.01) / math.log(1 - 0.018275)
    assert only(lengths_of([9] * 200, 5).its99(5)) == (pytest.approx(bound, rel=1e-4), True)


def test_a_median_is_a_bound_only_if_it_rests_on_one():
    values = np.array([1.0, 2, 3])
    assert Column(values, values == 3).median()[:2] == (2, False)
    assert Column(values, values == 1).median()[:2] == (2, True)
    assert [only(lengths_of([1, 2, 3, 9], 5).percentile(level)) for level in (50, 75, 90)] == [(2, 0), (3, 0), (5, 1)]


def test_the_interval_of_a_median_covers_it():
    source = np.random.default_rng(1)
    intervals = [Column(source.exponential(size=30), np.zeros(30, bool)).median_interval() for _ in range(1000)]
    assert 0.94 <= np.mean([low <= math.log(2) <= high for low, high in intervals]) <= 0.99


def test_the_best_cutoff_is_the_best_of_all():
    source = np.random.default_rng(1)
    table = np.array([source.lognormal(5 + at / 4, 2, 300).astype(int) + 40 for at in range(5)])

    def median_its99(cutoff):
        shares = (table <= cutoff).mean(axis=1)
        return np.median([cutoff * math.log(0.01) / math.log(1 - share) if share else math.inf for share in shares])

    assert lengths_of(table, 3000).best_cutoff(3000) == min(range(1, 3001), key=median_its99) < 3000


def test_the_report_follows_from_the_table(tmp_path):
    report = pyksat.runs("walksat", [*FORMULAS, REFUTED], runs=300, flips=150, seed=1, csv=tmp_path / "t.csv")
    rows, its99 = rows_of(tmp_path / "t.csv"), []
    for file in report.files:
        own = [row for row in rows if row["file"].endswith(file.file)]
        assert [int(row["run"]) for row in own] == list(range(1, 301))
        assert [(int(row["length"]), row["solved"] == "1") for row in own] == list(
            zip(file.lengths, file.solved, strict=True)
        )
        assert (file.success_rate, set(file.lengths[~file.solved])) == (file.solved.mean(), {150})
        its99.append(150 * math.log(0.01) / math.log(1 - file.success_rate) if file.successes else math.inf)
        assert file.tts99 == pytest.approx(file.its99 * file.seconds / file.lengths.sum())
    assert [("its99" in file.lower_bounds, file.successes) for file in report.files][3] == (True, 0)
    assert report.its99 == report.algorithms[0].its99 == pytest.approx(np.median(its99))
    assert report.intervals["its99"][0] <= report.its99 >= report.best_its99
    assert ("its99" in report.lower_bounds, report.intervals["its99"][1]) == (False, None)
    assert (pickle.loads(pickle.dumps(report)).files[1].lengths == report.files[1].lengths).all()


@pytest.mark.parametrize("algorithm", METHODS)
def test_a_seed_repeats_the_lengths_on_any_threads(algorithm):
    def lengths(**options):
        return [list(row.lengths) for row in pyksat.runs(algorithm, FORMULAS, runs=30, budget=budget, **options).files]

    budget = 20 if algorithm == "ppsz" else None
    assert lengths(seed=1, threads=1) == lengths(seed=1, threads=3) != lengths(seed=2, threads=1)


@pytest.mark.parametrize("algorithm", METHODS)
def test_edges(algorithm):
    formulas = [pyksat.Formula(clauses) for clauses in ([], [[1], [-1, 2], [2, 3, -4]], [[]], [[1], [-1]], REFUTED)]
    report = pyksat.runs(algorithm, formulas, runs=7, flips=5000, seed=1)
    assert [(row.runs, row.successes) for row in report.files] == [(7, 7), (7, 7), (7, 0), (7, 0), (7, 0)]


@pytest.mark.parametrize(("algorithm", "try_steps"), [("schoening", 120), ("ppz", 40), ("ppsz", 40)])
def test_the_tries_of_a_run_are_geometric(algorithm, try_steps):
    options = {"budget": 20} if algorithm == "ppsz" else {}
    rate = pyksat.estimate(algorithm, FORMULAS[0], tries=500_000, seed=1, **options).rate
    (row,) = pyksat.runs(algorithm, FORMULAS[0], runs=2500, seed=1, **options).files
    tries = np.arange(1, int(5 / rate))
    shares = (row.lengths[:, None] <= tries * try_steps).mean(axis=0)
    assert np.abs(shares - (1 - (1 - rate) ** tries)).max() < 0.05


def test_a_try_of_schoening_counts_its_own_flips():
    (row,) = pyksat.runs("schoening", [[1, 2], [3, 4]], runs=4000, seed=1).files
    assert np.bincount(row.lengths) / 4000 == pytest.approx([9 / 16, 6 / 16, 1 / 16], abs=0.03)


def test_a_combined_walk_is_no_worse_than_its_theorem():
    formula = pyksat.generate("ring", variables=22)
    proven = 2 ** pyksat.rolf(formula, seed=1).guarantee.log2_success_per_try
    assert 0 < pyksat.runs("rolf", formula, runs=200, seed=1).files[0].lengths.mean() < 2 * 3 * 22 / proven


def test_walksat_needs_what_ubcsat_needs():
    for folder, (middle, top) in {"uf50-218/*": (325, 2100), "uf100-430/*": (1640, 11_000)}.items():
        report = pyksat.runs("walksat", corpus(folder), runs=1000, seed=1)
        assert (report.q50, report.its99) == pytest.approx((middle, top), rel=0.25)


def test_a_study_that_ends_early_gives_no_figure_of_unfinished_files():
    options = {"runs": 10, "flips": 10**12, "threads": 1}
    report = pyksat.runs("walksat", [FORMULAS[0], hard()], timeout=0.5, **options)
    assert (report.reason, report.measured_files, report.its99) == ("timeout", 1, report.files[0].its99)
    assert (report.files[1].runs, report.files[1].its99, report.files[1].success_rate) == (0, None, None)
    with pytest.raises(pyksat.Interrupted) as caught:
        pyksat.runs("schoening", hard(), progress=lambda _: os.kill(os.getpid(), signal.SIGINT), **options)
    assert (caught.value.result.reason, caught.value.result.its99) == ("interrupted", None)


def test_the_command_goes_on_past_a_bad_file(tmp_path):
    names = ["=1+1.cnf", "007", 'a,"b";=c.cnf', "plain.cnf"]
    for name in names:
        FORMULAS[0].write(tmp_path / name)
    (tmp_path / "bad.cnf").write_text("p cnf 2 1\n1 x 0\n")
    words = ["runs walksat,ppz", *names[:2], "bad.cnf gone.cnf", *names[2:], "--runs 3 --csv t.csv --plot p.svg --json"]
    done = run(*words, cwd=tmp_path)
    report = json.loads(done.stdout)
    assert (done.returncode, [error["file"] for error in report["errors"]]) == (1, ["bad.cnf", "gone.cnf"])
    assert ("bad.cnf" in done.stderr, len(report["files"]), report["its99"] > 0, report["tts99"] > 0) == (1, 8, 1, 1)
    cells = [row["file"] for row in rows_of(tmp_path / "t.csv")][::6]
    assert cells == ["./=1+1.cnf", "./007", 'a,"b";=c.cnf', "plain.cnf"]
    assert all(name in (tmp_path / "p.svg").read_text() for name in ("walksat", "ppz"))


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("walksat f.cnf --runs 0", 2, "--runs must be"),
        ("walksat f.cnf --flips 0", 2, "--flips must be"),
        ("walksat f.cnf --noise 1.5", 2, "--noise must be"),
        ("fms f.cnf --noise 0.5", 2, "--noise is not an option of fms"),
        ("minisat f.cnf", 2, "ALGORITHM must be one of"),
        ("walksat f.cnf --threads 0", 2, "--threads must be"),
        ("walksat f.cnf --plot p.txt", 2, "--plot must end in"),
        ("walksat f.cnf old.csv", 2, "--csv names the input file"),
        ("walksat gone.cnf", 1, "gone.cnf: No such file"),
        ("rolf f.cnf", 1, "3-CNF only"),
    ],
)
def test_bad_input_leaves_an_old_table_alone(words, code, message, tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 4 1\n1 2 3 4 0\n")
    (tmp_path / "old.csv").write_text("precious\n")
    done = run("runs", words, "--csv old.csv", cwd=tmp_path)
    assert (done.returncode, message in done.stderr, (tmp_path / "old.csv").read_text()) == (code, True, "precious\n")


def test_the_growth_of_medians():
    source = np.random.default_rng(1)

    def fit(cutoff):
        values = {n: 3 * 2 ** (0.4 * n + source.normal(0, 1, 50)) for n in (10, 14, 18, 22)}
        figures = {n: [Figure(min(value, cutoff), value > cutoff).log2() for value in own] for n, own in values.items()}
        return fit_growth(figures, 1)

    fits = [fit(math.inf) for _ in range(60)]
    slopes = [own["slope"] for own in fits]
    assert np.mean(slopes) == pytest.approx(0.4, abs=0.01)
    assert np.mean([own["slope_error"] for own in fits]) == pytest.approx(np.std(slopes), rel=0.3)
    # The largest size is mostly cut off. Taking its median for exact would give 0.34.
    assert np.mean([fit(700)["slope"] for _ in range(30)]) == pytest.approx(0.4, abs=0.02)
    assert fit(60)["base"] is None


def test_scaling_puts_a_walk_beside_a_proven_algorithm(tmp_path):
    outputs = {"csv": tmp_path / "t.csv", "plot": tmp_path / "p.svg"}
    report = pyksat.scaling(["walksat", "ppz"], variables=[15, 25, 35], formulas=5, tries=9999, seed=1, **outputs)
    rows = [row for row in rows_of(outputs["csv"]) if row["algorithm"] == "walksat"]
    medians = [np.median([int(row["median"]) for row in rows[at : at + 5]]) for at in (0, 5, 10)]
    walk, ppz = report.fits
    assert walk.slope == pytest.approx(np.polyfit([15, 25, 35], np.log2(medians), 1)[0])
    assert (walk.slope_error > 0, walk.proven_base, ppz.proven_base) == (True, None, 2 ** (1 - 1 / 3))
    assert "median steps" in outputs["plot"].read_text()


@pytest.mark.parametrize("algorithm", METHODS)
def test_the_cutoff_only_cuts(algorithm):
    options = {"runs": 60, "seed": 1, "budget": 20 if algorithm == "ppsz" else None}
    (whole,) = pyksat.runs(algorithm, FORMULAS[0], **options).files
    for cutoff in np.quantile(whole.lengths, [0.1, 0.5]).astype(int).tolist():
        (cut,) = pyksat.runs(algorithm, FORMULAS[0], flips=cutoff, **options).files
        assert (list(cut.lengths), list(cut.solved)) == (
            list(whole.lengths.clip(0, cutoff)),
            list(whole.lengths <= cutoff),
        )


def test_a_coarse_thread_clock_is_not_used(monkeypatch):
    monkeypatch.setattr("time.thread_time", lambda: 0.0156)
    report = pyksat.runs("walksat", FORMULAS, runs=5, seed=1)
    assert (report.tts99 > 0, "tts99" in report.lower_bounds) == (True, False)


def test_probsat_is_never_measured_under_the_name_of_swarm():
    large = pyksat.generate("uniform", variables=3000, ratio=3, seed=1)
    with pytest.raises(pyksat.FormulaError, match="too large for the lanes"):
        pyksat.runs("swarm", large)
    with pytest.warns(UserWarning, match="without these options"):
        pyksat.swarm(large, eta=0.2)


def test_flat_formulas_are_told_from_lists_of_them():
    flat = [1, 2, 0, -1, 0]
    assert [len(pyksat.runs("walksat", given, runs=1).files) for given in (flat, [flat, flat], [[1, 0], [2, 0]])] == [
        1,
        2,
        1,
    ]
