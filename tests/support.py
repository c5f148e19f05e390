"""Seeded formulas, independent references, and ways to run the command."""

import csv
import functools
import itertools
import math
import os
import random
import subprocess
import sys
from functools import partial
from pathlib import Path
from unittest import mock

import dratify
import numpy as np
import pytest
from pysat.solvers import Solver

import pyksat
from pyksat._algorithms.proven.proven import Restarting
from pyksat._solve.portfolio import Portfolio
from pyksat.cli.commands import declared

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
CORPUS = Path(os.environ.get("PYKSAT_CORPUS", ROOT.parent / "shared" / "corpus"))
COMMAND = [sys.executable, "-m", "pyksat"]
# Clause lengths.
MIXED = (1, *[2] * 4, *[3] * 16, 4, 4, 4, 5)


def functions(wanted):
    """By name, the function of each algorithm of the table whose class is `wanted`."""
    return {name: getattr(pyksat, name.replace("-", "_")) for name, kind in pyksat.ALGORITHMS.items() if wanted(kind)}


def without_seed(solver):
    return lambda formula, seed=None, **options: solver(formula, **options)


# By command line.
WALKS = {
    **functions(lambda kind: issubclass(kind, Restarting) and "propagations" not in kind.counters),
    "baumer-schuler --variant clauses": partial(pyksat.baumer_schuler, variant="clauses"),
    "baumer-schuler --variant pairs": partial(pyksat.baumer_schuler, variant="pairs"),
}
RESTARTING = {
    **WALKS,
    **functions(lambda kind: issubclass(kind, Restarting)),
    "ppz --no-propagate": partial(pyksat.ppz, propagate=False),
}
EXHAUSTING = {f"{name} --exhaust": partial(walk, exhaust=True) for name, walk in WALKS.items() if name != "schoening"}
DETERMINISTIC = {
    "ppsz --derandomize": without_seed(partial(pyksat.ppsz, derandomize=True)),
    **{name: without_seed(solver) for name, solver in functions(lambda kind: kind.is_deterministic).items()},
}
COMPLETE = {
    "rolf --exhaust": EXHAUSTING["rolf --exhaust"],
    **functions(lambda kind: kind.is_complete),
    **DETERMINISTIC,
}
# Those of them that write proofs.
PROVING = {name: solver for name, solver in COMPLETE.items() if "proof" in declared(name.split()[0])}
UNBOUNDED = functions(lambda kind: not kind.is_complete and not issubclass(kind, Restarting))
SOLVERS = {**RESTARTING, **UNBOUNDED, **COMPLETE}


def each(solvers):
    return pytest.mark.parametrize("solver", solvers.values(), ids=list(solvers))


def run(*arguments, stdin=b"", timeout=120, **options):
    words = [
        word for argument in arguments for word in (argument.split() if isinstance(argument, str) else [str(argument)])
    ]
    done = subprocess.run([*COMMAND, *words], input=stdin, capture_output=True, timeout=timeout, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    return done


def printed_literals(output):
    return [int(word) for line in output.splitlines() if line.startswith("v ") for word in line.split()[1:]]


def corpus(*patterns):
    if not CORPUS.is_dir():
        pytest.skip("no benchmark corpus; set PYKSAT_CORPUS")
    files = sorted(path for pattern in patterns for path in CORPUS.glob(pattern) if path.is_file())
    assert files
    return files


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def random_clauses(random, variables, count, lengths=(3,)):
    def clause():
        chosen = random.sample(range(1, variables + 1), min(random.choice(lengths), variables))
        return [variable * random.choice((1, -1)) for variable in chosen]

    return [clause() for _ in range(count)]


def small_formula(random, lengths=(1, 2, 2, 2, *[3] * 30), most=11):
    """Anywhere from almost no constraint to unsatisfiable."""
    variables = random.randint(1, most)
    clauses = random_clauses(random, variables, random.randint(0, 6 * variables), lengths)
    return pyksat.Formula(clauses, variables=variables)


def triples(count):
    return pyksat.generate("triples", variables=3 * count).clauses


def ring(n):
    return pyksat.generate("ring", variables=n).clauses


def tseitin(random, vertices, odd=True, pure=False):
    """Parity constraints on the edges of a ladder. Clause learning refutes the odd one quickly, and no tree does.

    Unless it is `pure`, one redundant clause keeps elimination from it.
    """
    half = vertices // 2
    edges = [(side + at, side + (at + 1) % half) for side in (0, half) for at in range(half)]
    edges += [(at, half + at) for at in range(half)]
    random.shuffle(edges)
    clauses = []
    for vertex in range(vertices):
        own = [number for number, edge in enumerate(edges, 1) if vertex in edge]
        for signs in itertools.product((1, -1), repeat=3):
            if signs.count(-1) % 2 != (odd and vertex == 0):
                clauses.append([sign * edge for sign, edge in zip(signs, own, strict=True)])
    weaker = [*clauses[0], next(edge for edge in range(1, 9) if edge not in map(abs, clauses[0]))]
    return pyksat.Formula(clauses if pure else [*clauses, weaker])


def counted(stats):
    return {name: value for name, value in stats.items() if name not in ("seconds", "time_shares")}


def hard(variables=400):
    """No solver here decides this formula within minutes."""
    return pyksat.generate("uniform", variables=2 * variables, ratio=4.8, seed=1)


def all_models(formula):
    """By brute force."""
    n = formula.variables
    values = np.arange(1 << n)
    for clause in formula:
        satisfied = np.zeros(len(values), bool)
        for literal in clause:
            satisfied |= (values >> (abs(literal) - 1) & 1) == (literal > 0)
        values = values[satisfied]
    return {tuple(at + 1 if value >> at & 1 else -at - 1 for at in range(n)) for value in values.tolist()}


def satisfies(model, clauses):
    true = set(model)
    return [abs(literal) for literal in model] == list(range(1, len(model) + 1)) and all(true & set(c) for c in clauses)


def outside_models(formula, most):
    """By MiniSat."""
    with Solver(name="minisat22", bootstrap_with=[*formula, [formula.variables, -formula.variables]]) as solver:
        return list(itertools.islice(solver.enum_models(), most))


def proof_holds(formula, text):
    return _proof_holds(formula.to_dimacs(), text)


@functools.lru_cache(maxsize=8)
def _proof_holds(dimacs, text):
    """Checking takes far longer than solving, and the cases of a test often write the same proof."""
    return dratify.check_proof(dratify.parse_dimacs(dimacs), text).ok


def assert_rate(report, exact):
    spread = (report.tries * exact * (1 - exact)) ** 0.5
    assert abs(report.successes - report.tries * exact) <= 4.5 * spread + 1e-6


def chain_success(n, k, steps, start=None):
    """The chance that Schöning's chain reaches 0, by stepping its whole distribution."""
    at = np.zeros(n + steps + 2)
    at[: n + 1] = [math.comb(n, distance) / 2**n for distance in range(n + 1)] if start is None else start
    for _ in range(steps):
        moving, at = np.append(0, at[1:]), np.append(at[0], np.zeros(len(at) - 1))
        at[:-1] += moving[1:] / k
        at[1:] += moving[:-1] * (1 - 1 / k)
    return at[0]


def union(formulas):
    """The formulas side by side, each on variables of its own."""
    clauses, n = [], 0
    for formula in formulas:
        clauses += [[literal + n if literal > 0 else literal - n for literal in clause] for clause in formula]
        n += formula.variables
    return pyksat.Formula(clauses, variables=n)


def walk_arrivals(formula, steps, rule, start=None):
    """By stepping the textbook's Markov chain: the chance that the walk ends in a model after exactly each step."""
    n = formula.variables
    moves, at, is_model = np.zeros((1 << n, 1 << n)), np.ones(1 << n), np.zeros(1 << n, bool)
    for values in range(1 << n):
        true = {v if values >> v - 1 & 1 else -v for v in range(1, n + 1)}
        at[values] = math.prod(p if v in true else 1 - p for v, p in enumerate(start or [0.5] * n, 1))
        false = [set(clause) for clause in formula if true.isdisjoint(clause)][: 1 if rule == "first" else None]
        is_model[values] = not false
        for clause in false:
            for literal in clause:
                moves[values, values ^ 1 << abs(literal) - 1] += 1 / len(false) / len(clause)
    arrivals = []
    for _ in range(steps + 1):
        arrivals.append(at[is_model].sum())
        at = at @ moves
    return np.array(arrivals)


def counted_work(formula, **options):
    """The result, and each part's work."""
    with mock.patch.object(Portfolio, "run", autospec=True, side_effect=Portfolio.run) as run:
        result = pyksat.solve(formula, seed=1, threads=1, timeout=100, **options)
    assert result.reason is None
    return result, {runner.name: runner.work for runner in run.call_args.args[0].runners}


def dnf_learning(seed, attributes=8, terms=6, positive=120, negative=30):
    """Is there a DNF that fits these examples? Nearly all clauses have two literals, and there are many models."""
    source = random.Random(seed)
    secret = [{a: source.getrandbits(1) for a in source.sample(range(attributes), 3)} for _ in range(terms)]
    examples = [[source.getrandbits(1) for _ in range(attributes)] for _ in range(2000)]
    fitting = [x for x in examples if any(term.items() <= dict(enumerate(x)).items() for term in secret)]
    numbers = itertools.count(1)
    allows = [[(next(numbers), next(numbers)) for _ in range(attributes)] for _ in range(terms)]
    clauses = [list(pair) for term in allows for pair in term]
    for x in [x for x in examples if x not in fitting][:negative]:
        clauses += [[-pair[value] for pair, value in zip(term, x, strict=True)] for term in allows]
    for x in fitting[:positive]:
        clauses.append(covers := [next(numbers) for _ in allows])
        for cover, term in zip(covers, allows, strict=True):
            clauses += [[-cover, pair[value]] for pair, value in zip(term, x, strict=True)]
    return pyksat.Formula(clauses)


def circuit(source, inputs, gates, constraints=None):
    """Random gates, some with only one direction or with a clause on top. Gives the clauses and the inputs."""
    clauses, top = [], inputs + gates
    for out in range(inputs + 1, top + 1):
        a, b, c = (source.choice((-1, 1)) * variable for variable in source.sample(range(1, out), 3))
        own = source.choice(
            [
                [[-out, a], [-out, b], [-out, c], [out, -a, -b, -c]],
                [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]],
                [[-out, -a, b], [-out, a, c], [out, -a, -b], [out, a, -c]],
            ]
        )
        clauses += own[source.choice([0] * 9 + [1, 2]) if constraints is None else 0 :]
    count = source.randint(0, 3) if constraints is None else constraints
    return clauses + random_clauses(source, top, count, [1, 2, 3]), list(range(1, inputs + 1))
