"""Each kernel's rate as a ratio to a peer's. One thread, unless a row says otherwise."""

from __future__ import annotations

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import pyksat
from bench.tools import PYKSAT, Finished, compare, each_level, files, local_client, report, run, spread, uniform

Solver = Callable[..., Any]
COMBINED: dict[str, Solver] = {
    "hssw": pyksat.hssw,
    **{
        f"baumer-schuler {kind}": partial(pyksat.baumer_schuler, variant=kind)
        for kind in ("clauses", "pairs", "refined")
    },
    "rolf": pyksat.rolf,
}


def rate(solver: Solver, path: Path, counter: str, seconds: float = 1, threads: int = 1) -> float:
    formula = pyksat.Formula.from_file(path)
    stats = solver(formula, timeout=seconds, threads=threads).stats
    return float(stats[counter] / stats.seconds)


def ubcsat(path: Path, *limits: object) -> Finished:
    return run("ubcsat", "-alg", "crwalk", "-v", "schoening", "-i", path, "-r", "out", "null", *limits)


def walk() -> None:
    def their_flips(path: Path, flips: int) -> float:
        return ubcsat(path, "-cutoff", flips).number("FlipsPerSecond =")

    formulas = {
        "uuf100": (files("uuf100-*/*")[0], 5 * 10**6),
        "k = 5, n = 100": (uniform(100, 24, 5), 10**6),
        "k = 7, n = 60": (uniform(60, 100, 7), 4 * 10**5),
    }
    for level in each_level():
        for name, (path, flips) in formulas.items():
            ours, theirs = partial(rate, pyksat.schoening, path, "flips"), partial(their_flips, path, flips)
            compare(f"schoening, {name}, {level}", "flips/s", ours, "UBCSAT", theirs, 5)
    for family in ("uf50", "uf75"):
        # On the other files UBCSAT would need hours for a measurement.
        paths = [path for path in files(f"{family}-*/*") if pyksat.estimate("schoening", path, seed=1).successes > 200][
            :5
        ]
        ours, theirs = partial(over, paths, our_models), partial(over, paths, ubcsat_models)
        compare(f"schoening, {family}", "models/s", ours, "UBCSAT", theirs)


def our_models(path: Path) -> float:
    return rate(partial(pyksat.estimate, "schoening"), path, "successes", seconds=0.5)


def ubcsat_models(path: Path) -> float:
    done = ubcsat(path, "-runs", 100, "-cutoff", 10**8)
    return done.number("SuccessfulRuns =") / done.number("TotalCPUTimeElapsed =")


def over(paths: list[Path], measure: Callable[[Path], float]) -> float:
    return statistics.geometric_mean(map(measure, paths))


def combined() -> None:
    path = files("uuf100-*/*")[0]
    plain = partial(rate, pyksat.schoening, path, "tries")
    for name, solver in COMBINED.items():
        compare(f"{name}, uuf100", "tries/s", partial(rate, solver, path, "tries"), "schoening", plain)
    counting = partial(rate, partial(pyksat.estimate, "schoening"), path, "tries")
    compare("estimate schoening, uuf100", "tries/s", counting, "schoening", plain)


def propagations() -> None:
    path = files("uuf200-*/*")[0]
    ours = partial(rate, pyksat.ppz, path, "propagations")
    compare(
        "ppz, uuf200",
        "propagations/s",
        ours,
        "MiniSat",
        lambda: run("minisat", path).number(r"propagations\s+: \d+\s+\("),
    )


def probsat_flips(path: Path, flips: int) -> float:
    done = run("probSAT", "--runs", 1, "--maxflips", flips, path, 1)
    return done.number(r"numFlips\s+:") / done.number(r"CPU Time\s+:")


def yalsat_flips(path: Path, flips: int) -> float:
    done = run("yalsat", "-n", "-v", path, 1, flips)
    return flips / done.number(r"total process time of")


def probsat() -> None:
    """The formulas are just past the threshold, so that no walk ends early."""
    for k, n, ratio, flips in ((3, 560, 4.5, 5 * 10**6), (5, 120, 22.5, 10**6), (7, 75, 93, 4 * 10**5)):
        path = uniform(n, ratio, k)
        ours = partial(rate, pyksat.probsat, path, "flips")
        compare(f"probsat, k = {k}, n = {n}", "flips/s", ours, "probSAT", partial(probsat_flips, path, flips))
    for n in (5000, 100_000):
        path = uniform(n, 4.3)
        peers = [partial(peer, path, 10**7) for peer in (probsat_flips, yalsat_flips)]
        ours = partial(rate, pyksat.probsat, path, "flips", 3)
        compare(f"probsat, k = 3, n = {n}", "flips/s", ours, "faster peer", partial(fastest, peers))


def fastest(peers: list[partial[float]]) -> float:
    return max(peer() for peer in peers)


def flips_to_a_model() -> None:
    """The mean over 50 seeds, then the geometric mean over ten files. A ratio's standard error is about 6%."""

    def ours(path: Path) -> float:
        return statistics.fmean(pyksat.probsat(path, seed=seed, threads=1).stats.flips for seed in range(50))

    def theirs(path: Path) -> float:
        return statistics.mean(run("probSAT", path, seed).number(r"numFlips\s+:") for seed in range(50))

    for k, n, ratio in ((3, 250, 4.0), (3, 2000, 3.8), (5, 60, 18.5), (7, 35, 72)):
        drawn = [uniform(n, ratio, k, seed) for seed in range(12)]
        paths = [path for path in drawn if pyksat.solve(path).model][:10]
        pairs = [(ours(path), theirs(path)) for path in paths]
        report(f"probsat, k = {k}, n = {n}", "flips", "probSAT", pairs, statistics.geometric_mean)


def threads() -> None:
    path = files("uuf200-*/*")[0]
    tries: dict[str, Solver] = {"schoening": pyksat.schoening, **COMBINED, "ppz": pyksat.ppz, "ppsz": pyksat.ppsz}
    for name, solver in {**tries, "probsat": pyksat.probsat}.items():
        one = partial(rate, solver, path, "tries" if name in tries else "flips", 2)
        compare(f"{name}, two threads", "a second", partial(one, threads=2), "one thread", one)
    trees: list[tuple[str, Solver, Path]] = [
        ("ppsz --derandomize", partial(pyksat.ppsz, derandomize=True), files("uuf150-*/*")[0]),
        ("lookahead", pyksat.lookahead, uniform(380, 4.4)),
        ("solve", pyksat.solve, uniform(380, 4.4)),
    ]
    trees += [("rolf --exhaust", partial(pyksat.rolf, exhaust=True), files("uuf100-*/*")[0])]
    for name, solver, path in trees:
        compare(
            f"{name}, two threads",
            "s",
            partial(seconds, solver, path, 2),
            "one thread",
            partial(seconds, solver, path, 1),
        )


def seconds(solver: Solver, path: Path, threads: int) -> float:
    return float(solver(path, threads=threads).stats.seconds)


def reading() -> None:
    path = uniform(1_000_000, 4.15)

    def read(module: str, call: str) -> Finished:
        timed = f"start = time.time(); {module}.{call}{str(path)!r}); print('took', time.time() - start)"
        return run(sys.executable, "-c", f"import time, {module}; {timed}")

    ours, theirs = partial(read, "pyksat", "Formula.from_file("), partial(read, "pysat.formula", "CNF(from_file=")
    work = f"reading {path.stat().st_size / 1e6:.0f} MB"
    compare(work, "s", lambda: ours().number("took"), "PySAT", lambda: theirs().number("took"))
    compare(work, "MB", lambda: ours().megabytes, "PySAT", lambda: theirs().megabytes)


def start_up() -> None:
    """Whole processes on 20 variables, each in turn with a Python that does nothing."""

    def process_seconds(*command: object) -> float:
        return run(*command).seconds

    path = files("uf20-*/*")[0]
    commands = {
        **{name: (*name.split(), path) for name in ("schoening", "ppsz --derandomize", "solve")},
        "generate": ("generate", "uniform", "--variables", 20),
    }
    empty = partial(process_seconds, sys.executable, "-c", "pass")
    for name, words in commands.items():
        compare(f"whole process, {name}", "s", partial(process_seconds, PYKSAT, *words), "python -c pass", empty, 61)


def cluster() -> None:
    """The same tries on two one-thread workers as on two threads, for about 30 s."""
    path = files("uuf100-*/*")[0]
    tries = int(30 * rate(pyksat.schoening, path, "tries", threads=2))

    def speed(**where: Any) -> float:
        return float(tries / pyksat.schoening(path, tries=tries, **where).stats.seconds)

    def remote(measure: Callable[[Any], float]) -> float:
        with local_client(workers=2) as client:
            return measure(client)

    def task_cost(client: Any) -> float:
        """Tasks of one batch each, so that nearly all the time is overhead. This process holds the scheduler too."""
        with mock.patch("pyksat._engine.cluster.ClusterPool.task_seconds", (0, 0)):
            before = time.process_time()
            pyksat.schoening(path, tries=2000 * 512, client=client)
            return (time.process_time() - before) / 2000

    on_workers = partial(remote, lambda client: speed(client=client))
    compare("schoening, two workers", "tries/s", on_workers, "two threads", partial(speed, threads=2))
    costs = [1000 * remote(task_cost) for _ in range(3)]
    print(f"  one task costs the client and the scheduler {statistics.median(costs):.1f} ms of CPU ({spread(costs)})")


PARTS: dict[str, Callable[[], None]] = {
    part.__name__.replace("_", "-"): part
    for part in (
        walk,
        combined,
        propagations,
        probsat,
        flips_to_a_model,
        threads,
        reading,
        start_up,
        cluster,
    )
}
