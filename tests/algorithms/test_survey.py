"""Survey-guided decimation."""

import random

import pytest
from support import counted, hard, random_clauses, run, satisfies

import pyksat
from pyksat import Status, _core


@pytest.mark.parametrize(("width", "variables", "ratio"), [(3, 20_000, 4.18), (4, 5000, 9.4), (5, 3000, 18.5)])
def test_it_solves_formulas_near_the_threshold(width, variables, ratio):
    formula = pyksat.generate("uniform", variables=variables, width=width, ratio=ratio, seed=1)
    result = pyksat.survey(formula, seed=1, threads=2, timeout=100)
    assert satisfies(result.model, formula)
    stats = result.stats
    assert (result.guarantee, stats.answered_by, stats.sweeps > 100, stats.fixed > variables / 5) == (
        None,
        "survey",
        True,
        True,
    )
    assert stats.fixed + stats.residual_variables <= variables


def test_any_mix_of_clause_lengths():
    clauses = random_clauses(random.Random(1), 3000, 14_400, (2, *[3] * 20, 4, 4, 4, 4, 5, 5, 7, 40))
    result = pyksat.survey(clauses, seed=1, threads=1, timeout=100)
    assert (satisfies(result.model, clauses), result.stats.fixed > 0) == (True, True)


def test_one_thread_repeats_at_every_level(monkeypatch):
    formula, runs = pyksat.generate("uniform", variables=4000, ratio=4.1, seed=1), []
    for level in _core.simd_levels():
        monkeypatch.setenv("PYKSAT_SIMD", level)
        result = pyksat.survey(formula, seed=1, threads=1)
        runs.append((result.model, counted(result.stats)))
    assert runs == [runs[0]] * len(runs)


def test_it_starts_again_and_never_refutes_by_its_own_guesses():
    result = pyksat.survey(hard(10), timeout=1, seed=1)
    assert (result.status, result.reason, result.stats.attempts > 1) == (Status.UNKNOWN, "timeout", True)


@pytest.mark.parametrize("variables", [100, 400, 700, 1500])
@pytest.mark.parametrize("care", [1, 2, 3])
def test_an_attempt_that_releases_variables_still_ends(variables, care):
    control, formula = _core.Control(), pyksat.generate("uniform", variables=variables, ratio=4.22, seed=100)
    problem = _core.simplify(control, formula._cnf, []).problem
    attempt = _core.Attempt(problem, pyksat.simd_level(), _core.AttemptNumber(seed=1, number=1, round=care), 1)
    # Three steps of two sweeps fix one variable for good, at least.
    while not (report := attempt.advance(control, 10**7)).flips:
        assert report.sweeps < 20 + 6 * variables


def test_progress_shows_the_fixed_variables():
    formula, fixed = pyksat.generate("uniform", variables=60_000, ratio=4.2, seed=1), []

    def stop_when_fixing(progress):
        fixed.append(progress.stats.get("fixed"))
        if fixed[-1]:
            raise KeyboardInterrupt

    with pytest.raises(pyksat.Interrupted) as caught:
        pyksat.survey(formula, progress=stop_when_fixing)
    assert caught.value.result.stats.fixed == fixed[-1] > 0
    assert "c residual clauses" in run("survey -t 0.5", stdin=hard().to_dimacs().encode()).stdout
