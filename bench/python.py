"""Loops of queries and lists of models, beside PySAT."""

from __future__ import annotations

import importlib
import itertools
import random
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import pyksat
from bench.tools import compare, files

Clauses = list[list[int]]
# PySAT's newest CaDiCaL, and the solver that is quickest to set up.
CADICAL, MINISAT = "cadical300", "minisat22"


def _seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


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


def loops() -> None:
    theirs: Any = importlib.import_module("pysat.solvers").Solver
    rows = {
        "100 queries on bmc-ibm-1": (_queries, "bmc/bmc-ibm-1.*", 100),
        "500 blocking clauses on flat100-1": (_blocking, "flat100*/flat100-1.*", 500),
        "10 queries on uuf250-01": (_queries, "uuf250*/uuf250-01.*", 10),
    }
    for name, (loop, pattern, count) in rows.items():
        clauses = pyksat.Formula.from_file(files(pattern)[0]).clauses
        makers = partial(pyksat.Solver, threads=1), partial(theirs, name=CADICAL)
        ours, peer = (partial(_seconds, partial(loop, make, clauses, count)) for make in makers)
        compare(f"Solver, {name}", "s", ours, CADICAL, peer, 5)

    def enumerated(clauses: Clauses) -> list[list[int]]:
        with theirs(name=MINISAT, bootstrap_with=clauses) as solver:
            return list(solver.enum_models())

    def each(listing: Callable[[Clauses], object], formulas: list[Clauses]) -> float:
        return 1e6 * _seconds(lambda: list(map(listing, formulas))) / len(formulas)

    for n, ratio in ((10, 4.26), (20, 4.26), (40, 4.26), (25, 3)):
        formulas = [pyksat.generate("uniform", variables=n, ratio=ratio, seed=seed).clauses for seed in range(30)]
        ours = partial(each, lambda clauses: list(pyksat.models(clauses, threads=1)), formulas)
        compare(f"models, n = {n}, ratio {ratio}", "us", ours, MINISAT, partial(each, enumerated, formulas), 15)
