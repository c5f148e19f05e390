"""The published walks against their exact Markov chains."""

import collections
import functools
import math
import random

import numpy as np
import pytest
from support import random_clauses

import pyksat
from pyksat import _core

VARIABLES, RUNS, CUTOFF = 7, 40_000, 60
# By Dvoretzky, Kiefer and Wolfowitz, a right walk's distribution is further off once in a million.
TOLERANCE = math.sqrt(math.log(2e6) / (2 * RUNS))


def walksat_chances(breaks, makes, second_makes, noise=0.5, w1=0, w2=0):
    scores = np.where(breaks == breaks.min(), w1 * makes + w2 * second_makes, -1)
    greedy = (scores == scores.max()) / (scores == scores.max()).sum()
    return greedy if breaks.min() == 0 else noise / len(breaks) + (1 - noise) * greedy


def fms_chances(breaks, makes, _, eta):
    return np.minimum(1, eta ** (breaks - makes).astype(float)) / len(breaks)


def probsat_chances(breaks, *_, cb, eps):
    return (eps + breaks) ** -cb / ((eps + breaks) ** -cb).sum()


RULES = {
    "walksat": ("walksat", walksat_chances, {}),
    "walksat with little noise": ("walksat", walksat_chances, {"noise": 0.1}),
    "walksatlm": ("walksat", walksat_chances, {"noise": 0.15, "w1": 6, "w2": 5}),
    "walksatlm by makes": ("walksat", walksat_chances, {"noise": 0.15, "w1": 1}),
    "fms": ("fms", fms_chances, {"eta": 0.37}),
    "probsat": ("probsat", probsat_chances, {"cb": 2.5, "eps": 0.9}),
}


@functools.cache
def chain(formula, rule):
    """The chance of a model within 0 to CUTOFF steps."""
    (_, chances, options), repeats = RULES[rule], collections.Counter(map(tuple, FORMULAS[formula]))
    clauses, weights = list(repeats), np.array(list(repeats.values()))
    states = np.arange(1 << VARIABLES)
    true = np.array([sum((states >> abs(lit) - 1 & 1) == (lit > 0) for lit in c) for c in clauses]).T
    moves = np.zeros((len(states), len(states)))
    for state in states:
        after = true[state ^ 1 << np.arange(VARIABLES)]
        effects = [((true[state] == old) & (after == new)) @ weights for old, new in ((1, 0), (0, 1), (1, 2))]
        for clause in (false := np.flatnonzero(true[state] == 0)):
            own = np.abs(clauses[clause]) - 1
            share = weights[clause] / weights[false].sum()
            moves[state, state ^ 1 << own] += share * chances(*(effect[own] for effect in effects), **options)
        moves[state, state] += 1 - moves[state].sum()
    at, shares = np.full(len(states), 1 / len(states)), []
    for _ in range(CUTOFF + 1):
        shares.append(at[(true > 0).all(axis=1)].sum())
        at = at @ moves
    return np.array(shares)


def planted(seed, count, lengths):
    return [clause for clause in random_clauses(random.Random(seed), VARIABLES, count, lengths) if max(clause) > 0]


FORMULAS = {
    "one block": planted(8, 42, [3]),
    "units and mixed lengths": [[1], *planted(2, 45, [2, 3, 3, 4, 4, 5])],
    # Its many false clauses often share a lane.
    "several blocks": planted(3, 150, [4, 5, 6]) + planted(4, 16, [3]) * 100,
}
# A clause that is too long for the bit sets, and almost never false.
FOR_LISTS = [list(range(VARIABLES + 1, VARIABLES + 31))]


def shares_solved(algorithm, clauses, options):
    (row,) = pyksat.runs(algorithm, clauses, runs=RUNS, flips=CUTOFF, seed=1, **options).files
    return np.bincount(row.lengths[row.solved], minlength=CUTOFF + 1).cumsum() / RUNS


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("rule", RULES)
def test_run_lengths_are_those_of_the_chain(rule, formula):
    (algorithm, _, options), clauses, exact = RULES[rule], FORMULAS[formula], chain(formula, rule)
    for more in [[], FOR_LISTS] if len(clauses) < 100 else [[]]:
        assert np.abs(shares_solved(algorithm, clauses + more, options) - exact).max() < TOLERANCE


def test_the_chains_tell_the_rules_apart():
    curves = [np.hstack([chain(formula, rule) for formula in FORMULAS]) for rule in RULES]
    assert min(np.abs(one - other).max() for at, one in enumerate(curves) for other in curves[:at]) > 2 * TOLERANCE


@pytest.mark.parametrize("rule", ["walksat", "walksatlm", "fms"])
def test_the_solvers_make_the_same_walks(rule):
    (algorithm, _, options), clauses, seeds = RULES[rule], FORMULAS["one block"], 1500
    flips = [getattr(pyksat, algorithm)(clauses, seed=seed, threads=1, **options).stats.flips for seed in range(seeds)]
    shares = (np.array(flips)[:, None] <= np.arange(CUTOFF + 1)).mean(axis=0)
    assert np.abs(shares - chain("one block", rule)).max() < TOLERANCE * math.sqrt(RUNS / seeds)


@pytest.mark.parametrize("solver", [pyksat.walksat, pyksat.fms])
def test_a_seed_repeats_a_run_on_as_many_threads_at_any_level(solver, monkeypatch):
    formula, results = pyksat.generate("planted", variables=400, hide=True, seed=4), set()
    for level in _core.simd_levels() * 2:
        monkeypatch.setenv("PYKSAT_SIMD", level)
        result = solver(formula, seed=7, threads=3)
        results.add((tuple(result.model), result.stats.flips))
    assert len(results) == 1


@pytest.mark.parametrize(
    ("solver", "option", "value"),
    [
        *((pyksat.walksat, "noise", value) for value in (1.01, -0.1, math.nan, "0.5")),
        (pyksat.walksat, "w1", -1),
        (pyksat.walksat, "w2", math.inf),
        (pyksat.fms, "eta", 1.5),
    ],
)
def test_bad_settings(solver, option, value):
    with pytest.raises(pyksat.OptionError, match=f"^{option} must be a number from 0"):
        solver([[1, 2]], **{option: value})
