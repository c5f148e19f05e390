"""`solve` against the best of its parts alone: the measure for a change of its schedule."""

from __future__ import annotations

import statistics
from pathlib import Path

import pyksat
from bench.families.table import FAMILIES
from bench.tools import SEEDS, formula_file, uniform
from pyksat._solve import parts

LIMIT = 60.0
# Variables, ratio and k.
UNIFORM = [
    *[(200, 4.26, 3), (280, 4.35, 3), (350, 4.4, 3), (420, 4.15, 3), (700, 8, 3), (2000, 60, 3), (1500, 4.1, 3)],
    *[(5000, 4.18, 3), (50_000, 3.7, 3), (50_000, 4.15, 3), (120, 10.4, 4), (400, 9.4, 4), (8000, 9.4, 4)],
    *[(75, 22.5, 5), (120, 20, 5), (5000, 16.5, 5), (5000, 19, 5), (46, 96, 7), (64, 84, 7), (1000, 60, 7)],
]


def formulas() -> dict[str, dict[str, Path]]:
    """By kind, and then by name."""
    return {
        "uniform": {f"k = {k}, n = {n:,}, ratio {ratio}": uniform(n, ratio, k) for n, ratio, k in UNIFORM},
        "structured": {name: formula_file(name, family) for name, family in FAMILIES.items()},
    }


def _seconds(formula: pyksat.Formula, part: str | None, limit: float) -> float:
    """The mean search time on one thread. A run that is cut off counts as `limit`."""
    chosen = None if part is None else [part]
    results = (pyksat.solve(formula, parts=chosen, seed=seed, threads=1, timeout=limit) for seed in SEEDS)
    return statistics.fmean(result.stats.seconds for result in results)


def schedule() -> None:
    for kind, paths in formulas().items():
        costs = []
        for name, path in paths.items():
            formula = pyksat.Formula.from_file(path)
            whole, alone = _seconds(formula, None, LIMIT), dict[str, float]()
            for part in parts.available():
                # With this limit, a part that is cut off cannot seem to be the best.
                alone[part] = _seconds(formula, part, len(SEEDS) * min([whole, *alone.values()]) + 0.01)
            best = min(alone, key=alone.__getitem__)
            costs.append(whole / alone[best])
            print(f"  {name:<44}{whole:7.3f} s, {costs[-1]:.2f} times that of {best}", flush=True)
        print(f"  {kind}: {statistics.geometric_mean(costs):.2f} in the geometric mean, and {max(costs):.2f} at worst")
