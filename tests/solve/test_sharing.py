"""`solve` on real formulas: the right part gets the work, and a part without memory makes way. No test is timed."""

import itertools
import math
import random
import statistics
import warnings

import cnfgen
import pytest
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from support import all_models, counted_work, hard, outside_models, proof_holds, tseitin

import pyksat
from pyksat import Status, _core
from pyksat._algorithms.practical import listing
from pyksat._solve.shape import shape_of

# The most that `solve` may cost, as a multiple of its best part: on a random formula, and on any other.
NEAR, FAR = 4, 13


def queens(n):
    squares = list(itertools.product(range(n), repeat=2))
    clauses = [list(range(row * n + 1, row * n + n + 1)) for row in range(n)]
    for (one, (a, b)), (other, (c, d)) in itertools.combinations(enumerate(squares, 1), 2):
        if 0 in (a - c, b - d, abs(a - c) - abs(b - d)):
            clauses.append([-one, -other])
    return pyksat.Formula(clauses)


def biased(n, ratio):
    source = random.Random(2)
    triples = (source.sample(range(1, n + 1), 3) for _ in range(int(ratio * n)))
    return pyksat.Formula([[source.choice((1, -1, -1)) * variable for variable in triple] for triple in triples])


def banded(n, ratio, width):
    """Its literals' counts are those of a random formula, but its clauses are local."""
    source = random.Random(1)
    firsts = [source.randrange(n) for _ in range(int(ratio * n))]
    triples = ([1 + (first + at) % n for at in source.sample(range(width), 3)] for first in firsts)
    return pyksat.Formula([[source.choice((1, -1)) * variable for variable in triple] for triple in triples])


def frequencies(stations, links, channels):
    """Linked stations need channels some way apart. CaDiCaL learns short clauses from it, but a walk is quicker."""
    source, names = (
        random.Random(1),
        [range(first, first + channels) for first in range(1, stations * channels, channels)],
    )
    clauses = [list(own) for own in names]
    for _ in range(links):
        (one, other), gap = source.sample(names, 2), source.randint(1, 3)
        clauses += [[-one[a], -other[b]] for a in range(channels) for b in range(channels) if abs(a - b) < gap]
    return pyksat.Formula(clauses)


def golfers(groups, size, weeks):
    """No two golfers share a group twice."""
    names, people, clauses = IDPool(), range(groups * size), []
    for week in range(weeks):
        plays = [[names.id((golfer, week, group)) for group in range(groups)] for golfer in people]
        for own in plays:
            clauses += CardEnc.equals(own, encoding=EncType.pairwise).clauses
        for members in zip(*plays, strict=True):
            clauses += CardEnc.atmost(list(members), size, vpool=names).clauses
        for one, other in itertools.combinations(people, 2):
            meets = names.id(("meets", one, other, week))
            clauses += [[-a, -b, meets] for a, b in zip(plays[one], plays[other], strict=True)]
            clauses += [[-meets, -names.id(("meets", one, other, before))] for before in range(week)]
    return pyksat.Formula(clauses)


def beside_pigeons(variables, ratio):
    """A large random formula with a small hard part."""
    shifted = [[at + variables if at > 0 else at - variables for at in c] for c in cnfgen.PigeonholePrinciple(7, 6)]
    return pyksat.generate("uniform", variables=variables, ratio=ratio, seed=1) + shifted


def van_der_waerden(length, n):
    runs = [range(first, first + length * step, step) for step in range(1, n) for first in range(1, n)]
    return pyksat.Formula([[sign * number for number in run] for sign in (1, -1) for run in runs if run[-1] <= n])


@pytest.mark.parametrize(
    ("formula", "options", "best", "factor"),
    [
        (lambda: queens(40), {}, "probsat", FAR),
        (lambda: biased(20_000, 4.8), {}, "probsat", FAR),
        (lambda: frequencies(1000, 5000, 10), {}, "probsat", FAR),
        (lambda: golfers(5, 3, 6), {}, "swarm", FAR),
        (lambda: biased(380, 6.2), {}, "lookahead", FAR),
        (lambda: van_der_waerden(5, 178), {}, "lookahead", FAR),
        (lambda: tseitin(random.Random(1), 400), {}, "cadical", FAR),
        (lambda: banded(2000, 4.3, 80), {}, "cadical", FAR),
        (lambda: pyksat.generate("uniform", variables=300, ratio=4.5, seed=1), {}, "lookahead", NEAR),
        (lambda: pyksat.generate("uniform", variables=300, width=5, ratio=19.5, seed=1), {}, "swarm", NEAR),
        (lambda: pyksat.generate("uniform", variables=2000, width=5, ratio=17.5, seed=1), {}, "probsat", NEAR),
        (lambda: pyksat.generate("uniform", variables=800, width=4, ratio=9.3, seed=1), {}, "swarm", NEAR),
        (lambda: pyksat.generate("uniform", variables=1300, width=5, ratio=19.3, seed=1), {}, "survey", NEAR),
        (lambda: pyksat.generate("uniform", variables=1500, width=5, ratio=19.7, seed=13), {}, "survey", NEAR),
        (lambda: pyksat.generate("uniform", variables=20_000, ratio=4.18, seed=1), {}, "survey", NEAR),
        (lambda: pyksat.generate("uniform", variables=5000, ratio=4.21, seed=25), {}, "survey", NEAR),
        (lambda: pyksat.generate("uniform", variables=200_000, ratio=4, seed=1), {}, "survey", NEAR),
        (lambda: pyksat.generate("uniform", variables=200_000, ratio=3.8, seed=1), {}, "probsat", NEAR),
        (lambda: beside_pigeons(20_000, 4.15), {}, "cadical", FAR),
        (lambda: banded(50_000, 4.1, 40), {}, "cadical", FAR),
        (lambda: queens(11), {"models": 0}, "lookahead", FAR),
        (lambda: pyksat.generate("uniform", variables=2000, ratio=3.8, seed=1), {"models": 100}, "probsat", NEAR),
    ],
    ids=[
        "queens",
        "biased",
        "frequencies",
        "slow descent",
        "biased, refuted",
        "lopsided",
        "parity",
        "banded",
        "refuted",
        "k = 5",
        "k = 5, easy",
        "the opening first",
        "the surveys first",
        "k = 5, later attempt",
        "large",
        "second attempt",
        "huge",
        "huge, easy",
        "a hidden hard part",
        "banded, large",
        "all queens",
        "many models",
    ],
)
def test_solve_is_close_to_its_best_part(formula, options, best, factor):
    formula = formula()
    (whole, work), (alone, own) = counted_work(formula, **options), counted_work(formula, parts=[best], **options)
    assert (whole.status, whole.stats.get("models")) == (alone.status, alone.stats.get("models"))
    assert sum(work.values()) < factor * own[best], work


def test_surveys_that_say_nothing_report_that_before_they_walk():
    formula = queens(40)
    attempt = _core.Attempt(
        _core.tidy(_core.Control(), formula._cnf),
        pyksat.simd_level(),
        _core.AttemptNumber(seed=1, number=0, round=0),
        1,
    )
    report = attempt.advance(_core.Control(), 10**12)
    assert (report.informed, report.residual_variables, report.flips) == (False, 1600, 0)
    assert attempt.advance(_core.Control(), 10**12).flips > 0


@pytest.mark.parametrize(("variables", "ratio"), [(40, 12), (20_000, 6)], ids=["bit sets", "lists"])
def test_a_short_stretch_of_a_walk_counts_its_false_clauses(variables, ratio):
    formula, control = pyksat.generate("uniform", variables=variables, ratio=ratio, seed=1), _core.Control()
    assert formula._cnf.unused == 0
    walk = _core.Probsat(cb=2.06, eps=0.9).prepare(
        control, _core.tidy(_core.Control(), formula._cnf), pyksat.simd_level()
    )
    end = walk.run(control, _core.Stretch(seed=1, stream=1, start=None, work=0))
    true = int.from_bytes(end.assignment, "little") << 1
    false = {frozenset(c) for c in formula.clauses if all((true >> abs(lit) & 1) != (lit > 0) for lit in c)}
    assert end.fewest == len(false) > 0


def test_only_a_random_formula_looks_random():
    def looks_random(formula):
        return shape_of(_core.tidy(_core.Control(), formula._cnf)).looks_random

    for seed, (n, width) in enumerate(itertools.product((60, 300, 3000), (3, 4, 5) * 5)):
        assert looks_random(pyksat.generate("uniform", variables=n, width=width, seed=seed))
    # Its literals' counts vary by chance too, but each variable has both signs equally often.
    half = pyksat.generate("uniform", variables=300, ratio=2, seed=1)
    assert not looks_random(half + [[-literal for literal in clause] for clause in half.clauses])
    assert not looks_random(biased(300, 4))


def test_a_part_makes_the_same_run_as_alone():
    formula = pyksat.generate("uniform", variables=300, width=5, ratio=19.5, seed=1)
    assert pyksat.solve(formula, seed=1, threads=1).model == pyksat.swarm(formula, seed=1, threads=1).model


@pytest.mark.parametrize("prove", [False, True])
@pytest.mark.parametrize(("width", "variables", "ratio"), [(3, 250, 4.6), (5, 65, 23)])
def test_probes_estimate_the_work_of_the_tree(width, variables, ratio, prove, tmp_path):
    formula = pyksat.generate("uniform", variables=variables, width=width, ratio=ratio, seed=1)
    _, work = counted_work(formula, parts=["lookahead"], proof=tmp_path / "proof" if prove else None)
    sizes = [probed.size for probed in probe(formula, 30, work=10**7, prove=prove)]
    assert len(set(sizes)) > 10
    assert 1 / 3 < statistics.mean(sizes) / work["lookahead"] < 3


def test_a_probe_gives_up_on_a_hopeless_tree_at_once():
    for probed in probe(pyksat.generate("uniform", variables=3000, ratio=4.2, seed=1), 5, work=10**10, prove=False):
        assert (probed.size, probed.work < 10**8) == (math.inf, True)


def probe(formula, count, work, prove):
    control = _core.Control()
    problem = _core.simplify(control, formula._cnf, []).problem
    prepared = _core.TreeSize(listed=None, prove=prove).prepare(control, problem, pyksat.simd_level())
    return [prepared.run(control, _core.Probe(seed=1, number=number, work=work)) for number in range(count)]


def without_memory(monkeypatch, *names, tasks=0):
    """Makes these native classes run out of memory after some tasks."""

    class Starved:
        def __init__(self, inner):
            self.inner, self.left = inner, tasks

        def prepare(self, *arguments):
            return Starved(self.inner.prepare(*arguments)) if tasks else self.run()

        def run(self, *arguments):
            if not self.left:
                raise MemoryError
            self.left -= 1
            return (getattr(self.inner, "run", None) or self.inner.advance)(*arguments)

        advance = run

    for name in names:
        kind = getattr(_core, name)
        monkeypatch.setattr(_core, name, lambda *given, kind=kind, **named: Starved(kind(*given, **named)))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("tasks", [0, 1])
@pytest.mark.parametrize(
    ("name", "part"), [("Cadical", "cadical"), ("Lookahead", "lookahead"), ("Swarm", "swarm"), ("Probsat", "probsat")]
)
def test_a_part_without_memory_retires_and_the_others_prove(name, part, tasks, threads, monkeypatch, tmp_path):
    without_memory(monkeypatch, name, tasks=tasks)
    formula = hard(85 if part == "lookahead" else 130)
    # On this formula the swarm would take the turn of probsat.
    parts = "probsat,lookahead,cadical,survey" if part == "probsat" else None
    with pytest.warns(UserWarning, match=f"not enough memory for {part}; solve goes on without it$"):
        result = pyksat.solve(formula, parts=parts, proof=tmp_path / "proof", threads=threads, seed=1)
    assert result.status is Status.UNSATISFIABLE
    assert proof_holds(formula, (tmp_path / "proof").read_text())


def test_a_tree_that_lost_a_piece_never_ends_the_list(monkeypatch):
    without_memory(monkeypatch, "Lookahead", tasks=1)
    formula = queens(9)
    with pytest.warns(UserWarning, match="not enough memory for lookahead"):
        assert sorted(pyksat.models(formula, threads=2, seed=1)) == sorted(outside_models(formula, None))


def test_it_says_when_no_part_is_left_to_do_what_was_asked(monkeypatch):
    without_memory(monkeypatch, "Cadical", "Lookahead", "TreeSize")
    with pytest.warns(UserWarning, match="not enough memory") as caught:
        assert pyksat.solve(hard(100), timeout=1).reason == "timeout"
    assert str(caught[-1].message).endswith("no other part can refute the formula")
    for options in {"models": 0}, {"parts": "cadical,lookahead"}:
        # The error says it all, so no warning comes before it.
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            with pytest.raises(MemoryError):
                pyksat.solve(hard(100), timeout=60, **options)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("parts", [None, "cadical,probsat"])
def test_a_list_stays_exact_when_models_can_no_longer_be_remembered(parts, threads, monkeypatch):
    monkeypatch.setattr(listing, "MEMORY", 5000)
    formula = pyksat.generate("uniform", variables=14, ratio=1.5, seed=2)
    found = list(pyksat.models(formula, parts=parts, threads=threads, seed=1))
    assert (sorted(map(tuple, found)), len(found) > 300) == (sorted(all_models(formula)), True)
