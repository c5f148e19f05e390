"""Public benchmark files. These tests skip without the corpus."""

import pytest
from support import CORPUS, EXHAUSTING, WALKS, corpus, each, proof_holds, run, satisfies, table

import pyksat
from pyksat import Status

pytestmark = pytest.mark.filterwarnings("ignore::pyksat.DimacsWarning")
SMALL_SATISFIABLE = ("uf20-*/*", "uf50-*/*", "uf75-*/*", "uf100-*/*")


def assert_decides(solver, paths):
    for path in paths:
        formula = pyksat.Formula.from_file(path)
        result = solver(formula)
        if "yes" in path.name or path.name.startswith("uf"):
            assert satisfies(result.model, formula)
        else:
            assert result.status is Status.UNSATISFIABLE


@each({**WALKS, **EXHAUSTING})
def test_the_walks_solve_small_random_files(solver):
    assert_decides(lambda formula: solver(formula, seed=1), corpus(*SMALL_SATISFIABLE))


@each(EXHAUSTING)
def test_the_walks_refute_small_random_files(solver, tmp_path):
    for path in corpus("uuf50-*/*") + corpus("uuf100-*/*")[:1]:
        assert solver(path).status is Status.UNSATISFIABLE
    # The checker is slow, so it gets one proof.
    path = corpus("uuf50-*/*")[0]
    solver(path, proof=tmp_path / "proof")
    assert proof_holds(pyksat.Formula.from_file(path), (tmp_path / "proof").read_text())


def test_through_a_pipe_and_verify():
    for path in corpus(*SMALL_SATISFIABLE)[::7] + corpus("compressed-xz/uf*"):
        done = run("schoening", stdin=path.read_bytes())
        assert (done.returncode, run("verify", path, stdin=done.stdout.encode()).returncode) == (10, 0)


def test_an_unsatisfiable_file_ends_by_itself():
    result = pyksat.schoening(corpus("uuf50-*/*")[0])
    assert (result.status, result.reason) == (Status.UNKNOWN, "error-bound")


def test_only_broken_files_are_refused():
    refused = []
    for path in corpus("**/*"):
        try:
            pyksat.Formula.from_file(path)
        except pyksat.FormulaError:
            refused.append(path)
    assert [path.name for path in refused if "peer-kissat" not in path.parts] == ["MANIFEST.tsv", "dubois100.cnf"]


def test_ppsz():
    assert_decides(lambda formula: pyksat.ppsz(formula, seed=1), corpus("aim/*", "dubois/dubois50.cnf", "uf150-*/*"))
    assert_decides(lambda formula: pyksat.ppsz(formula, width=4), corpus("pret/*"))


def test_derandomized_ppsz():
    paths = corpus("aim/*", "dubois/dubois50.cnf", "uf100-*/*", "uuf100-*/*")
    assert_decides(lambda formula: pyksat.ppsz(formula, derandomize=True), paths)


def test_proofs(tmp_path):
    for path in corpus("aim/aim-*-1_6-no-1.cnf", "dubois/dubois20.cnf", "uuf50-*/*-01.cnf"):
        for solver, options in ((pyksat.ppsz, {"derandomize": True}), (pyksat.solve, {})):
            solver(path, proof=tmp_path / "proof", **options)
            assert proof_holds(pyksat.Formula.from_file(path), (tmp_path / "proof").read_text())


def test_aim_files_have_one_model():
    assert {len(list(pyksat.models(path))) for path in corpus("aim/*yes1*")} == {1}


def test_solve_never_contradicts_a_label():
    decided = 0
    for row in table(corpus("MANIFEST.tsv")[0]):
        path, label = CORPUS / row["file"], row["status"]
        if label in ("SAT", "UNSAT") and path.name != "dubois100.cnf" and "parse" not in path.parts:
            status = pyksat.solve(path, timeout=0.5, seed=1).status
            assert status is Status.UNKNOWN or status.startswith(label), path
            decided += status is not Status.UNKNOWN
    assert decided > 150
