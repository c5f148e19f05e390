"""The combined walks: `--exhaust`, and when sampling stops."""

import math
import random

import pytest
from support import (
    EXHAUSTING,
    RESTARTING,
    WALKS,
    all_models,
    counted,
    each,
    hard,
    proof_holds,
    random_clauses,
    ring,
    run,
)

import pyksat
from pyksat import Status


@each(EXHAUSTING)
def test_agrees_with_brute_force_and_proves_it(solver, tmp_path):
    source, proof, refuted = random.Random(1), tmp_path / "proof", 0
    for seed in range(1000):
        n = source.randint(3, 14)
        clauses = random_clauses(source, n, source.randint(2 * n, 7 * n)) + random_clauses(
            source, n, seed % 3 * n // 4, (2,)
        )
        formula = pyksat.Formula(clauses, variables=n)
        models, result = all_models(formula), solver(formula, seed=seed, proof=proof, threads=1)
        if models:
            assert tuple(result.model) in models
        else:
            assert (result.status, proof_holds(formula, proof.read_text())) == (Status.UNSATISFIABLE, True)
            refuted += 1
    assert 300 < refuted < 800


@each(EXHAUSTING)
def test_proofs_where_the_search_fixes_harmless_literals(solver, tmp_path):
    """A hard core among loose clauses, whose variables come first and are often pure."""
    source, proof, refuted = random.Random(2), tmp_path / "proof", 0
    for seed in range(200):
        loose, core = source.randint(3, 16), source.randint(8, 22)
        shifted = [
            [lit + (loose if lit > 0 else -loose) for lit in c] for c in random_clauses(source, core, 11 * core // 2)
        ]
        formula = pyksat.Formula(random_clauses(source, loose + core, 2 * loose, (2, 3, 3, 3)) + shifted)
        if solver(formula, seed=seed, proof=proof, threads=1).status is Status.UNSATISFIABLE:
            assert proof_holds(formula, proof.read_text())
            refuted += 1
    assert refuted > 100


@each(EXHAUSTING)
def test_a_split_tree_gives_one_run_and_one_proof(solver, tmp_path):
    formula = hard(36)
    first, again = (solver(formula, seed=1, threads=threads, proof=tmp_path / str(threads)) for threads in (1, 5))
    assert (first.status, first.stats.explored, first.stats.tries > 0) == (Status.UNSATISFIABLE, 1, True)
    assert (counted(again.stats), again.guarantee) == (counted(first.stats), first.guarantee)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "5").read_bytes()
    assert proof_holds(formula, (tmp_path / "1").read_text())


def test_limits_that_are_given_still_end_it():
    result = pyksat.rolf(hard(), exhaust=True, tries=20_001, seed=1)
    assert (result.reason, result.stats.tries, 0 < result.stats.explored < 1) == ("tries", 20_001, True)
    result = pyksat.hssw(hard(50), exhaust=True, error=1 - 1e-9, seed=1)
    assert (result.reason, result.guarantee.miss_probability) == ("error-bound", pytest.approx(1 - 1e-9, abs=1e-12))


def test_sampling_points_to_it():
    text = hard().to_dimacs().encode()
    sampled, exhausted = (run("rolf -t 0.5 --progress", flag, stdin=text) for flag in ("", "--exhaust"))
    assert ("--exhaust" in sampled.stdout, "--exhaust" in sampled.stderr) == (True, True)
    assert ("--exhaust" in exhausted.stdout, "% of the tree" in exhausted.stderr) == (False, True)


@each({name: WALKS[name] for name in ("baumer-schuler", "rolf")})
def test_sampling_stops_soon_after_its_bound_is_met(solver):
    formula, n = pyksat.generate("uniform", variables=50, ratio=5.5, seed=2), 50
    result = solver(formula, seed=1)
    assert (result.reason, counted(solver(formula, seed=1, threads=5).stats)) == ("error-bound", counted(result.stats))
    # The exponent grows with the descents, and is at most a sixteenth and one batch past its target.
    target, reached = (math.log(2 * (n + 1) / miss) for miss in (math.exp(-20), result.guarantee.miss_probability))
    assert target <= reached < target * (1.08 + 8192 / result.stats.tries)


@each(RESTARTING)
@pytest.mark.parametrize("formula", [ring(14), pyksat.generate("xor", variables=21, seed=2)], ids=["ring", "xor"])
def test_misses_are_no_more_common_than_the_printed_bound(solver, formula):
    results = [solver(formula, seed=seed, error=0.3, threads=1) for seed in range(300)]
    bounds = [result.guarantee.miss_probability for result in results if result.model is None]
    assert all(bound <= 0.3 for bound in bounds)
    assert len(bounds) <= 300 * min(bounds, default=0) + 3 * math.sqrt(300 * 0.3 * 0.7)
