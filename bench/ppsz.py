"""PPZ and PPSZ have no peer. Their lanes are measured against their own kernels for one try or node at a time."""

from __future__ import annotations

import contextlib
import json
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

import pyksat
from bench.tools import PYKSAT, SCRATCH, compare, each_level, files, report, run, uniform
from pyksat import _core

STRUCTURED = ("aim/*", "dubois/dubois50.cnf")
FAMILIES = {
    "ppsz": (*STRUCTURED, "jnh/jnh1.cnf", "uf150-*/*"),
    "ppsz --width 4": ("pret/*",),
    "ppsz --derandomize": (*STRUCTURED, "jnh/*", "ii/*", "parity/par8*", "flat50-*/*", "hole/hole6.cnf", "uuf150-*/*"),
}


def try_rate(path: Path, lanes: bool) -> Callable[[], float]:
    """A measure of tries a second that takes 20 ms or one batch, so that many rounds can take turns."""
    control = _core.Control()
    problem = _core.tidy(_core.read_dimacs(control, path, False)[0])
    prepared = _core.Ppz(eager=True, lanes=lanes).prepare(control, problem, pyksat.simd_level())

    def measure() -> float:
        started, tries, batch = time.perf_counter(), 0, 0
        while (seconds := time.perf_counter() - started) < 0.02:
            span = _core.Span(seed=1, first=batch, end=batch + 1, tries=1 << 60, count_all=True)
            tries, batch = tries + prepared.run(control, span).tries, batch + 1
        return tries / seconds

    return measure


def ppz() -> None:
    closure = SCRATCH / "closure.cnf"
    pyksat.resolve(files("uf100-*/*")[0], width=4, budget=10_000).write(closure)
    formulas = {
        **{family: files(f"{family}-*/*")[0] for family in ("uf50", "uf100", "uf250")},
        "k = 5, n = 60": uniform(60, 21.3, 5),
        "k = 7, n = 40": uniform(40, 88, 7),
        "a closure": closure,
    }
    for level in each_level():
        for name, path in formulas.items():
            compare(f"ppz, {name}, {level}", "tries/s", try_rate(path, True), "no lanes", try_rate(path, False), 41)


@contextlib.contextmanager
def scalar_trees() -> Iterator[None]:
    kernel = _core.Derandomized
    with mock.patch.object(_core, "Derandomized", lambda lanes, **own: kernel(lanes=False, **own)):
        yield


def derandomized() -> None:
    def seconds(path: Path) -> float:
        return pyksat.ppsz(path, derandomize=True, threads=1).stats.seconds

    scalar, in_lanes = 0.0, dict.fromkeys(each_level(), 0.0)
    for path in files("uuf150-*/*"):
        with scalar_trees():
            scalar += seconds(path)
        for level in each_level():
            in_lanes[level] += seconds(path)
    for level, total in in_lanes.items():
        report(f"ppsz --derandomize, ten uuf150, {level}", "s", total, "no lanes", scalar)


def slowest() -> None:
    """The slowest file of each family."""
    for command, patterns in FAMILIES.items():
        for pattern in patterns:
            runs = [run(PYKSAT, *command.split(), "-n", "-j", 1, "--json", path) for path in files(pattern)]
            results = [json.loads(done.output) for done in runs]
            decided = f"{sum(result['status'] != 'UNKNOWN' for result in results)} of {len(runs)} decided"
            process, search = max(done.seconds for done in runs), max(each["stats"]["seconds"] for each in results)
            print(f"  {command:<24}{pattern:<22}{decided}, process {process:.2f} s, search {search:.3f} s", flush=True)


PARTS: dict[str, Callable[[], None]] = {"ppz": ppz, "derandomized": derandomized, "slowest": slowest}
