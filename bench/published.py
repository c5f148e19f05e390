"""The laboratory's commands against their peers, and against published figures."""

from __future__ import annotations

import importlib
import json
import math
import re
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import pyksat
from bench.tools import PYKSAT, SEEDS, files, report, run, spread, uniform
from pyksat._lab.experiments.statistics import Figure, fit_growth, median

RUNS, CUTOFF = 1000, 10**7
# Variables, ratio and k of formulas without a model, and the seconds for their energy.
DENSE, ENERGY_SECONDS = ((200, 8, 3), (1000, 6, 3), (100, 40, 5)), 1
RANDOM_BACKBONES = ("uf100-*/*", "uf150-*/*", "uf200-*/*", "uf250-*/*")
OTHER_BACKBONES = ("flat100-*/*", "ais/*", "blocksworld/*", "ii/*", "bmc/bmc-ibm-[127].*")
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


def walksat() -> None:
    """Whole processes: one of pyksat for all files, and one of UBCSAT for each."""
    for family in ("uf50", "uf100"):
        paths, rates, its99 = files(f"{family}-*/*"), [], []
        for seed in SEEDS:
            ours = run(
                PYKSAT, "runs", "walksat", *paths, "--runs", RUNS, "--flips", CUTOFF, "--seed", seed, "-j1", "--json"
            )
            found, theirs = json.loads(ours.output), [_ubcsat(path, seed) for path in paths]
            their_rate = sum(sum(lengths) for lengths, _ in theirs) / sum(seconds for _, seconds in theirs)
            rates.append((sum(row["steps"] for row in found["files"]) / ours.seconds, their_rate))
            its99.append((found["its99"], statistics.median(lengths[RUNS * 99 // 100 - 1] for lengths, _ in theirs)))
        for work, unit, pairs in (("runs walksat", "flips/s", rates), ("median ITS99", "flips", its99)):
            report(f"{work}, {len(paths)} of {family}", unit, "UBCSAT", pairs, statistics.median)


def _ubcsat(path: Path, seed: int) -> tuple[list[int], float]:
    """The run lengths, ascending, and the seconds."""
    options = f"-alg walksat -runs {RUNS} -cutoff {CUTOFF} -seed {seed} -r out stdout found,steps -r stats null"
    done = run("ubcsat", "-i", path, *options.split())
    lengths = sorted(map(int, re.findall(r"^ *1 +(\d+) *$", done.output, re.M)))
    if len(lengths) != RUNS:
        raise SystemExit(f"UBCSAT solved {len(lengths)} of its runs on {path.name}")
    return lengths, done.seconds


def energies() -> None:
    """The fewest false clauses after a second. Then the time that each needs for what IRoTS had by then."""
    for n, ratio, k in DENSE:
        pairs, seconds = [], []
        for seed in SEEDS:
            path = uniform(n, ratio, k, seed)
            theirs, their_seconds = _irots(path, seed)
            times = _times_of_improvements(pyksat.Formula.from_file(path), seed)
            pairs.append((min(times), theirs))
            seconds.append((min((at for low, at in times.items() if low <= theirs), default=math.inf), their_seconds))
        report(f"swarm --best, k = {k}, n = {n}, ratio {ratio}", "clauses", "IRoTS", pairs)
        report("  to that energy", "s", "IRoTS", seconds, statistics.median)


def _irots(path: Path, seed: int) -> tuple[int, float]:
    """Its fewest false clauses, and the seconds until it had them."""
    options = f"-alg irots -cutoff max -timeout {ENERGY_SECONDS} -seed {seed} -r out stdout best,beststep,steps"
    output = run("ubcsat", "-i", path, *options.split(), "-r", "stats", "null").output
    best, step, steps = map(int, re.findall(r"^ *(\d+) +(\d+) +(\d+) *$", output, re.M)[-1])
    return best, ENERGY_SECONDS * step / steps


def _times_of_improvements(formula: pyksat.Formula, seed: int) -> dict[int, float]:
    times, started = dict[int, float](), time.perf_counter()

    def note(energy: int) -> None:
        times[energy] = time.perf_counter() - started

    pyksat.swarm(formula, best=True, timeout=ENERGY_SECONDS, threads=1, seed=seed, on_improvement=note)
    return times


def many_small() -> None:
    """A study of many small formulas, beside the time of its walks alone."""
    formulas, pairs = pyksat.generate("planted", variables=20, count=2000, seed=1), []
    for seed in SEEDS:
        started = time.perf_counter()
        found = pyksat.runs("walksat", formulas, runs=10, flips=100, seed=seed, threads=1)
        pairs.append((time.perf_counter() - started, sum(row.seconds for row in found.files)))
    report("runs on 2,000 formulas", "s", "its walks", pairs)


def backbone() -> None:
    """From lists to the backbone, summed over the files. The peer is the quicker of two of PySAT's solvers."""

    def ours(seed: int, clauses: list[list[int]]) -> list[int] | None:
        return pyksat.backbone(clauses, seed=seed, threads=1).backbone

    for pattern in (*RANDOM_BACKBONES, *OTHER_BACKBONES):
        seconds = {name: dict.fromkeys(SEEDS, 0.0) for name in ("pyksat", "minisat22", "cadical195")}
        for clauses in (pyksat.Formula.from_file(path).clauses for path in files(pattern)):
            for seed in SEEDS:
                answers = []
                for name in seconds:
                    find: Callable[..., object] = partial(ours, seed) if name == "pyksat" else partial(_loop, name)
                    started = time.perf_counter()
                    answers.append(find(clauses))
                    seconds[name][seed] += time.perf_counter() - started
                if any(answer != answers[0] for answer in answers):
                    raise SystemExit(f"the backbones of {pattern} disagree")
        mine, peer = seconds.pop("pyksat"), min(seconds, key=lambda name: sum(seconds[name].values()))
        report(f"{len(files(pattern))} of {pattern}", "s", peer, [(mine[seed], seconds[peer][seed]) for seed in SEEDS])


def _loop(name: str, clauses: list[list[int]]) -> list[int]:
    """One call for each candidate that no model has ruled out, in a solver that keeps what it learns."""
    pysat: Any = importlib.import_module("pysat.solvers")
    with pysat.Solver(name=name, bootstrap_with=clauses) as solver:
        solver.solve()
        candidates = set(solver.get_model())
        for literal in sorted(candidates):
            if literal in candidates and solver.solve([-literal]):
                candidates &= set(solver.get_model())
            elif literal in candidates:
                solver.add_clause([literal])
        return sorted(candidates, key=abs)


def published_transition() -> None:
    """Each seed draws its own formulas. z is the difference of the two shares, in its standard deviations."""
    for n, counts in PUBLISHED_COUNTS.items():
        study = partial(pyksat.transition, variables=n, ratios=RATIOS, formulas=OWN_FORMULAS[n])
        by_ratio = zip(*(study(seed=seed).points for seed in SEEDS), strict=True)
        for ratio, points, published in zip(RATIOS, by_ratio, counts, strict=True):
            satisfiable, formulas = sum(p.satisfiable for p in points), sum(p.formulas for p in points)
            pooled = (satisfiable + published) / (formulas + PUBLISHED_FORMULAS)
            deviation = math.sqrt(pooled * (1 - pooled) * (1 / formulas + 1 / PUBLISHED_FORMULAS))
            z = (satisfiable / formulas - published / PUBLISHED_FORMULAS) / deviation
            scaled = [PUBLISHED_FORMULAS * p.satisfiable / p.formulas for p in points]
            own = f"{statistics.fmean(scaled):.0f} of {PUBLISHED_FORMULAS} ({spread(scaled)}), from {formulas:,}"
            print(f"  n = {n}, ratio {ratio}: {own} formulas; published {published}; z = {z:+.1f}", flush=True)


def published_slope() -> None:
    """Nothing is timed, so the seeds run side by side."""
    with ProcessPoolExecutor(len(SEEDS)) as pool:
        for seed, lines in zip(SEEDS, pool.map(_slopes, SEEDS), strict=True):
            print(f"  WalkSATlm at k = 8, seed {seed}", *lines, sep="\n    ", flush=True)
    print(f"  published, in tries of n flips: {PUBLISHED_SLOPE}")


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


PARTS: dict[str, Callable[[], None]] = {
    "walksat": walksat,
    "energies": energies,
    "many-small": many_small,
    "backbone": backbone,
    "published-transition": published_transition,
    "published-slope": published_slope,
}
