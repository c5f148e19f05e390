"""DRAT proofs, checked by dratify."""

import random
from functools import partial

import pytest
from support import PROVING, each, hard, proof_holds, random_clauses, small_formula

import pyksat
from pyksat import Status

# `test_exhaust.py` has the proofs of the walks, which take 3-CNF only.
REFUTERS = {
    **{name: solver for name, solver in PROVING.items() if "exhaust" not in name},
    "ppsz --derandomize --budget 0": partial(pyksat.ppsz, derandomize=True, budget=0),
}


@each({**REFUTERS, "ppsz": partial(pyksat.ppsz, width=6, tries=1000)})
def test_small_formulas(solver, tmp_path):
    source, proof, refuted = random.Random(1), tmp_path / "proof", 0
    for _ in range(400):
        formula = small_formula(source, source.choice([(2,), (3,), (1, 2, 3, 3, 3, 4, 4)]), 14)
        # Some variables are in no clause, so the proof must use the input's numbers.
        formula = pyksat.Formula([[3 * literal for literal in clause] for clause in formula])
        if solver(formula, proof=proof).status is Status.UNSATISFIABLE:
            assert proof_holds(formula, proof.read_text())
            refuted += 1
        else:
            assert not list(tmp_path.iterdir())
    assert refuted > 100


@each(REFUTERS)
@pytest.mark.parametrize("threads", [1, 2, 7])
def test_trees_split_over_threads(solver, threads, tmp_path):
    formula = hard(75 if solver in (pyksat.lookahead, pyksat.solve) else 36)
    assert solver(formula, proof=tmp_path / "proof", threads=threads).status is Status.UNSATISFIABLE
    lines = (tmp_path / "proof").read_text().splitlines(keepends=True)
    assert (lines.index("0\n"), proof_holds(formula, "".join(lines))) == (len(lines) - 1, True)
    assert not proof_holds(formula, "".join(lines[len(lines) // 2 :]))


@each(REFUTERS)
def test_long_clauses(solver, tmp_path):
    formula = pyksat.Formula(random_clauses(random.Random(2), 18, 550, (4, 5, 5, 6)))
    assert solver(formula, proof=tmp_path / "proof", threads=3).status is Status.UNSATISFIABLE
    assert proof_holds(formula, (tmp_path / "proof").read_text())


def test_the_derandomized_proof_does_not_depend_on_threads(tmp_path):
    for threads in (1, 5):
        pyksat.ppsz(hard(45), derandomize=True, proof=tmp_path / str(threads), threads=threads)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "5").read_bytes()


def test_a_run_without_a_refutation_leaves_no_proof_and_loses_no_other_file(tmp_path):
    proof, notes = tmp_path / "proof", tmp_path / "notes"
    pyksat.solve(hard(10), proof=proof)
    notes.write_text("my notes 0\n")
    with pytest.warns(UserWarning, match="notes stays"):
        assert not any(pyksat.lookahead(hard(), proof=path, timeout=0.2) for path in (proof, notes))
    assert (list(tmp_path.iterdir()), notes.read_text()) == ([notes], "my notes 0\n")
