"""The incremental `Solver`, and parity equations."""

import itertools
import os
import random
import signal
import threading

import pytest
from pysat.solvers import Solver as Outside
from support import MIXED, all_models, hard, proof_holds, random_clauses, satisfies, tseitin

import pyksat
from pyksat import Status, _core
from pyksat._solve import session, solve


@pytest.fixture(params=["alone", "in the race", "without CaDiCaL"])
def mode(request, monkeypatch):
    """Small queries are easy, so the race is forced on them."""
    if request.param == "in the race":
        monkeypatch.setattr(session, "LEAST_WORK", -(10**12))
        monkeypatch.setattr(session, "TRUST", 0)
        monkeypatch.setattr(solve, "BRIEF_LITERALS", 0)
    if request.param == "without CaDiCaL":
        monkeypatch.setattr(_core, "HAS_CADICAL", False)


@pytest.mark.usefixtures("mode")
@pytest.mark.filterwarnings("ignore:this build has no CaDiCaL")
def test_random_calls_agree_with_brute_force():
    source, answers = random.Random(1), []
    for seed in range(60):
        clauses = random_clauses(source, 6, source.randint(0, 12), MIXED)
        with pyksat.Solver(bootstrap_with=clauses, seed=seed, threads=1 + seed % 2) as solver:
            for _ in range(25):
                (clause, assumed), action = random_clauses(source, 10, 2, (1, 2, 3, 3, 3, 4)), source.random()
                if action < 0.3:
                    solver.add_clause(clause), clauses.append(clause)
                elif action < 0.45:
                    more = random_clauses(source, 10, 4)
                    solver.append_formula(more), clauses.extend(more)
                elif action < 0.5:
                    solver.set_phases(assumed)
                else:
                    answers.append(solver.solve(assumed))
                    check_answer(solver, answers[-1], clauses, assumed)
            assert solver.nof_clauses() == len(clauses)
            expected = all_models(pyksat.Formula(clauses, variables=solver.nof_vars()))
            assert sorted(map(tuple, itertools.islice(solver.enum_models(), 1025))) == sorted(expected)
    assert min(answers.count(True), answers.count(False)) > 100


def check_answer(solver, answer, clauses, assumed):
    units = [[literal] for literal in assumed]
    assert answer is bool(all_models(pyksat.Formula(clauses + units)))
    if answer:
        assert (satisfies(solver.get_model(), clauses + units), solver.get_core()) == (True, None)
        assert len(solver.get_model()) == solver.nof_vars()
    else:
        assert (set(solver.get_core()) <= set(assumed), solver.get_model()) == (True, None)
        assert not all_models(pyksat.Formula(clauses + [[literal] for literal in solver.get_core()]))


def test_hard_queries_agree_with_an_outside_solver():
    formula, source, answers = pyksat.generate("uniform", variables=170, ratio=4.1, seed=3), random.Random(1), set()
    with pyksat.Solver(bootstrap_with=formula, seed=1) as ours, Outside(bootstrap_with=formula.clauses) as theirs:
        for assumed in random_clauses(source, 170, 40):
            answers.add(answer := ours.solve(assumptions=assumed))
            assert answer == theirs.solve(assumed)
            assert satisfies(ours.get_model(), formula) if answer else not theirs.solve(ours.get_core())
    assert answers == {True, False}


def test_phases_choose_the_model():
    solver = pyksat.Solver(name="cadical195", bootstrap_with=[[1, 2, 3], [-1, -2]])
    for model in ([1, -2, 3, -4], [-1, 2, -3, 4], [-1, -2, 3, 4]):
        solver.set_phases(model)
        assert (solver.solve(), solver.get_model()) == (True, model)


def test_a_time_limit_and_ctrl_c_leave_it_usable():
    switch = hard().variables + 1
    solver = pyksat.Solver(bootstrap_with=[[*clause, switch] for clause in hard()])
    for _ in range(3):
        assert (solver.solve([-switch], timeout=0.1), solver.get_model(), solver.get_core()) == (None, None, None)
        assert solver.solve([switch]) is True
        threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            solver.solve([-switch])
        solver.add_clause([1])
        assert (solver.solve([switch, -1]), solver.get_core()) == (False, [-1])


def test_bad_input_changes_nothing():
    solver = pyksat.Solver(bootstrap_with=[[1, 2]])
    for call, bad in ((solver.add_clause, [-1, 0, 3]), (solver.add_clause, 5), (solver.append_formula, [[-1], ["x"]])):
        with pytest.raises(pyksat.FormulaError):
            call(bad)
    with pytest.raises(pyksat.OptionError, match="assumptions"):
        solver.solve([0])
    assert (solver.nof_vars(), solver.nof_clauses(), solver.solve([-2])) == (2, 1, True)
    solver.delete()
    with pytest.raises(ValueError, match="deleted"):
        solver.solve()
    with pytest.raises(TypeError, match="bootstrap_with"):
        pyksat.Solver([[1]])


def test_memory_follows_the_variables_that_occur():
    solver = pyksat.Solver(bootstrap_with=[[1, 2**24], [-1]])
    assert (solver.solve([-(2**24)]), solver.get_core(), solver.nof_vars()) == (False, [-(2**24)], 2**24)


def equations(source, n, count):
    clauses = []
    for variables in (source.sample(range(1, n + 1), source.choice([2, 3, 3, 4])) for _ in range(count)):
        parity = source.randrange(2)
        signs = [own for own in itertools.product((1, -1), repeat=len(variables)) if own.count(-1) % 2 == parity]
        clauses += [[sign * variable for sign, variable in zip(own, variables, strict=True)] for own in signs]
    source.shuffle(clauses)
    return pyksat.Formula(clauses, variables=n)


def test_elimination_agrees_with_brute_force():
    source, answerers = random.Random(1), []
    for seed in range(200):
        formula, shown = equations(source, 10, source.randint(3, 11)), source.sample(range(1, 11), 4)
        (assume,) = random_clauses(source, 10, 1, (0, 0, 1))
        models = {model for model in all_models(formula) if set(assume) <= set(model)}
        seen = sorted({tuple(model[variable - 1] for variable in shown) for model in models})
        options = {"assume": assume, "seed": seed}
        results = (
            pyksat.solve(formula, **options),
            pyksat.count(formula, **options),
            pyksat.backbone(formula, **options),
        )
        answerers.append([result.stats.get("answered_by") for result in results])
        assert (bool(results[0]), results[1].count) == (bool(models), len(models))
        assert results[2].backbone == (sorted(set.intersection(*map(set, models)), key=abs) if models else None)
        assert sorted(map(tuple, pyksat.models(formula, **options))) == sorted(models)
        listed = pyksat.models(formula, project=shown, **options)
        assert sorted(tuple(model[variable - 1] for variable in shown) for model in listed) == seen
        assert pyksat.count(formula, project=shown, **options).count == len(seen)
    assert answerers.count(["parity"] * 3) > 150


def test_large_systems_need_no_search():
    regular = pyksat.generate("xor", variables=2000, regular=True, seed=1)
    assert (satisfies(pyksat.solve(regular).model, regular), pyksat.count(regular).count.bit_count()) == (True, 1)
    unique = pyksat.generate("xor", variables=3000, seed=1)
    assert pyksat.backbone(unique).backbone == unique.planted
    assert pyksat.count(tseitin(random.Random(1), 1000, odd=False, pure=True)).count == 2**501


def test_a_proof_and_the_named_algorithms_do_without_elimination(tmp_path):
    formula = tseitin(random.Random(1), 30, pure=True)
    assert pyksat.solve(formula).stats.answered_by == "parity"
    result = pyksat.solve(formula, proof=tmp_path / "proof")
    assert (result.status, proof_holds(formula, (tmp_path / "proof").read_text())) == (Status.UNSATISFIABLE, True)
    assert pyksat.lookahead(formula).stats.answered_by == "lookahead"
    assert pyksat.solve(formula, parts="cadical").stats.answered_by == "cadical"
    assert pyksat.runs("solve", pyksat.generate("xor", variables=30), runs=1).q50 > 0
