"""What `solve` costs on a cluster beside the part that suits a formula, and beside PySAT on a small one."""

from __future__ import annotations

import importlib
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pyksat
from bench.families import tuning
from bench.schedule import formula_file
from bench.tools import SEEDS, compare, local_client, report, uniform

Clauses = list[list[int]]
SUDOKU = Path(__file__).parents[1] / "tests" / "data" / "reports" / "sudoku9.cnf"


def on_a_cluster() -> None:
    """Mean search time. One worker and the client have a thread each, so that two cores are enough."""
    named = {
        "van der Waerden 3, 11, 114": "lookahead",
        "Golomb ruler, 8 marks": "cadical",
        "banded, n = 3,000": "cadical",
        "power law, n = 20,000": "probsat",
    }
    rows = {name: (formula_file(name, tuning.FAMILIES[name]), part) for name, part in named.items()}
    rows["k = 3, n = 350, ratio 4.4"] = uniform(350, 4.4), "lookahead"
    rows["k = 3, n = 100,000, ratio 4.15"] = uniform(100_000, 4.15), "survey"
    with local_client(workers=1) as client:
        for name, (path, part) in rows.items():
            solve = partial(pyksat.solve, path, client=client, threads=1)
            pairs = [(solve(seed=seed).stats.seconds, solve(seed=seed, parts=part).stats.seconds) for seed in SEEDS]
            report(f"solve, {name}", "s", part, pairs)


def small_calls() -> None:
    """From lists to a model as a list, with a fresh solver for each formula."""
    pysat: Any = importlib.import_module("pysat.solvers")

    def theirs(name: str, clauses: Clauses) -> object:
        with pysat.Solver(name=name, bootstrap_with=clauses) as solver:
            return solver.solve() and solver.get_model()

    def microseconds(call: Callable[[Clauses], object], formulas: list[Clauses]) -> float:
        started = time.perf_counter()
        for clauses in formulas:
            call(clauses)
        return 1e6 * (time.perf_counter() - started) / len(formulas)

    small = [pyksat.generate("uniform", variables=20, seed=seed).clauses for seed in range(100)]
    for work, formulas in {"20 variables": small, "sudoku": [pyksat.Formula.from_file(SUDOKU).clauses]}.items():
        ours = partial(microseconds, lambda clauses: pyksat.solve(clauses).model, formulas)
        for name in ("minisat22", "cadical195"):
            compare(f"solve, {work}", "us", ours, name, partial(microseconds, partial(theirs, name), formulas), 51)


PARTS: dict[str, Callable[[], None]] = {
    "on-a-cluster": on_a_cluster,
    "small-calls": small_calls,
}
