"""The laboratory beside two published studies. Nothing is timed, so the CPU does not matter."""

from __future__ import annotations

import math
from typing import Any

import pyksat
from pyksat._lab.experiments.statistics import Figure, fit_growth, median

# Of 400 formulas at each ratio, those that some method of RandCSPBench solved.
RATIOS, PUBLISHED_FORMULAS = (4.0, 4.1, 4.2, 4.3, 4.4, 4.5), 400
PUBLISHED_COUNTS = {64: (360, 325, 276, 211, 147, 100), 256: (397, 370, 276, 140, 62, 19)}
OWN_FORMULAS = {64: 4000, 256: 800}
# Boulebnane and Montanaro's experiment, and its result.
ENSEMBLE: dict[str, Any] = {"poisson": True, "width": 8, "ratio": 176.54}
WALKSATLM: dict[str, Any] = {"noise": 0.15, "w1": 6, "w2": 5}
SIZES, PUBLISHED_SLOPE = range(12, 21), 0.325
# Over twice the largest median, which is all that the fit needs.
MOST_TRIES = 160


def published() -> None:
    """z is the difference of two shares of satisfiable formulas, in its standard deviations."""
    for n, counts in PUBLISHED_COUNTS.items():
        points = pyksat.transition(variables=n, ratios=RATIOS, formulas=OWN_FORMULAS[n], seed=1).points
        for point, theirs in zip(points, counts, strict=True):
            pooled = (point.satisfiable + theirs) / (point.formulas + PUBLISHED_FORMULAS)
            deviation = math.sqrt(pooled * (1 - pooled) * (1 / point.formulas + 1 / PUBLISHED_FORMULAS))
            share = point.satisfiable / point.formulas
            z = (share - theirs / PUBLISHED_FORMULAS) / deviation
            print(f"  n = {n}, ratio {point.ratio}: {PUBLISHED_FORMULAS * share:.0f}, published {theirs}, z = {z:+.1f}")
    print("  WalkSATlm at k = 8", *_slopes(1), f"published, in tries of n flips: {PUBLISHED_SLOPE}", sep="\n    ")


def _slopes(seed: int) -> list[str]:
    """With one run a formula, as published. Its length is counted in flips of one walk, and in tries of n flips."""
    sample: dict[str, Any] = {"family": "uniform", "variables": SIZES, "formulas": 3000, **ENSEMBLE}
    study = pyksat.scaling("walksat", runs=1, seed=seed, threads=1, **sample, **WALKSATLM)
    tries: dict[int, list[Figure]] = {n: [] for n in SIZES}
    for row in study.measurements:
        tries[row.variables].append(_tries_to_a_model(row.variables, row["formula_seed"]))
    lines = ["median tries: " + ", ".join(f"{median(tries[n]).value:g} at n = {n}" for n in SIZES)]
    logs = {n: [figure.log2() for figure in own] for n, own in tries.items()}
    for unit, fit in {"flips": study.fits[0], "tries of n flips": fit_growth(logs, seed=seed)}.items():
        lines.append(f"in {unit}: slope {fit['slope']:.3f} +- {fit['slope_error']:.3f}")
    return lines


def _tries_to_a_model(n: int, seed: int) -> Figure:
    formula = pyksat.generate("uniform", variables=n, seed=seed, **ENSEMBLE)
    solved = (
        pyksat.runs("walksat", formula, runs=MOST_TRIES, flips=n, seed=seed, threads=1, **WALKSATLM).files[0].solved
    )
    return Figure(int(solved.argmax()) + 1) if solved.any() else Figure(MOST_TRIES, is_lower_bound=True)
