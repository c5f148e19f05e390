"""`count` and `backbone`, against MiniSat, brute force and closed forms."""

import decimal
import json
import math
import os
import pickle
import random
import re
import signal

import pytest
from pysat.card import CardEnc, EncType
from pysat.solvers import Solver
from support import MIXED, all_models, circuit, hard, outside_models, random_clauses, run, tseitin

import pyksat
from pyksat import Status
from pyksat._solve import backbone, counters
from pyksat.cli.progress import describe

FORMULAS = int(os.environ.get("PYKSAT_TEST_FORMULAS", 1000))


def outside_count(clauses, variables):
    """MiniSat decides each assignment of `variables` that has a model so far."""
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:

        def below(cube):
            if not solver.solve(cube):
                return 0
            if len(cube) == len(variables):
                return 1
            return below([*cube, variables[len(cube)]]) + below([*cube, -variables[len(cube)]])

        return below([])


def outside_backbone(formula, assume=()):
    with Solver(name="minisat22", bootstrap_with=[*formula, *([literal] for literal in assume)]) as solver:
        if not solver.solve():
            return None
        return [literal for literal in solver.get_model() if not solver.solve([-literal])]


def few_models(source):
    """Too large for one truth table, and dense enough to list."""
    n, (lengths, ratio) = source.randint(15, 34), source.choice([([3], 4.2), (MIXED, 2.8), ([2, 4, 4, 4], 4.5)])
    formula = pyksat.Formula(
        random_clauses(source, n, round(n * ratio * source.uniform(0.85, 1.1)), lengths), variables=n
    )
    return formula, [source.choice((-1, 1)) * source.randint(1, n) for _ in range(source.choice((0, 0, 1, 2)))]


@pytest.fixture(params=["usual", "small tasks"])
def tasks(request, monkeypatch):
    """With small tasks, every formula is split into shares, and goes past the tree to `solve` and CaDiCaL."""
    if request.param != "usual":
        monkeypatch.setattr(counters.Shares, "budget", lambda *_: 1)
        monkeypatch.setattr(backbone, "TREE_LITERALS", 0)
        monkeypatch.setattr(backbone, "WALK_SHARE", 0)
        monkeypatch.setattr(backbone, "MOST_ASKED", 3)


def test_counts_agree_with_minisat(tasks):
    source, counts = random.Random(1), set()
    for seed in range(FORMULAS):
        formula, assume = few_models(source)
        variables = list(range(1, formula.variables + 1))
        project = source.sample(variables, source.randint(0, 18 if len(variables) > 18 else 9)) if seed % 2 else None
        report = pyksat.count(formula, assume=assume, project=project, seed=seed, threads=1 + seed % 3)
        exact = outside_count(formula.clauses + [[lit] for lit in assume], variables if project is None else project)
        assert (report.count, report.at_least, report.at_most, report.reason) == (exact, exact, exact, None), seed
        assert report.status is (Status.SATISFIABLE if exact else Status.UNSATISFIABLE)
        counts.add(exact)
    assert len(counts) > 50


def test_sparse_formulas_agree_with_brute_force(tasks):
    source = random.Random(2)
    for _ in range(40):
        formula = pyksat.Formula(random_clauses(source, 18, source.randint(14, 36), [2, 2, 3, 3, 4]), variables=18)
        models, project = all_models(formula), source.sample(range(1, 19), source.randint(1, 17))
        assert pyksat.count(formula).count == len(models)
        assert pyksat.count(formula, project=project).count == len({tuple(m[at - 1] for at in project) for m in models})


def test_backbones_agree_with_minisat(tasks):
    source, sizes = random.Random(3), set()
    for seed in range(FORMULAS):
        formula, assume = few_models(source)
        if seed % 10 == 0:
            formula = pyksat.generate("uniform", variables=source.randint(60, 120), ratio=4.1, seed=seed)
        report, exact = pyksat.backbone(formula, assume=assume, seed=seed), outside_backbone(formula, assume)
        assert report.backbone == exact, seed
        assert report.status is (Status.UNSATISFIABLE if exact is None else Status.SATISFIABLE)
        sizes.add(len(exact or []))
    assert len(sizes) > 20


def test_circuits_agree_with_minisat(tasks):
    source = random.Random(4)
    for seed in range(FORMULAS // 3):
        clauses, inputs = circuit(source, source.randint(3, 8), source.randint(5, 40))
        variables = list(range(1, pyksat.Formula(clauses).variables + 1))
        project = source.choice([variables, inputs, inputs[1:], source.sample(variables, 7)])
        assert pyksat.count(clauses, project=project, seed=seed).count == outside_count(clauses, project), seed


def test_a_wide_circuit_that_nothing_constrains():
    clauses, inputs = circuit(random.Random(1), 200, 5000, constraints=0)
    assert [pyksat.count(clauses, project=own, timeout=60).count for own in (None, inputs)] == [2**200] * 2


@pytest.mark.parametrize(
    "encoding", ["seqcounter", "sortnetwrk", "cardnetwrk", "totalizer", "mtotalizer", "kmtotalizer"]
)
def test_a_projected_cardinality_constraint(encoding):
    if encoding.endswith("mtotalizer") and not pyksat.has_cadical():
        pytest.skip("only CaDiCaL finds that its variables are defined")
    chosen = list(range(1, 27))
    clauses = CardEnc.equals(chosen, 12, encoding=getattr(EncType, encoding)).clauses
    assert pyksat.count(clauses, project=chosen, timeout=120).count == math.comb(26, 12)


def fibonacci(n):
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def test_counts_that_no_listing_could_reach():
    assert pyksat.count([[at, at + 1] for at in range(1, 5000)]).count == fibonacci(5002)
    assert pyksat.count([[at, at + 1, -at - 2] for at in range(1, 3000, 3)]).count == 7**1000
    assert pyksat.count([list(range(1, 20_001))]).count == 2**20_000 - 1
    assert pyksat.count(pyksat.Formula([[1, 2], [3]], variables=500), assume=[-9]).count == 3 * 2**496
    # A connected graph's parity constraints have 2^(edges - vertices + 1) solutions, or none.
    assert pyksat.count(tseitin(random.Random(1), 200, odd=False)).count == 2**101
    assert pyksat.count(tseitin(random.Random(1), 200)).count == 0
    # clasp counts the same.
    assert pyksat.count(pyksat.generate("uniform", variables=50, ratio=2.9, seed=1)).count == 3_540_151


def test_a_count_survives_its_shares_on_threads():
    formula = pyksat.generate("uniform", variables=60, ratio=2.2, seed=2)
    halves = [pyksat.count(formula, assume=[literal], threads=1).count for literal in (7, -7)]
    assert pyksat.count(formula, threads=3).count == sum(halves)


def test_a_projection_leaves_hard_parts_to_solve():
    formula = [*pyksat.generate("planted", variables=600, ratio=3.8, hide=True, seed=1), [601, 602, 1], [601, 602, -1]]
    report = pyksat.count(formula, project=[601, 602], seed=1)
    assert (report.count, report.stats.calls > 2) == (3, True)


def test_a_backbone_that_takes_cadical_many_questions():
    formula = pyksat.generate("unique", variables=3000, seed=1)
    assert pyksat.backbone(formula, seed=1).backbone == outside_models(formula, 2)[0]
    source = random.Random(1)
    loosened = pyksat.Formula([clause for clause in formula if max(map(abs, clause)) < 2990 or source.random() < 0.3])
    assert pyksat.backbone(loosened, seed=1).backbone == outside_backbone(loosened)


def test_edges():
    assert [pyksat.count(clauses).count for clauses in ([], [[]], [[1, -1]], [[1], [-1]], [[2, 2]])] == [1, 0, 2, 0, 2]
    assert pyksat.count([[1, 2]], project=[]).count == 1
    assert [pyksat.backbone(clauses).backbone for clauses in ([], [[]], [[3], [-1, 2], [-1, -2]])] == [
        [],
        None,
        [-1, 3],
    ]
    shown = pyksat.Formula.from_string("c p show 1 2 0\np cnf 4 1\n1 2 3 0\n")
    assert [pyksat.count(shown, project=word).count for word in ("file", "used", "all")] == [4, 7, 14]
    with pytest.raises(pyksat.OptionError, match="has 5, but the formula has 4"):
        pyksat.count(shown, project=[5])


def test_a_count_that_is_cut_short_has_true_bounds(monkeypatch):
    formula = pyksat.generate("uniform", variables=55, ratio=2.4, seed=1)
    exact, absorb, bounds = pyksat.count(formula).count, counters.Shares._absorb, set()

    def absorb_until_interrupted(counter, *given):
        gain = absorb(counter, *given)
        if counter._run.stats.nodes > most_nodes:
            raise KeyboardInterrupt
        return gain

    monkeypatch.setattr(counters.Shares, "_absorb", absorb_until_interrupted)
    monkeypatch.setattr(counters.Shares, "budget", lambda *_: 100_000)
    for most_nodes in (0, 300, 1000, 2000):  # noqa: B007
        with pytest.raises(pyksat.Interrupted) as caught:
            pyksat.count(formula, threads=1, seed=1)
        report = caught.value.result
        assert (report.status, report.count, report.reason) == (Status.UNKNOWN, None, "interrupted")
        assert report.at_least < exact < report.at_most
        bounds.add(report.at_least)
    assert len(bounds) == 4


def test_a_backbone_that_is_cut_short_says_what_is_known():
    # With 802 false, the hard clauses are satisfied. So 802 stays a candidate until they are refuted.
    formula = [[801], *([*clause, -802] for clause in hard())]
    report = pyksat.backbone(formula, timeout=1, seed=1)
    assert (report.status, report.backbone, report.reason) == (Status.UNKNOWN, None, "timeout")
    assert (report.proven, report.undecided) == ([801], [-802])
    with pytest.raises(pyksat.Interrupted) as caught:
        pyksat.backbone(hard(), progress=lambda _: os.kill(os.getpid(), signal.SIGINT))
    assert (caught.value.result.proven, caught.value.result.undecided) == ([], None)
    assert pickle.loads(pickle.dumps(report)) == report


def test_the_explored_share_of_a_count_grows_to_the_whole(monkeypatch):
    absorb, shares = counters.Shares._absorb, []

    def absorb_and_note(counter, *given):
        gain = absorb(counter, *given)
        shares.append(counter.whole.explored)
        return gain

    monkeypatch.setattr(counters.Shares, "_absorb", absorb_and_note)
    monkeypatch.setattr(counters.Shares, "budget", lambda *_: 100_000)
    pyksat.count(pyksat.generate("uniform", variables=55, ratio=2.4, seed=1), threads=1, seed=1)
    assert (shares == sorted(shares), shares[0] < 0.1, shares[-1], len(set(shares)) > 20) == (True, True, 1, True)


def test_the_progress_has_a_bar():
    sparse = pyksat.generate("uniform", variables=150, ratio=2, seed=1)
    # The hard clauses are satisfied by -802, so all their variables are soon known to be free.
    guarded = pyksat.Formula([[*clause, -802] for clause in hard()])
    for command, formula, bar in (
        (pyksat.count, sparse, r"\S+% of the tree"),
        (pyksat.backbone, guarded, r"800 of 801 variables settled"),
    ):

        def stop_at_the_bar(progress, bar=bar):
            if any(re.fullmatch(bar, row.text) and 0 < row.share < 1 for row in describe(progress)):
                raise KeyboardInterrupt

        with pytest.raises(pyksat.Interrupted):
            command(formula, seed=1, timeout=60, progress=stop_at_the_bar)


def test_the_commands():
    def answer(*words, text):
        done = run(*words, stdin=text.encode())
        return done.returncode, done.stdout

    text, refuted = "p cnf 3 2\n1 2 0\n-3 0\n", "p cnf 1 2\n1 0\n-1 0\n"
    assert answer("count -q", text=text) == (10, "s SATISFIABLE\ns mc 3\n")
    assert answer("count -q --project 1 --assume=-2", text=text) == (10, "s SATISFIABLE\ns pmc 1\n")
    assert answer("count -q", text=refuted) == (20, "s UNSATISFIABLE\ns mc 0\n")
    assert answer("backbone -q --assume=-2", text=text) == (10, "s SATISFIABLE\nb 1 -2 -3 0\n")
    assert answer("backbone -q", text=refuted) == (20, "s UNSATISFIABLE\n")
    for command in ("count", "backbone"):
        code, output = answer(command, "--json -t 0.3", text=hard().to_dimacs())
        assert (code, json.loads(output)[command], json.loads(output)["status"]) == (0, None, "UNKNOWN")


def test_a_count_is_printed_whole_whatever_its_length():
    output = run("count --json", stdin=b"p cnf 60000 1\n1 2 3 0\n").stdout
    assert json.loads(output, parse_int=decimal.Decimal)["count"] == 7 << 59_997
