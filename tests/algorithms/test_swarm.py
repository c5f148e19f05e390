"""`swarm` on formulas of every kind. Its counts and chances are tested in the core. No test is timed."""

import itertools
import json
import random
from unittest import mock

import pytest
from support import hard, outside_models, random_clauses, run, satisfies

import pyksat
from pyksat._algorithms.practical.swarm import Swarms


def solved(formula, **options):
    result = pyksat.swarm(formula, **{"seed": 1, "threads": 1, "timeout": 60} | options)
    assert satisfies(result.model, formula)
    return result.stats


def sweeps(formulas, **options):
    return sum(solved(formula, seed=seed, **options).sweeps for formula in formulas for seed in range(3))


def state_after(sweeps, formula, **options):
    """It fails if the swarm finds a model first."""

    class EnoughError(Exception):
        pass

    def absorb(swarms, end, absorb=Swarms._absorb):
        if end.state.sweeps >= sweeps:
            raise EnoughError(end.state)
        return absorb(swarms, end)

    with mock.patch.object(Swarms, "_absorb", absorb), pytest.raises(EnoughError) as enough:
        pyksat.swarm(formula, **{"seed": 1, "threads": 1, "timeout": 60} | options)
    return enough.value.args[0]


def rectangle_free(side, colours):
    """No rectangle has four corners of one colour."""
    names = itertools.count(1)
    cells = {cell: [next(names) for _ in range(colours)] for cell in itertools.product(range(side), repeat=2)}
    rectangles = itertools.product(itertools.combinations(range(side), 2), repeat=2)
    corners = ([cells[cell] for cell in itertools.product(*rectangle)] for rectangle in rectangles)
    return [*cells.values(), *([-cell[colour] for cell in four] for four in corners for colour in range(colours))]


def balanced(seed, n=400):
    """All variables true is a model, though each literal is as frequent as its negation."""
    source = random.Random(seed)
    signs = source.choices([(1, -1, -1), (1, 1, -1), (1, 1, 1)], [0.58, 0.34, 0.08], k=int(4.3 * n))
    return [
        [sign * variable for sign, variable in zip(own, source.sample(range(1, n + 1), 3), strict=True)]
        for own in signs
    ]


def test_mixed_formulas_against_an_outside_solver():
    source, models = random.Random(1), 0
    for seed in range(150):
        n = source.randint(15, 60)
        lengths = source.choice([(2, 3, 3, 3, 4), (1, *[3] * 40, 12), (2, 5, 5, 5, 5, 9), (4, 4, 5), (6,), (7, 8)])
        clauses = random_clauses(source, n, source.randint(n, 2 ** min(lengths[1:] or lengths) * n // 2), lengths)
        clauses += [clause * 2 for clause in clauses[:5]] + [[1, -1, 2]]
        if outside_models(pyksat.Formula(clauses), 1):
            models += solved(clauses, seed=seed, threads=1 + seed % 2).lanes == 256
    assert models > 70


@pytest.mark.parametrize(("width", "variables", "ratio"), [(3, 300, 60), (3, 1000, 2), (6, 70, 40), (9, 36, 310)])
def test_the_default_suits_any_width_and_ratio(width, variables, ratio):
    stats = solved(pyksat.generate("planted", variables=variables, width=width, ratio=ratio, hide=True, seed=1))
    assert (stats.answered_by, stats.lanes, stats.sweeps < 5000, stats.flips > 0) == ("swarm", 256, True, True)


def test_a_variable_in_thousands_of_clauses():
    source = random.Random(1)
    planted = pyksat.generate("planted", variables=300, ratio=14, seed=1).clauses
    one, other = planted[:1200], planted[1200:]
    # Only one value of the new variable leaves a satisfiable formula.
    refuted = random_clauses(source, 300, 4000)
    assert solved([*one, *([*clause, -301] for clause in other), *([*clause, 301] for clause in refuted)]).lanes == 256


def test_it_cools_itself_where_the_first_eta_is_too_hot():
    stats = solved(rectangle_free(10, 3))
    assert (stats.eta < 0.09, stats.sweeps < 1000) == (True, True)


def test_it_heats_itself_where_the_lanes_are_low_enough():
    assert state_after(3000, hard(30)).eta > 0.25


def test_a_given_eta_stays_and_matters():
    formula = pyksat.generate("uniform", variables=400, ratio=3.9, seed=1)
    good, hot = (solved(formula, eta=eta, resample=False, weights=False) for eta in (0.15, 0.3))
    assert (good.eta, hot.eta, hot.sweeps > 3 * good.sweeps) == (0.15, 0.3, True)


def test_resampling_shortens_a_long_descent():
    formulas = [pyksat.generate("uniform", variables=2000, ratio=4.1, seed=seed) for seed in range(3)]
    assert sweeps(formulas) < 0.8 * sweeps(formulas, resample=False)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_weights_lead_out_of_a_wide_valley(seed):
    formula = balanced(3)
    assert state_after(4 * solved(formula, seed=seed).sweeps, formula, seed=seed, weights=False).fewest > 0


@pytest.mark.parametrize(
    "formula",
    [lambda: pyksat.generate("uniform", variables=50_000, ratio=3, seed=1), lambda: [range(1, 3001), [-1, -2]]],
    ids=["many variables", "a long clause"],
)
def test_a_large_formula_goes_to_probsat(formula):
    stats = solved(formula())
    assert (stats.answered_by, stats.lanes, "sweeps" in stats) == ("probsat", 1, False)


@pytest.mark.parametrize("eta", [0, 0.5, -0.1, float("nan"), "hot", True])
def test_a_bad_eta_is_refused(eta):
    with pytest.raises(pyksat.OptionError, match=r"above 0 and below 0\.5"):
        pyksat.swarm([[1]], eta=eta)


def test_the_command_takes_the_settings():
    formula = pyksat.generate("uniform", variables=1500, ratio=4, seed=1)
    done = run("swarm --json --seed 1 -j 1 --eta 0.2 --no-resample --no-weights", stdin=formula.to_dimacs().encode())
    result, same = json.loads(done.stdout), solved(formula, eta=0.2, resample=False, weights=False)
    assert (done.returncode, satisfies(result["model"], formula)) == (10, True)
    assert result["stats"] | {"seconds": 0} == same | {"seconds": 0}
