"""What every solver must do."""

import inspect
import os
import random
import signal

import pytest
from support import (
    COMPLETE,
    DETERMINISTIC,
    RESTARTING,
    SOLVERS,
    UNBOUNDED,
    WALKS,
    all_models,
    counted,
    each,
    hard,
    satisfies,
    small_formula,
)

import pyksat
from pyksat import Status, _core


@each(SOLVERS)
def test_agrees_with_brute_force(solver):
    source = random.Random(1)
    for seed in range(400):
        formula = small_formula(source)
        models = all_models(formula)
        if solver in UNBOUNDED.values() and not models:
            continue
        result = solver(formula, seed=seed)
        if models:
            assert (result.status, result.reason) == (Status.SATISFIABLE, None)
            assert tuple(result.model) in models
        else:
            assert result.model is None
            gave_up = result.reason == "error-bound" and result.guarantee.miss_probability <= 2.0612e-9
            assert result.status is Status.UNSATISFIABLE or (gave_up and solver not in COMPLETE.values())


@each(SOLVERS)
def test_edges(solver):
    assert solver([]).model == []
    assert len(solver(pyksat.Formula([], variables=3)).model) == 3
    assert satisfies(solver([[2, -2], [5, 5, 5, 5], [-5, 7, 7]]).model, [[5], [7]])
    for refuted in ([[]], [[1], [-1]], [[1], [-1, 2], [-2, -1]]):
        assert solver(refuted).status is Status.UNSATISFIABLE


@each({**RESTARTING, **DETERMINISTIC, "rolf --exhaust": COMPLETE["rolf --exhaust"]})
def test_one_seed_gives_one_run_on_any_threads_and_level(solver, monkeypatch):
    formula = pyksat.generate("planted", variables=40 if "propagate" in str(solver) else 90, hide=True, seed=4)
    first = solver(formula, seed=7, threads=1)
    assert satisfies(first.model, formula)
    for threads, level in zip((2, 5, 3), _core.simd_levels() * 3, strict=False):
        monkeypatch.setenv("PYKSAT_SIMD", level)
        again = solver(formula, seed=7, threads=threads)
        assert (again.model, counted(again.stats), again.guarantee) == (
            first.model,
            counted(first.stats),
            first.guarantee,
        )


@each({name: SOLVERS[name] for name in ("swarm", "probsat", "lookahead", "solve")})
def test_one_seed_gives_one_run_on_one_thread(solver, monkeypatch):
    formula = pyksat.generate("planted", variables=220, hide=True, seed=4)
    first = solver(formula, seed=7, threads=1)
    for level in _core.simd_levels():
        monkeypatch.setenv("PYKSAT_SIMD", level)
        again = solver(formula, seed=7, threads=1)
        assert (again.model, counted(again.stats)) == (first.model, counted(first.stats))


@each(RESTARTING)
@pytest.mark.parametrize("tries", [1, 513, 20_001])
def test_tries_are_exact(solver, tries):
    result = solver(hard(40), tries=tries, budget=0) if solver is pyksat.ppsz else solver(hard(40), tries=tries)
    assert (result.status, result.reason, result.stats.tries) == (Status.UNKNOWN, "tries", tries)
    if solver in WALKS.values():
        assert result.stats.flips == tries * 3 * result.guarantee.variables


@each(SOLVERS)
def test_timeout(solver):
    result = solver(hard(), timeout=0.15)
    assert (result.status, result.reason, result.model) == (Status.UNKNOWN, "timeout", None)


@each(SOLVERS)
def test_ctrl_c(solver):
    with pytest.raises(KeyboardInterrupt) as caught:
        solver(hard(), progress=lambda _: os.kill(os.getpid(), signal.SIGINT))
    assert (caught.value.result.status, caught.value.result.reason) == (Status.UNKNOWN, "interrupted")


@pytest.mark.parametrize("name", SOLVERS)
def test_wide_clauses(name):
    solver, formula = SOLVERS[name], pyksat.generate("planted", variables=16, width=5, seed=1)
    if pyksat.ALGORITHMS[name.split()[0]].only_3_cnf:
        with pytest.raises(pyksat.FormulaError, match=r"3-CNF only.*schoening, ppz"):
            solver(formula)
    else:
        assert satisfies(solver(formula, seed=1).model, formula)


@each(WALKS)
def test_the_error_stop_does_not_depend_on_threads(solver):
    runs = [solver(hard(16), seed=1, threads=threads) for threads in (1, 4)]
    assert runs[0].reason == "error-bound"
    assert (counted(runs[0].stats), runs[0].guarantee) == (counted(runs[1].stats), runs[1].guarantee)


@pytest.mark.parametrize("name", pyksat.ALGORITHMS)
def test_the_function_has_the_options_of_the_class(name):
    kind, parameters = pyksat.ALGORITHMS[name], inspect.signature(getattr(pyksat, name.replace("-", "_"))).parameters
    assert kind.name == name
    for key, option in kind.options().items():
        assert parameters[key].default == (True if option.kind is bool and option.default is None else option.default)
