"""`trace`, the plain algorithms behind it, and the tight families."""

import json
import random

import pytest
from support import all_models, assert_rate, run, satisfies, triples

import pyksat
from pyksat._algorithms.proven import stepwise
from pyksat._algorithms.proven.tracers import ModifyTracer, WalkTracer
from pyksat._theory.walk import mean_distances

FORMULA = pyksat.generate("unique", variables=12, seed=3)
(MODEL,) = map(list, all_models(FORMULA))
WALKS = ["schoening", "hssw", "baumer-schuler", "rolf"]


@pytest.mark.parametrize("algorithm", WALKS)
def test_a_traced_walk_can_be_replayed(algorithm):
    for seed in range(30):
        report = pyksat.trace(algorithm, FORMULA, seed=seed)
        true = set(report.start)
        assert (report.reference, report.start_distance) == (MODEL, len(true - set(MODEL)))
        for step in report.steps:
            assert step.false_clause == next(clause for clause in FORMULA if not true & set(clause))
            true = true - {-step.flip} | {step.flip}
            assert (step.flip in step.false_clause, step.distance) == (True, len(true - set(MODEL)))
        assert report.success == (true == set(MODEL) or report.get("descent_model") == MODEL)
        assert true == set(MODEL) or len(report.steps) == 36


@pytest.mark.parametrize("algorithm", WALKS[1:])
def test_the_start_satisfies_the_patterns_of_the_descent(algorithm):
    formula, seen = pyksat.generate("uniform", variables=40, seed=1), 0
    for seed in range(20):
        report = pyksat.trace(algorithm, formula, seed=seed)
        clauses = [clause for pattern in report.patterns for clause in pattern.clauses]
        assert clauses == [clause for step in report.descent for clause in step.clauses]
        assert satisfies(report.start, clauses)
        assert set(map(frozenset, clauses)) <= set(map(frozenset, formula))
        seen += len(clauses)
    assert seen > 20


@pytest.mark.parametrize(("algorithm", "own"), [("ppz", {}), ("ppsz", {"width": 4}), ("ppsz", {"derandomize": True})])
def test_a_forced_variable_has_a_unit_clause(algorithm, own):
    for seed in range(15):
        report, true = pyksat.trace(algorithm, FORMULA, seed=seed, **own), set()
        for step in report.steps:
            if step.how == "forced":
                assert [literal for literal in step.clause if -literal not in true] == [step.literal]
                assert set(step.clause) & set(MODEL)
            elif algorithm == "ppz":
                free = [[literal for literal in clause if -literal not in true] for clause in FORMULA]
                assert [step.literal] not in free
                assert [-step.literal] not in free
            true.add(step.literal)
        assert (len(true), report.success) == (12, true == set(MODEL))


def test_the_fast_kernels_succeed_as_often_as_the_plain_algorithms():
    """The plain tries are far fewer, so the kernel's rate stands for the exact one."""
    source, tries = random.Random(1), 4000
    # The two walks pick different false clauses, which makes no difference on this formula.
    blocks = pyksat.Formula(triples(4))
    walks = sum(WalkTracer(blocks, 18).one_try(source, None)["success"] for _ in range(tries))
    assert_rate(
        pyksat.Figures(tries=tries, successes=walks), pyksat.estimate("schoening", blocks, steps=18, seed=1).rate
    )
    for name, eager in (("ppz", False), ("ppsz", False), ("ppz", True)):
        tracer = ModifyTracer(FORMULA, pyksat.resolve(FORMULA) if name == "ppsz" else None, eager=eager)
        successes = sum(tracer.one_try(source, None)["success"] for _ in range(tries))
        rate = pyksat.estimate(name, FORMULA, propagate=eager, seed=1).rate
        assert_rate(pyksat.Figures(tries=tries, successes=successes), rate)


def test_modify_forces_one_variable_of_each_triple():
    settings = stepwise.modify(triples(5), random.Random(1).sample(range(1, 16), 15), lambda _: True)
    assert sum(setting.forced_by is not None for setting in settings) == 5


def test_the_chains_mean():
    assert mean_distances([0, 1], 3, 2) == pytest.approx([1 / 2, 2 / 3, 7 / 9])


@pytest.mark.parametrize("algorithm", ["rolf", "ppsz"])
def test_the_command(algorithm, tmp_path):
    text = FORMULA.to_dimacs().encode()
    done = run("trace", algorithm, "--seed 1 --json --tries 20 --plot", tmp_path / "p.svg", stdin=text)
    assert json.loads(done.stdout) == pyksat.trace(algorithm, FORMULA, seed=1)
    assert "mean of 20 tries" in (tmp_path / "p.svg").read_text()
    assert ("forced" if algorithm == "ppsz" else "The descent") in run(
        "trace", algorithm, "--seed 1", stdin=text
    ).stdout


@pytest.mark.parametrize(
    ("family", "n", "k"), [("ring", 5, 2), ("ring", 9, 3), ("ring", 12, 4), ("triples", 9, 3), ("triples", 8, 4)]
)
def test_a_tight_formula_has_the_one_model_all_true(family, n, k):
    formula = pyksat.generate(family, variables=n, width=k)
    assert (all_models(formula), set(map(len, formula))) == ({tuple(range(1, n + 1))}, {k})


@pytest.mark.parametrize(
    ("algorithm", "family", "sizes", "base"),
    [("schoening", "ring", {"variables": range(16, 35, 6)}, 4 / 3), ("ppz", "triples", {}, 1.587)],
)
def test_scaling_meets_the_proven_base(algorithm, family, sizes, base):
    (fit,) = pyksat.scaling(algorithm, family=family, formulas=4, seed=1, **sizes).fits
    assert fit.base == pytest.approx(base, abs=0.01)
