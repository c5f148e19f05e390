"""The local searches: the time to a model, flips a second, and energies."""

from __future__ import annotations

import re
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyksat
from bench.peers import present, run_peer, seconds_to
from bench.rows import Row, in_turn, row
from bench.tools import SEEDS, files, rate, run, uniform

# The largest files of each kind. No setting was chosen on them.
PUBLIC = {
    "k = 3, n = 560": "sat09-unif-k3-sat/*-v560-*",
    "k = 5, n = 120": "sat09-unif-k5-sat/*-v120-*",
    "k = 7, n = 75": "sat09-unif-k7-sat/*-v75-*",
}
LIMIT, FLIPS = 10, 2 * 10**6
# Variables, ratio and k of formulas without a model.
DENSE = ((200, 8, 3), (1000, 6, 3))
CHIP_SECONDS, CHIP_RUNS = 14.92e-6, 1000


def walks() -> Iterator[Row]:
    """Local search

    The rows of `swarm` have its mean search time on files of the SAT Competition 2009, cut off at 10 s. The peer is the
    best whole process of probSAT, YalSAT and CSCCSat. The rows with `--best` have the mean of the fewest false clauses
    after 1 s, on three unsatisfiable 3-CNF formulas. The last two rows are rates of the same walk.
    """
    peers = present(["probSAT", "YalSAT", "CSCCSat"])
    for shape, pattern in PUBLIC.items():
        # By seed, and then by file.
        ours, theirs = list[list[float]](), {peer: list[list[float]]() for peer in peers}
        for seed in SEEDS:
            ours.append(
                [pyksat.swarm(path, seed=seed, threads=1, timeout=LIMIT).stats.seconds for path in files(pattern)]
            )
            for peer in peers:
                theirs[peer].append([seconds_to("SATISFIABLE", peer, path, LIMIT, seed) for path in files(pattern)])
        best = min(peers, key=lambda peer: sum(map(sum, theirs[peer])))
        pairs = [
            (statistics.fmean(own), statistics.fmean(other)) for own, other in zip(ours, theirs[best], strict=True)
        ]
        yield row(
            f"`swarm`, {shape}", "s", best, pairs, statistics.fmean, is_bound=any(LIMIT in own for own in theirs[best])
        )
    for n, ratio, k in DENSE:
        paths = [uniform(n, ratio, k, seed) for seed in SEEDS]
        pairs = [
            (pyksat.swarm(path, best=True, timeout=1, threads=1, seed=1).stats.fewest_false, _irots(path))
            for path in paths
        ]
        yield row(f"`swarm --best`, n = {n:,}", "clauses", "UBCSAT's IRoTS", pairs, statistics.fmean)
    path = uniform(560, 4.5)
    yield in_turn(
        "`probsat`, n = 560",
        "flips/s",
        partial(rate, pyksat.probsat, path, "flips"),
        "probSAT",
        partial(_probsat, path),
    )
    yield in_turn(
        "`walksat`, n = 560", "flips/s", partial(rate, pyksat.walksat, path, "flips"), "UBCSAT", partial(_walksat, path)
    )


def chip() -> Iterator[Row]:
    """Beside a chip

    MEDUSA (ISSCC 2026) is an analogue chip. Its figure is the published mean time to a model, on formulas of 100
    variables and 430 clauses, and was not measured here. Ours is the mean over 1,000 runs on each of 14 such files, in
    CPU time without reading or set-up. The formulas may not be the same. The chip has an oscillator for each of up to
    200 variables, and all run at once, whereas `swarm` starts 256 walks and visits one variable at a time. The chip's
    published energy for a model is 19 nJ. Ours was not measured.
    """
    paths, pairs = files("uf100-*/*"), []
    for seed in SEEDS:
        found = pyksat.runs("swarm", paths, runs=CHIP_RUNS, flips=10**9, seed=seed, threads=1).files
        pairs.append((sum(own.seconds for own in found) / sum(own.successes for own in found), CHIP_SECONDS))
    yield row("`swarm`, `uf100`", "s", "MEDUSA", pairs)


def _irots(path: Path) -> float:
    options = "-alg irots -cutoff max -timeout 1 -seed 1 -r out stdout best -r stats null"
    return float(re.findall(r"^ *(\d+) *$", run_peer("UBCSAT", path, *options.split()).output, re.M)[-1])


def _probsat(path: Path) -> float:
    # Its options must come before the file.
    done = run("probSAT", "--runs", 1, "--maxflips", FLIPS, path, 1)
    return done.number(r"numFlips\s+:") / done.number(r"CPU Time\s+:")


def _walksat(path: Path) -> float:
    return run_peer("UBCSAT", path, "-alg", "walksat", "-r", "out", "null", "-cutoff", FLIPS).number("FlipsPerSecond =")
