"""`lookahead` on formulas from combinatorics, none of which has a model. Whole processes on one thread, in turn."""

from __future__ import annotations

import shutil
import statistics
from collections.abc import Callable
from functools import partial
from pathlib import Path

from bench.families import puzzles
from bench.families.encoder import Family
from bench.schedule import formula_file
from bench.tools import PYKSAT, SCRATCH, SEEDS, Finished, run

FAMILIES: dict[str, Family] = {
    "van der Waerden 3, 12, 135": partial(puzzles.van_der_waerden, false_run=3, true_run=12, n=135),
    "van der Waerden 5, 5, 178": partial(puzzles.van_der_waerden, false_run=5, true_run=5, n=178),
    "Langford pairs, n = 13": partial(puzzles.langford, n=13),
    "Schur, 4 colours, n = 45": partial(puzzles.schur, n=45, colours=4),
}
# A run without an answer is charged this many seconds.
LIMIT = 120.0


def refuting_seconds(done: Finished, limit: float = LIMIT) -> float:
    if done.seconds < limit and done.answers != ["UNSATISFIABLE"]:
        raise SystemExit(f"a solver ended without refuting:\n{done.output[-500:]}")
    return min(done.seconds, limit)


def own(command: str, path: Path, seed: int) -> float:
    return refuting_seconds(run(PYKSAT, command, "-q", "-j", 1, "--seed", seed, path, timeout=LIMIT))


def taw_solver(path: Path, _seed: int) -> float:
    return refuting_seconds(run("tawSolver", path, timeout=LIMIT))


def cube_and_conquer(path: Path, _seed: int) -> float:
    """march_cu splits the formula into cubes, and CaDiCaL refutes each. Joining the two files is not timed."""
    cubes, joined = SCRATCH / "cubes", SCRATCH / "cubes.icnf"
    split = run("march_cu", path, "-o", cubes, timeout=LIMIT)
    if split.answers or split.seconds >= LIMIT:
        return refuting_seconds(split)
    clauses = [line for line in path.read_text().splitlines(keepends=True) if not line.startswith(("c", "p"))]
    joined.write_text("".join(["p inccnf\n", *clauses, cubes.read_text()]))
    left = LIMIT - split.seconds
    return split.seconds + refuting_seconds(run("cadical", "-q", joined, timeout=left), left)


def _cell(seconds: list[float]) -> str:
    mean = f"{'> ' if max(seconds) >= LIMIT else ''}{statistics.fmean(seconds):.2f}"
    return f"{mean} ({min(seconds):.2f} to {max(seconds):.2f})"


def combinatorial() -> None:
    solvers: dict[str, Callable[[Path, int], float]] = {name: partial(own, name) for name in ("lookahead", "solve")}
    if shutil.which("tawSolver"):
        solvers["tawSolver"] = taw_solver
    if shutil.which("march_cu") and shutil.which("cadical"):
        solvers["march_cu with CaDiCaL"] = cube_and_conquer
    print(f"Seconds, as a mean over {len(SEEDS)} rounds, with the least and the most\n")
    print("| Formula |", " | ".join(solvers), "|\n" + "|---" * (len(solvers) + 1) + "|")
    for name, family in FAMILIES.items():
        path = formula_file(name, family)
        rounds = [[solver(path, seed) for solver in solvers.values()] for seed in SEEDS]
        print(f"| {name} |", " | ".join(_cell(list(column)) for column in zip(*rounds, strict=True)), "|", flush=True)
