"""Calls from Python, beside PySAT."""

from __future__ import annotations

import itertools
import random
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyksat
from bench.families.encoder import Clauses
from bench.rows import Row, in_turn
from bench.tools import PYKSAT, files, module, run, seconds_of, uniform

# PySAT's newest CaDiCaL, and its solver that is quickest to set up.
CADICAL, MINISAT = "cadical300", "minisat22"


def python() -> Iterator[Row]:
    """From Python

    A small call goes from lists to a model, beside PySAT's MiniSat. A loop of `Solver` makes queries of three
    assumptions, or adds blocking clauses, beside PySAT's CaDiCaL 3.0.
    """
    theirs = module("pysat.solvers").Solver

    def model(clauses: Clauses) -> object:
        with theirs(name=MINISAT, bootstrap_with=clauses) as solver:
            return solver.solve() and solver.get_model()

    def all_models(clauses: Clauses) -> object:
        with theirs(name=MINISAT, bootstrap_with=clauses) as solver:
            return list(solver.enum_models())

    small = [pyksat.generate("uniform", variables=20, seed=seed).clauses for seed in range(100)]

    def each(call: Callable[[Clauses], object]) -> Callable[[], float]:
        return lambda: seconds_of(lambda: list(map(call, small))) / len(small)

    yield in_turn("`solve`, n = 20", "s", each(lambda own: pyksat.solve(own).model), "PySAT", each(model), 31)
    yield in_turn("`models`, n = 20", "s", each(lambda own: list(pyksat.models(own))), "PySAT", each(all_models), 31)
    loops = {
        "100 queries, `bmc-ibm-1`": (_queries, "bmc/bmc-ibm-1.*", 100),
        "500 clauses, `flat100-1`": (_blocking, "flat100*/flat100-1.*", 500),
        "10 queries, `uuf250-01`": (_queries, "uuf250*/uuf250-01.*", 10),
    }
    for name, (loop, pattern, count) in loops.items():
        clauses = pyksat.Formula.from_file(files(pattern)[0]).clauses
        makers = partial(pyksat.Solver, threads=1), partial(theirs, name=CADICAL)
        ours, peer = (partial(seconds_of, partial(loop, make, clauses, count)) for make in makers)
        yield in_turn(name, "s", ours, "PySAT", peer, 3)
    path = uniform(1_000_000, 4.15)

    def reading(package: str, call: str) -> Callable[[], float]:
        timed = f"start = time.time(); {package}.{call}{str(path)!r}); print('took', time.time() - start)"
        return lambda: run(sys.executable, "-c", f"import time, {package}; {timed}").number("took")

    work = f"Reading {path.stat().st_size / 1e6:.0f} MB"
    yield in_turn(
        work, "s", reading("pyksat", "Formula.from_file("), "PySAT", reading("pysat.formula", "CNF(from_file="), 3
    )
    whole, empty = (PYKSAT, "solve", uniform(20, 4)), (sys.executable, "-c", "pass")
    yield in_turn("A whole process", "s", lambda: run(*whole).seconds, "empty Python", lambda: run(*empty).seconds, 41)


def _queries(make: Callable[..., Any], clauses: Clauses, count: int) -> None:
    source, n = random.Random(1), max(map(abs, itertools.chain(*clauses)))
    with make(bootstrap_with=clauses) as solver:
        for _ in range(count):
            if solver.solve(assumptions=[v * source.choice((1, -1)) for v in source.sample(range(1, n + 1), 3)]):
                solver.get_model()


def _blocking(make: Callable[..., Any], clauses: Clauses, count: int) -> None:
    with make(bootstrap_with=clauses) as solver:
        for _ in range(count):
            solver.solve()
            solver.add_clause([-literal for literal in solver.get_model()])
