"""The assumptions to blame for an UNSATISFIABLE answer."""

import collections
import json
import os
import pickle
import random
from functools import partial

import pytest
from pysat.solvers import Solver
from support import each, hard, random_clauses, run, tseitin

import pyksat
from pyksat import Status, _core

FORMULAS = int(os.environ.get("PYKSAT_TEST_FORMULAS", 300))
SMALL = pyksat.generate("uniform", variables=16, ratio=9, seed=1)
SOLVERS = {
    "solve": pyksat.solve,
    "lookahead": pyksat.lookahead,
    "cadical": partial(pyksat.solve, parts=["cadical"]),
    "listing": partial(pyksat.solve, models=2),
}


def is_refuted(clauses, assumptions):
    with Solver(name="cadical153", bootstrap_with=clauses) as solver:
        return not solver.solve(assumptions)


def guarded(clauses, selector, shift=0):
    return [[-selector, *(literal + (shift if literal > 0 else -shift) for literal in clause)] for clause in clauses]


@each(SOLVERS)
def test_the_core_alone_refutes(solver):
    draw, seen = random.Random(1), collections.Counter()
    for _ in range(FORMULAS):
        n = draw.choice([6, 20, 60, 120])
        lengths, ratio = draw.choice([((3,), 4.1), ((2,), 1), ((1, *[2] * 9, *[3] * 60, 4), 2.6), ((2, 3, 3, 3), 2.7)])
        clauses = random_clauses(draw, n, round(ratio * n), lengths)
        assumed = [unit for [unit] in random_clauses(draw, n + 1, draw.randint(1, 3 + n // 15), (1,))]
        # This one is never needed, but only the refutation can show that.
        clauses, assumed = [*clauses, [-(n + 2), 1, n + 3]], [*assumed, n + 2]
        result = solver(clauses, assume=assumed, seed=1, threads=draw.choice([1, 2]))
        assert (result.core is not None) == (result.status is Status.UNSATISFIABLE) == is_refuted(clauses, assumed)
        if result.core is not None:
            assert result.core == [literal for literal in dict.fromkeys(assumed) if literal in result.core]
            assert is_refuted(clauses, result.core)
            seen[result.stats.answered_by] += len(result.core) < len(set(assumed))
    assert sum(seen.values()) - seen["propagation"] > 5 < seen["propagation"], seen


@pytest.mark.parametrize(
    ("part", "solver", "unsatisfiable"),
    [
        ("propagation", pyksat.solve, [[1], [-1, 2], [-1, -2]]),
        ("2-sat", pyksat.solve, [[1, 2], [1, -2], [-1, 2], [-1, -2]]),
        ("dpll", pyksat.solve, hard(6).clauses),
        ("cadical", pyksat.solve, tseitin(random.Random(1), 120).clauses),
        ("lookahead", pyksat.lookahead, SMALL.clauses),
        ("lookahead", pyksat.solve, hard(110).clauses),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_the_refutation_did_not_use_is_left_out(part, solver, unsatisfiable):
    """Of the selectors, 1001 implies the one that guards the contradiction, and the others guard harmless clauses."""
    clauses = [*guarded(unsatisfiable, 1000), [-1001, 1000], [-1002, 1, 900], [-1003, 901, 902], [-1003, -901, -902]]
    result = solver(clauses, assume=[1003, 1001, 1002, 1004], seed=1, threads=1)
    assert (result.stats.answered_by, result.core) == (part, [1001])


def test_a_selector_for_each_of_many_clauses():
    """CaDiCaL simplifies these, and follows more groups than it has bits for."""
    draw = random.Random(1)
    easy = guarded(random_clauses(draw, 4000, 6000), 0, shift=500)
    for contradiction in (tseitin(draw, 60).clauses, hard(75).clauses):
        parts = contradiction + [clause[1:] for clause in easy]
        clauses = [[*clause, -selector] for selector, clause in enumerate(parts, 5000)]
        core = pyksat.solve(clauses, assume=range(5000, 5000 + len(parts)), parts=["cadical"]).core
        assert (max(core) <= 5000 + len(contradiction), is_refuted(clauses, core)) == (True, True)


def test_a_build_without_cadical(monkeypatch):
    monkeypatch.setattr(_core, "HAS_CADICAL", False)
    clauses = guarded(SMALL, 100) + guarded(random_clauses(random.Random(1), 20, 60), 101, shift=20)
    assert pyksat.lookahead(clauses, assume=[100, 101]).core == [100]


def test_the_core_is_printed_and_stored():
    text = b"p cnf 3 2\n-1 2 0\n-2 -3 0\n"
    assert "\nc core 3 1 0\n" in run("solve --assume 3,4,1", stdin=text).stdout
    assert json.loads(run("lookahead --json --assume 3,4,1", stdin=text).stdout)["core"] == [3, 1]
    assert pickle.loads(pickle.dumps(pyksat.solve([[1]], assume={2: True, 1: False}))).core == [-1]
    assert (pyksat.solve([[1], [-1]], assume=[2]).core, pyksat.solve([[1], [-1]]).core) == ([], None)
