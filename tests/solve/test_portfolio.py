"""Each part of `solve` against MiniSat and an outside proof checker, projection, and small calls."""

import collections
import itertools
import json
import os
import random
import re
import subprocess
import sys
import threading
import time
import types
from functools import partial

import pytest
from support import (
    SOLVERS,
    all_models,
    counted,
    each,
    hard,
    outside_models,
    proof_holds,
    random_clauses,
    run,
    satisfies,
    small_formula,
    tseitin,
)

import pyksat
from pyksat import Status, _core
from pyksat._algorithms.practical.probsat import _Walker
from pyksat._solve.parts import PARTS

FORMULAS = int(os.environ.get("PYKSAT_TEST_FORMULAS", 100))
CHOICES = [",".join(names) for count in range(1, len(PARTS) + 1) for names in itertools.combinations(PARTS, count)]


def can_refute(parts):
    return "lookahead" in parts or "cadical" in parts


@pytest.mark.parametrize("parts", CHOICES)
def test_answers_and_proofs_of_each_choice_of_parts(parts, tmp_path):
    source, answers = random.Random(parts), collections.Counter()
    proof = tmp_path / "proof" if can_refute(parts) else None
    for seed in range(FORMULAS):
        n = source.randint(10, 50)
        formula = pyksat.Formula(random_clauses(source, n, int(3.9 * n), (2, *[3] * 9, 4)), variables=n)
        if not (has_model := bool(outside_models(formula, 1))) and not proof:
            result = pyksat.solve(formula, parts=parts, seed=seed, threads=1 + seed % 2, timeout=0.003)
            assert result.status is Status.UNKNOWN
            continue
        result = pyksat.solve(formula, parts=parts.split(","), seed=seed, threads=1 + seed % 2, proof=proof)
        if has_model:
            assert satisfies(result.model, formula)
        else:
            assert result.status is Status.UNSATISFIABLE
            assert proof_holds(formula, proof.read_text())
        assert result.stats.answered_by in ("horn", *parts.split(","))
        answers[has_model] += 1
    assert answers[True] > FORMULAS / 5
    assert not proof or answers[False] > FORMULAS / 5


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"parts": ["walksat"]}, "has 'walksat', but the parts are swarm, probsat, lookahead"),
        ({"parts": [["cadical"]]}, "but the parts are"),
        ({"parts": []}, "one or more of"),
        ({"parts": 3}, "one or more of"),
        ({"parts": "probsat,survey", "models": 0}, "needs lookahead or cadical to list all models"),
        ({"parts": ["probsat"], "proof": "proof"}, "needs lookahead or cadical to write a proof"),
    ],
)
def test_a_choice_that_cannot_work_is_refused(options, complaint, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(pyksat.OptionError, match=complaint):
        pyksat.solve([[1]], **options)


def test_the_command_takes_parts_and_prints_their_shares():
    text = hard(50).to_dimacs().encode()
    done = run("solve --parts cadical,probsat -j 1", stdin=text)
    assert (done.returncode, bool(re.search(r"time shares +probsat \d+%, cadical \d+%\n", done.stdout))) == (20, True)
    shares = json.loads(run("solve --json", stdin=text).stdout)["stats"]["time_shares"]
    assert (list(shares), sum(shares.values())) == (list(PARTS), pytest.approx(1))
    done = run("solve --parts walk", stdin=text)
    assert (done.returncode, "--parts has 'walk'" in done.stderr) == (2, True)


@pytest.mark.parametrize("parts", ["swarm", "probsat", "survey", "probsat,survey", "swarm,probsat,survey"])
def test_parts_that_cannot_refute_still_list_every_model_once(parts):
    formula, found = pyksat.generate("planted", variables=20, ratio=4, seed=1), []
    expected = sorted(outside_models(formula, None))
    pyksat.solve(formula, parts=parts, models=len(expected), on_model=found.append, seed=1, timeout=60)
    assert (sorted(each.model for each in found), len(expected) > 3) == (expected, True)


@pytest.mark.parametrize("parts", ["swarm", "swarm,probsat"])
def test_probsat_stands_in_for_the_swarm_on_a_large_formula(parts):
    formula = pyksat.generate("uniform", variables=5000, ratio=3, seed=1)
    result = pyksat.solve(formula, parts=parts, seed=1)
    assert (satisfies(result.model, formula), list(result.stats.time_shares)) == (True, ["probsat"])


def check_projections(solver, source, count):
    for seed in range(count):
        formula, found = small_formula(source, (1, *[2, 3, 3, 3, 4, 5] * 5), 10), []
        shown = source.sample(range(1, formula.variables + 1), source.randint(0, formula.variables))
        (assume,) = random_clauses(source, formula.variables, 1, (0, 0, 1))
        solver(formula, models=0, project=shown, assume=assume, on_model=found.append, seed=seed, threads=1 + seed % 2)
        models = {model for model in all_models(formula) if set(assume) <= set(model)}
        expected = {tuple(model[variable - 1] for variable in shown) for model in models}
        assert sorted(tuple(each.model[variable - 1] for variable in shown) for each in found) == sorted(expected)
        assert {tuple(each.model) for each in found} <= models


@pytest.mark.parametrize("parts", [None, *filter(can_refute, CHOICES)])
def test_projected_models_of_each_choice_of_parts(parts):
    check_projections(partial(pyksat.solve, parts=parts), random.Random(str(parts)), FORMULAS // 2)


def test_projected_models_of_lookahead():
    check_projections(pyksat.lookahead, random.Random(1), 500)


def test_a_projection_skips_the_models_that_it_does_not_show():
    formula = pyksat.generate("uniform", variables=300, ratio=2, seed=1)
    shown = {tuple(model[:6]) for model in pyksat.models(formula, project=range(1, 7), timeout=60)}
    cubes = itertools.product(*((variable, -variable) for variable in range(1, 7)))
    assert shown == {cube for cube in cubes if outside_models(formula + [[literal] for literal in cube], 1)}


def test_the_proof_of_a_long_race(tmp_path):
    formula = tseitin(random.Random(1), 80)
    assert pyksat.solve(formula, threads=2, proof=tmp_path / "proof").stats.answered_by == "cadical"
    assert proof_holds(formula, (tmp_path / "proof").read_text())
    assert [path.name for path in tmp_path.iterdir()] == ["proof"]


def test_no_part_starves():
    counters = ("conflicts", "flips", "explored", "sweeps")

    def stop_when_all_have_worked(progress):
        if all(progress.stats.get(counter) for counter in counters):
            raise KeyboardInterrupt

    with pytest.raises(pyksat.Interrupted):
        pyksat.solve(hard(300), threads=1, timeout=60, progress=stop_when_all_have_worked)


def test_one_thread_repeats_a_run_in_which_cadical_answers():
    first, second = (pyksat.solve(tseitin(random.Random(2), 200), seed=1, threads=1).stats for _ in range(2))
    assert (counted(first), first.conflicts > 0) == (counted(second), True)


def test_pauses_do_not_change_the_search_of_cadical():
    control, problem = _core.Control(), _core.tidy(_core.Control(), hard(80)._cnf)

    def conflicts(work):
        solver, counts = _core.Cadical(control, problem, None, False, None), []
        while not (portion := solver.advance(work)).exhausted:
            counts.append(portion.conflicts)
        return [*counts, portion.conflicts]

    (whole,), paused = conflicts(10**15), conflicts(200_000)
    assert (sum(paused), len(paused) > 20) == (whole, True)


@pytest.mark.skipif(sys.platform != "linux", reason="counts native threads")
def test_no_thread_of_cadical_outlives_its_run():
    def threads():
        return subprocess.getoutput(f"cat /proc/{os.getpid()}/task/*/comm").split().count("cadical")

    seen = []
    pyksat.solve(hard(), parts="cadical", timeout=0.5, progress=lambda _: seen.append(threads()))
    for seed in range(20):
        pyksat.solve(hard(70), parts="cadical,lookahead", seed=seed, threads=1 + seed % 2)
    assert max(seen) > 0
    assert any(time.sleep(0.05) or not threads() for _ in range(100))


def test_without_cadical_solve_says_so_and_answers(monkeypatch):
    monkeypatch.setattr(_core, "HAS_CADICAL", False)
    with pytest.warns(UserWarning, match="no CaDiCaL"):
        result = pyksat.solve(pyksat.generate("uniform", variables=160, ratio=4.8, seed=1))
    assert (result.status, result.stats.conflicts) == (Status.UNSATISFIABLE, 0)
    with pytest.raises(pyksat.OptionError, match="this build is without it"):
        pyksat.solve([[1]], parts=["cadical"])


@each(SOLVERS)
def test_a_small_call_starts_no_thread(solver, monkeypatch):
    """A busy machine can make any one call too slow to stay in its thread."""
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda thread: (started.append(thread), start(thread)))
    clauses, alone = pyksat.generate("planted", variables=12, seed=1).clauses, 0
    for _ in range(20):
        started.clear()
        assert satisfies(solver(clauses, seed=1).model, clauses)
        alone += not started
    assert alone


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
@pytest.mark.parametrize("spare_megabytes", [40, 90, 150])
def test_cadical_without_memory_is_an_error(spare_megabytes):
    script = f"""
import resource, pyksat
from pyksat import _core
control = _core.Control()
problem = _core.tidy(_core.Control(), pyksat.generate("uniform", variables=300_000, ratio=4.5, seed=1)._cnf)
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + ({spare_megabytes} << 20),) * 2)
try:
    _core.Cadical(control, problem, None, False, None).advance(10**12)
except MemoryError:
    print("refused")
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=100).stdout == b"refused\n"


def test_the_environment_does_not_reach_cadical(tmp_path, monkeypatch):
    formula = hard(60)
    plain = pyksat.solve(formula, parts=["cadical"], threads=1, proof=tmp_path / "plain")
    settings = {"CADICAL_FACTOR": "1", "CADICAL_PHASE": "0", "CADICAL_LIDRUP_TRACE": str(tmp_path / "trace")}
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    result = pyksat.solve(formula, parts=["cadical"], threads=1, proof=tmp_path / "proof")
    assert (result.stats.conflicts, (tmp_path / "trace").exists()) == (plain.stats.conflicts, False)
    assert (tmp_path / "proof").read_text() == (tmp_path / "plain").read_text()
    assert subprocess.check_output(["printenv", "CADICAL_FACTOR"]) == b"1\n"


def test_the_walk_of_solve_leaves_a_trap():
    # Thirty variables are all equal, and a walk keeps their first common value. Only true leads to a model.
    formula = [[one, -other] for one, other in itertools.permutations(range(1, 31), 2)]
    formula += [[1, y, z] for y in (31, -31) for z in (32, -32)]
    seeds = range(8)
    assert not all(pyksat.probsat(formula, seed=seed, threads=1, timeout=0.3) for seed in seeds)
    for seed in seeds:
        assert pyksat.solve(formula, parts=["probsat"], seed=seed, threads=1, timeout=60).model[0] == 1


@pytest.mark.parametrize(("false_clauses", "first_tries"), [(1, [4, 4, 4, 5, 6, 8, 11]), (10, [11, 11, 11, 12])])
def test_the_tries_of_a_walk_grow(false_clauses, first_tries):
    walker, tries = _Walker(), [0]
    for _ in range(45):
        walker.advance(types.SimpleNamespace(assignment=b"", work=1, fewest=false_clauses))
        tries[-1] += 1
        if walker.is_trapped:
            walker.restart()
            tries.append(0)
    assert tries[:-1] == first_tries
