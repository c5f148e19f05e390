"""Monien-Speckenmeyer, covering and Iwama-Tamaki: their bounds, the code, and the shared assignment."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy import stats
from support import MIXED, counted, each, outside_models, random_clauses, run, tseitin

import pyksat
from pyksat import Status, _core
from pyksat._engine import tree

SEARCHES = {"monien-speckenmeyer": pyksat.monien_speckenmeyer, "covering": pyksat.covering}


def every_clause(k):
    return list(map(list, itertools.product(*((variable, -variable) for variable in range(1, k + 1)))))


def formulas():
    source = random.Random(1)
    for _ in range(300):
        n, (lengths, ratio) = source.randint(6, 22), source.choice([([2], 1.2), ([3], 4.6), (MIXED, 3), ([5], 22)])
        yield pyksat.Formula(random_clauses(source, n, round(n * ratio), lengths))
    yield from (pyksat.Formula(every_clause(k)) for k in range(2, 9))
    yield from (pyksat.Formula(tseitin(source, size)) for size in (6, 10, 14))
    yield pyksat.generate("triples", variables=21)


@each(SEARCHES)
def test_answers_agree_with_minisat_within_the_bound(solver):
    nearest = -math.inf
    for formula in formulas():
        result = solver(formula)
        assert (result.status is Status.SATISFIABLE) == bool(outside_models(formula, 1))
        if (bound := result.guarantee) is not None:
            nearest = max(nearest, math.log2(result.stats.leaves) - bound.log2_leaves)
            assert bound.base**bound.variables * 1.24 >= 2**bound.log2_leaves
    assert -1.5 < nearest <= 0


@each(SEARCHES)
def test_a_refutation_is_the_same_on_any_threads(solver):
    formula = pyksat.generate(
        "uniform", variables=180 if solver is pyksat.monien_speckenmeyer else 36, ratio=5.5, seed=1
    )
    one, three = (solver(formula, threads=threads) for threads in (1, 3))
    assert (one.status, one.seed, one.stats.explored) == (Status.UNSATISFIABLE, None, 1)
    assert counted(one.stats) == counted(three.stats)
    with pytest.raises(pyksat.OptionError, match="seed"):
        solver(formula, seed=1)


def test_pieces_of_the_tree_have_its_leaves(monkeypatch):
    formula = pyksat.generate("uniform", variables=120, ratio=5, seed=1)
    whole = pyksat.monien_speckenmeyer(formula)
    monkeypatch.setattr(tree, "fixed_budget", lambda *_: 1)
    assert (whole.status, pyksat.monien_speckenmeyer(formula).stats.leaves) == (
        Status.UNSATISFIABLE,
        whole.stats.leaves,
    )


def test_an_autarky_saves_the_branches():
    # Without autarkies, each of the 40 short clauses would double the leaves of the hard part.
    easy = [clause for at in range(10, 90, 2) for clause in ([at, at + 1], [-at, -at - 1])]
    hard_part = every_clause(3)
    assert (
        pyksat.monien_speckenmeyer(easy + hard_part).stats.leaves == pyksat.monien_speckenmeyer(hard_part).stats.leaves
    )


def test_the_bases_are_the_published_ones():
    rows = [{row.algorithm: row.base for row in pyksat.bounds(width=k).algorithms} for k in (3, 4, 5)]
    assert [row["monien-speckenmeyer"] for row in rows] == pytest.approx([1.618034, 1.839287, 1.927562], abs=1e-6)
    assert 1.5 < rows[0]["covering"] < 1.69
    assert rows[0]["iwama-tamaki"] == pytest.approx(4 / 3)


def farthest(code, n):
    """The greatest distance of an assignment from the code, by brute force."""
    points = np.arange(1 << n)
    distances = np.where(points == 0, 0, n)
    for row in code.rows:
        distances = np.minimum(distances, distances[points ^ sum(1 << variable for variable in row)])
    for variable in range(n):
        distances = np.minimum(distances, distances[points ^ 1 << variable] + 1)
    return distances.max()


@pytest.mark.parametrize("k", [2, 3, 4, 7])
def test_the_code_covers(k):
    for n in range(19):
        code = _core.covering_code(_core.Control(), n, k)
        assert farthest(code, n) <= code.radius


@pytest.mark.parametrize(("n", "k"), [(50, 3), (64, 3), (100, 4), (70, 5)])
def test_a_long_code_covers(n, k):
    """Rows that share variables form a block. A block's radius is the most columns that one of its syndromes needs."""
    code = _core.covering_code(_core.Control(), n, k)
    blocks = [({variable}, []) for variable in range(n)]
    for row in code.rows:
        touched = [block for block in blocks if block[0] & set(row)]
        blocks = [block for block in blocks if not block[0] & set(row)]
        blocks.append((set().union(*(own for own, _ in touched)), [row, *(old for _, rows in touched for old in rows)]))
    radius = 0
    for variables, rows in blocks:
        places = {variable: place for place, variable in enumerate(sorted(variables - {row[-1] for row in rows}))}
        columns = [1 << place for place in places.values()] + [sum(1 << places[at] for at in row[:-1]) for row in rows]
        points = np.arange(1 << len(places))
        distances = np.where(points == 0, 0, n)
        for column in columns:
            distances = np.minimum(distances, distances[points ^ column] + 1)
        radius += distances.max()
    assert radius <= code.radius


def test_covering_finds_the_only_model_wherever_it_lies():
    for seed in range(60):
        formula = pyksat.generate("unique", variables=12 + seed // 3, seed=seed)
        assert pyksat.covering(formula).model == outside_models(formula, 1)[0]


def test_covering_states_its_code_and_its_limit():
    formula = pyksat.generate("uniform", variables=30, ratio=6, seed=1)
    result, done = pyksat.covering(formula), run("covering", stdin=formula.to_dimacs().encode())
    words, radius = result.stats.balls, result.guarantee.radius
    assert result.guarantee.base == pytest.approx((words * 3**radius) ** (1 / 30))
    assert f"2^{words.bit_length() - 1} words, and radius {radius}" in done.stdout
    with pytest.raises(pyksat.FormulaError, match="at most 2000 variables"):
        pyksat.covering(pyksat.generate("uniform", variables=3000, seed=1))


def exact_chance(formula, steps, chance):
    """Of one try without resolvents, summed over every shared assignment, order and walk."""
    clauses, n = formula.clauses, formula.variables

    def false_clause(true):
        return next((clause for clause in clauses if true.isdisjoint(clause)), None)

    def passes(start, order):
        true = set()
        for variable in order:
            units = (lit for own in clauses for lit in own if all(o == lit or -o in true for o in own))
            true.add(next((lit for lit in units if abs(lit) == variable), start[variable - 1]))
        return false_clause(true) is None

    def walks(true, left):
        if (clause := false_clause(true)) is None or not left:
            return float(clause is None)
        return np.mean([walks(true - {-lit} | {lit}, left - 1) for lit in clause])

    total = 0
    for start in itertools.product(*((variable, -variable) for variable in range(1, n + 1))):
        passing = np.mean([passes(start, order) for order in itertools.permutations(range(1, n + 1))])
        weight = math.prod(chance if literal > 0 else 1 - chance for literal in start)
        total += weight * (passing + (1 - passing) * walks(set(start), steps))
    return total


@pytest.mark.parametrize("chance", [0.5, 0.3])
def test_both_halves_share_their_assignment(chance):
    formula = pyksat.generate("unique", variables=5, seed=3)
    options = {
        "budget": 0,
        "propagate": False,
        "clause": "first",
        "steps": 2,
        "start": None if chance == 0.5 else [chance] * 5,
    }
    report = pyksat.estimate("iwama-tamaki", formula, tries=200_000, seed=1, **options)
    assert stats.binomtest(report.successes, 200_000, exact_chance(formula, 2, chance)).pvalue > 1e-3


def test_the_lanes_share_their_assignment():
    """A walk without steps wins only from a model, and then so does the pass. So it adds nothing to PPSZ."""
    formula = pyksat.generate("uniform", variables=10, ratio=2, seed=1)
    both, passes, starts = (
        pyksat.estimate(name, formula, tries=400_000, seed=1).rate
        for name in ("iwama-tamaki:steps=0:budget=0", "ppz", "schoening:steps=0")
    )
    assert (both, starts * (1 - passes) > 0.004) == (pytest.approx(passes, abs=0.003), True)
    model = outside_models(formula, 1)[0]
    assert pyksat.estimate("iwama-tamaki:steps=0", formula, start=model, tries=1000).rate == 1


def test_it_succeeds_as_often_as_either_half_and_claims_the_better_bound():
    for k, n in ((3, 40), (6, 20)):
        formula = pyksat.generate("planted", variables=n, width=k, hide=True, seed=1)
        both, *halves = (
            pyksat.estimate(name, formula, tries=50_000, seed=1) for name in ("iwama-tamaki", "ppsz", "schoening")
        )
        assert max(half.interval[0] for half in halves) < both.rate < sum(half.interval[1] for half in halves)
        assert both.proven == max(half.proven for half in halves)


@pytest.mark.parametrize("name", [*SEARCHES, "iwama-tamaki"])
def test_trace(name, tmp_path):
    formula = pyksat.generate("triples", variables=6)
    reports = [pyksat.trace(name + ":budget=0" * ("iwama" in name), formula, seed=seed) for seed in range(100)]
    assert {report.success for report in reports} == {True, False}
    assert all(report.model in outside_models(formula, 1024) for report in reports if report.success)
    done = run("trace", name, "--plot p.svg --tries 5", stdin=formula.to_dimacs().encode(), cwd=tmp_path)
    assert (done.returncode, done.stderr, "mean of 5" in (tmp_path / "p.svg").read_text()) == (0, "", True)


def test_scaling_has_their_proven_bases():
    fits = pyksat.scaling(list(SEARCHES), family="uniform", variables=[16, 22, 28], formulas=4, seed=1).fits
    assert [(fit.unit, 1.61 < fit.proven_base < 1.8) for fit in fits] == [("leaves", True)] * 2
