"""`solve` against whole solvers, on public files."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from pathlib import Path

from bench.peers import present, run_peer
from bench.rows import Row, row
from bench.tools import PYKSAT, SEEDS, Finished, files, run

LIMIT = 5
GROUPS = {
    "random, with a model": ("uf250-*/*", "lran/*", "sat09-unif-k?-sat/*"),
    "random, without": ("uuf250-*/*",),
    # dubois100 lacks the zeros that end its clauses.
    "small, structured": (
        *(f"{name}/*" for name in ("aim", "ais", "bf", "blocksworld", "ii", "jnh", "parity", "pret", "ssa")),
        "dubois/dubois??.cnf",
    ),
    "pigeonhole": ("hole/*",),
    "model checking": ("bmc/*",),
    "scheduling, quasigroups": ("beijing/*", "quasigroup/*"),
}
COMPLETE, WALKS = ("CaDiCaL", "Kissat", "march_nh"), ("probSAT", "YalSAT")


def solve() -> Iterator[Row]:
    """`solve`

    Whole processes get 5 s for each public file, from SATLIB, the second DIMACS Challenge and the SAT Competition 2009.
    A figure is the mean time, with a failure charged 10 s. The peer is the best of CaDiCaL, Kissat, `march_nh`,
    probSAT and YalSAT on that row. Only pyksat's seed varies. Its process takes about 0.05 s to start.
    """
    peers = present([*COMPLETE, *WALKS])
    # By solver, the seconds on every file. pyksat has a solver for each seed.
    everything: dict[str | int, list[float]] = {name: [] for name in (*SEEDS, *peers)}
    for group, patterns in GROUPS.items():
        by_file = [_race(path, peers) for pattern in patterns for path in files(pattern)]
        times = {name: [own[name] for own in by_file] for name in everything}
        means = {name: statistics.fmean(own) for name, own in times.items()}
        best = min(peers, key=means.__getitem__)
        yield row(
            f"{len(by_file)} {group}", "s", best, [(means[seed], means[best]) for seed in SEEDS], statistics.fmean
        )
        everything = {name: own + times[name] for name, own in everything.items()}
    decided = {name: sum(seconds <= LIMIT for seconds in own) for name, own in everything.items()}
    best = max(peers, key=decided.__getitem__)
    yield row(
        f"Decided, of all {len(everything[best])}", "files", best, [(decided[seed], decided[best]) for seed in SEEDS]
    )


def _race(path: Path, peers: list[str]) -> dict[str | int, float]:
    """A walk is not run on a file that has been refuted."""
    runs: dict[str | int, Finished] = {
        seed: run(PYKSAT, "solve", "-n", "-j", 1, "--seed", seed, path, timeout=LIMIT) for seed in SEEDS
    }
    is_refuted = any("UNSATISFIABLE" in done.answers for done in runs.values())
    runs |= {name: run_peer(name, path, timeout=LIMIT) for name in peers if not (is_refuted and name in WALKS)}
    if len({answer for done in runs.values() for answer in done.answers}) > 1:
        raise SystemExit(f"the solvers disagree on {path.name}")
    seconds = {name: done.seconds for name, done in runs.items() if done.answers and done.seconds <= LIMIT}
    return {name: seconds.get(name, 2 * LIMIT) for name in (*SEEDS, *peers)}
