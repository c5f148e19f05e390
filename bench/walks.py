"""The time to a first model: `swarm` against `probsat` and other local searches, on one thread."""

from __future__ import annotations

import itertools
import json
import shutil
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pyksat
from bench.tools import PYKSAT, SEEDS, files, run, spread, uniform
from pyksat._algorithms.practical import swarm as swarm_module

# Release 0.2's command, if PATH has it under this name.
RELEASED = "pyksat-0.2"
PEERS = {"probSAT": "probSAT", "YalSAT": "yalsat -n", "CSCCSat": "CSCCSat"}
LIMIT, MANY_SEEDS = 20.0, range(1, 1 + max(len(SEEDS), 10))
# A generated formula is used if either side finds a model in this time, with a seed that is not used again.
SCREENING, GENERATED = 3.0, 8
# No setting was chosen on the formulas of these seeds.
FIRST_FORMULA = 1000


class Shape(NamedTuple):
    k: int
    variables: int
    ratio: float
    corpus: str = ""

    def __str__(self) -> str:
        return f"k = {self.k}, n = {self.variables:,}, ratio {self.ratio}"


SHAPES = (
    Shape(3, 560, 4.25, "sat09-unif-k3-sat/*-v560-*"),
    Shape(5, 120, 21.3, "sat09-unif-k5-sat/*-v120-*"),
    Shape(7, 75, 89, "sat09-unif-k7-sat/*-v75-*"),
    Shape(4, 250, 9.8),
    Shape(5, 500, 20),
)
# The SAT Competition 2018's smallest. About half of such formulas have no model.
THRESHOLD_SHAPES, THRESHOLD_FORMULAS, THRESHOLD_LIMIT = (Shape(5, 250, 21.117), Shape(7, 120, 87.79)), 6, 60.0
# For each k, a ratio at which large formulas are still solved in seconds, and the sizes.
SIZES = {
    (3, 4.2): (100, 300, 1000, 3000, 10_000),
    (4, 9.5): (100, 300, 1000, 3000, 10_000),
    (5, 19): (100, 300, 1000, 3000),
    (7, 66): (100, 300, 1000, 3000),
}
# Gives the seconds to a model for a file, a seed and a limit, or None.
Solver = Callable[[Path, int, float], float | None]


class Total(NamedTuple):
    by_seed: list[float]
    """The seconds of all files. A run that was cut off counts as its limit."""
    cut_off: int


def search_seconds(program: str, command: str, path: Path, seed: int, limit: float) -> float | None:
    """Without the start of the process and the reading."""
    result = json.loads(run(program, command, "--json", "-n", "-j", 1, "--seed", seed, "-t", limit, path).output)
    return float(result["stats"]["seconds"]) if result["status"] == "SATISFIABLE" else None


def peer_seconds(command: str, path: Path, seed: int, limit: float) -> float | None:
    done = run(*command.split(), path, seed, timeout=limit)
    if done.answers != ["SATISFIABLE"] and done.seconds < limit:
        raise SystemExit(f"{command} failed on {path.name}")
    return done.seconds if done.answers else None


def call_seconds(solver: Callable[..., pyksat.Result], path: Path, seed: int, limit: float) -> float | None:
    result = solver(path, seed=seed, threads=1, timeout=limit)
    return result.stats.seconds if result else None


def calls(*solvers: Callable[..., pyksat.Result]) -> dict[str, Solver]:
    return {solver.__name__: partial(call_seconds, solver) for solver in solvers}


def peers(commands: dict[str, str]) -> dict[str, Solver]:
    return {name: partial(peer_seconds, line) for name, line in commands.items() if shutil.which(line.split()[0])}


def drawn(shape: Shape) -> Iterator[Path]:
    return (uniform(shape.variables, shape.ratio, shape.k, seed) for seed in itertools.count(FIRST_FORMULA))


@cache
def satisfiable(shape: Shape, count: int) -> list[Path]:
    def is_solved(path: Path) -> bool:
        return any(call_seconds(solver, path, 0, SCREENING) for solver in (pyksat.swarm, pyksat.probsat))

    return list(itertools.islice(filter(is_solved, itertools.islice(drawn(shape), 10 * count)), count))


def totals(solvers: dict[str, Solver], paths: Sequence[Path], seeds: range, limit: float) -> dict[str, Total]:
    """The solvers take turns on each file and seed."""
    runs = [[solver(path, seed, limit) for solver in solvers.values()] for path in paths for seed in seeds]

    def total(own: Sequence[float | None]) -> Total:
        charged = [limit if seconds is None else seconds for seconds in own]
        return Total([sum(charged[at :: len(seeds)]) for at in range(len(seeds))], own.count(None))

    return dict(zip(solvers, map(total, zip(*runs, strict=True)), strict=True))


def show(name: str, times: dict[str, Total], runs: int) -> None:
    """Each solver's mean, its multiple of that of `swarm`, and the spread of that over the seeds."""
    lanes, cells = times["swarm"].by_seed, []
    for solver, (own, cut_off) in times.items():
        multiples = spread([mine / theirs for mine, theirs in zip(own, lanes, strict=True)])
        cell = f"{solver} {sum(own) / runs:.3g} s, {sum(own) / sum(lanes):.2f}x ({multiples})"
        cells.append(f"{cell}, {cut_off} cut off" if cut_off else cell)
    print(f"  {name}, {runs} runs:", " | ".join(cells), flush=True)


def groups() -> Iterator[tuple[str, list[Path]]]:
    for shape in SHAPES:
        if shape.corpus:
            yield f"{shape}, public", files(shape.corpus)
        yield f"{shape}, generated", satisfiable(shape, GENERATED)


def against_probsat() -> None:
    solvers: dict[str, Solver] = {"swarm": partial(search_seconds, PYKSAT, "swarm")}
    if shutil.which(RELEASED):
        solvers["probsat of 0.2"] = partial(search_seconds, RELEASED, "probsat")
    else:
        solvers["probsat"] = partial(search_seconds, PYKSAT, "probsat")
    for name, paths in groups():
        show(name, totals(solvers, paths, MANY_SEEDS, LIMIT), len(paths) * len(MANY_SEEDS))


def inside_solve() -> None:
    """Both are called from this process, since a first call of `solve` imports its parts while its time runs."""
    solvers = calls(pyksat.swarm, pyksat.solve)
    for name, paths in groups():
        show(name, totals(solvers, paths, MANY_SEEDS, LIMIT), len(paths) * len(MANY_SEEDS))


def against_peers() -> None:
    """A peer's time is that of its process, which starts and reads within a few milliseconds."""
    solvers: dict[str, Solver] = {"swarm": partial(search_seconds, PYKSAT, "swarm"), **peers(PEERS)}
    for name, paths in groups():
        show(name, totals(solvers, paths, MANY_SEEDS, LIMIT), len(paths) * len(MANY_SEEDS))


def at_the_threshold() -> None:
    others = peers({"probSAT": "probSAT", "CSCCSat": "CSCCSat", "DCCAlm": "DCCAlm"})
    solvers: dict[str, Solver] = {"swarm": partial(search_seconds, PYKSAT, "swarm"), **others}
    for shape in THRESHOLD_SHAPES:
        for path in itertools.islice(drawn(shape), THRESHOLD_FORMULAS):
            if any(solver(path, SEEDS[0], THRESHOLD_LIMIT) for solver in solvers.values()):
                show(path.stem, totals(solvers, [path], MANY_SEEDS, THRESHOLD_LIMIT), len(MANY_SEEDS))
            else:
                print(f"  {path.stem}: no solver found a model", flush=True)


def by_size() -> None:
    """With lanes at every size, to show where they stop paying."""
    solvers = calls(pyksat.swarm, pyksat.probsat)
    for (k, ratio), sizes in SIZES.items():
        for shape in (Shape(k, variables, ratio) for variables in sizes):
            paths = satisfiable(shape, GENERATED)
            lanes = pyksat.swarm(paths[0], threads=1, timeout=SCREENING).stats.lanes
            with mock.patch.object(swarm_module, "lanes_pay", return_value=True):
                times = totals(solvers, paths, SEEDS, LIMIT)
            show(f"{shape}, by default {lanes} lanes", times, len(paths) * len(SEEDS))


PARTS: dict[str, Callable[[], None]] = {
    "swarm": against_probsat,
    "swarm-in-solve": inside_solve,
    "swarm-peers": against_peers,
    "swarm-threshold": at_the_threshold,
    "swarm-sizes": by_size,
}
