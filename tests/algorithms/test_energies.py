"""The fewest false clauses: `best=True`, `flips=`, `false_clauses` and the energies of `runs`."""

import csv
import itertools
import json
import os
import random
import signal

import numpy as np
import pytest
from support import run

import pyksat

WALKS = [pyksat.walksat, pyksat.fms, pyksat.probsat, pyksat.swarm]
DENSE = pyksat.generate("uniform", variables=100, ratio=8, seed=1)


def energy(clauses, literals):
    return sum(not set(clause) & set(literals) for clause in clauses)


def untidy(seed, n=7):
    """With unit, repeated and empty clauses, tautologies and repeated literals."""
    source = random.Random(seed)
    widths = [source.choice([0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 3, 5]) for _ in range(30)]
    clauses = [[source.choice([-1, 1]) * source.randint(1, n) for _ in range(width)] for width in widths]
    return [*clauses, *clauses[:5], [n, -n]]


def least_energy(clauses, n=7):
    return min(energy(clauses, row) for row in itertools.product(*[(v, -v) for v in range(1, n + 1)]))


@pytest.mark.parametrize("walk", WALKS)
def test_the_best_is_the_optimum_of_the_clauses_as_given(walk):
    for seed in range(30):
        clauses, lows = untidy(seed), []
        result = walk(clauses, best=True, flips=20_000, seed=seed, on_improvement=lows.append)
        assert result.stats.fewest_false == energy(clauses, result.best) == least_energy(clauses) == lows[-1]
        assert (lows, result.status, result.model) == (sorted(set(lows), reverse=True), "UNKNOWN", None)


@pytest.mark.parametrize("walk", WALKS)
def test_a_model_is_an_answer(walk):
    formula = pyksat.generate("planted", variables=50, seed=1)
    result = walk(formula, best=True, seed=1)
    assert (result.status, result.stats.fewest_false, result.best) == ("SATISFIABLE", 0, result.model)
    assert result.values.tolist() == [literal > 0 for literal in result.model]


@pytest.mark.parametrize("walk", WALKS[:3])
@pytest.mark.parametrize("flips", [0, 1, 100, 3_000_000])
def test_a_budget_is_kept_on_any_threads(walk, flips):
    one, three = (walk(DENSE, flips=flips, best=True, seed=1, threads=threads) for threads in (1, 3))
    assert (one.stats.flips, one.reason, one.best) == (flips, "flips", three.best)
    assert walk(DENSE, flips=flips, seed=1).best is None


@pytest.mark.parametrize("walk", WALKS)
def test_the_best_survives_a_time_limit_and_ctrl_c(walk):
    timed = walk(DENSE, best=True, timeout=0.3)
    with pytest.raises(pyksat.Interrupted) as caught:
        walk(DENSE, best=True, on_improvement=lambda _: os.kill(os.getpid(), signal.SIGINT))
    for result in (timed, caught.value.result):
        assert result.stats.fewest_false == energy(DENSE, result.best)


@pytest.mark.parametrize("name", ["walksat", "swarm"])
def test_the_command_prints_each_improvement_and_can_go_on_from_its_output(name, tmp_path):
    DENSE.write(tmp_path / "f.cnf")
    done = run(name, "f.cnf --best --flips 50000", cwd=tmp_path)
    lines = [line.split() for line in done.stdout.splitlines()]
    lows = [int(words[1]) for words in lines if words[0] == "o"]
    literals = [int(word) for words in lines if words[0] == "v" for word in words[1:]]
    assert (done.returncode, ["s", "UNKNOWN"] in lines, lows[-1]) == (0, True, energy(DENSE, literals))
    (tmp_path / "best.txt").write_text(done.stdout)
    again = json.loads(run(name, "f.cnf --best --flips 0 --start best.txt --json", cwd=tmp_path).stdout)
    assert (again["best"], again["stats"]["fewest_false"]) == (literals[:-1], lows[-1])


def test_false_clauses_of_each_form_of_assignment():
    clauses, table = untidy(1), np.random.default_rng(1).random((150, 7)) < 0.5
    literals = np.where(table, 1, -1) * np.arange(1, 8)
    expected = [energy(clauses, row) for row in literals.tolist()]
    for form in (table, table.astype(np.uint8), np.where(table, 1, -1), literals, literals[:, ::-1].tolist()):
        assert pyksat.false_clauses(clauses, form).tolist() == expected
        assert pyksat.false_clauses(clauses, form[3]) == expected[3]


@pytest.mark.parametrize("bad", [[True], [0.5, 0.5], [1, 3], [[1, 0], [1]], "ab", np.zeros((1, 1, 2))])
def test_false_clauses_refuses_what_is_no_assignment(bad):
    with pytest.raises(pyksat.OptionError, match="assignments"):
        pyksat.false_clauses([[1, 2]], bad)


@pytest.mark.parametrize("name", ["walksat", "swarm"])
def test_runs_to_a_target(name, tmp_path):
    clauses = untidy(2)
    least, outputs = least_energy(clauses), {"csv": tmp_path / "t.csv", "plot": tmp_path / "p.svg"}
    for target, successes in ((least - 1, 0), (least, 20)):
        report = pyksat.runs(name, pyksat.Formula(clauses), runs=20, flips=20_000, target=target, seed=1, **outputs)
        assert (report.files[0].successes, report.files[0].energies.tolist()) == (successes, [least] * 20)
    with open(outputs["csv"], newline="") as file:
        assert [int(row["energy"]) for row in csv.DictReader(file)] == [least] * 20
    assert "false clauses" in outputs["plot"].read_text()


def test_the_energy_curve_is_the_mean_energy_at_each_cutoff():
    def measured(flips):
        return pyksat.runs("walksat", DENSE, runs=40, flips=flips, seed=1)

    curve = measured(1000).energy_curve
    assert curve.energies[0] == pytest.approx(len(DENSE) / 8, rel=0.05)
    for steps, mean in list(zip(curve.steps, curve.energies, strict=True))[1::5]:
        assert mean == pytest.approx(measured(steps).files[0].energies.mean())


def test_many_small_formulas_give_what_few_give():
    formulas = pyksat.generate("planted", variables=20, count=120, seed=1)
    many, few = (pyksat.runs("walksat", own, runs=5, flips=100, seed=1).files for own in (formulas, formulas[:9]))
    assert [row.lengths.tolist() for row in many[:9]] == [row.lengths.tolist() for row in few]
    assert np.asarray(formulas[7]).tolist() == [list(clause) for clause in formulas[7]]


def test_runs_prints_the_summary_first_and_long_names_whole(tmp_path):
    names = [f"a-very-long-name-of-a-file-as-benchmark-sets-have-them-{number}.cnf" for number in range(3)]
    for name in names:
        DENSE.write(tmp_path / name)
    text = run("runs walksat", *names, "--runs 2 --flips 10", cwd=tmp_path).stdout
    assert text.index("ITS99, best cutoff") < min(map(text.index, names))
