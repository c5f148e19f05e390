"""PPZ and PPSZ have no peer. Their lanes are measured against their own kernels for one try or node at a time."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

import pyksat
from bench.tools import SCRATCH, SEEDS, compare, each_level, files, report, uniform
from pyksat import _core


def try_rate(path: Path, lanes: bool) -> Callable[[], float]:
    """A measure of tries a second that takes 20 ms or one batch, so that many rounds can take turns."""
    control = _core.Control()
    problem = _core.tidy(control, _core.read_dimacs(control, path, False, False)[0])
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

    def total() -> float:
        return sum(map(seconds, files("uuf150-*/*")))

    def scalar_total() -> float:
        with scalar_trees():
            return total()

    rounds = [(scalar_total(), {level: total() for level in each_level()}) for _ in SEEDS]
    for level in each_level():
        pairs = [(in_lanes[level], scalar) for scalar, in_lanes in rounds]
        report(f"ppsz --derandomize, ten uuf150, {level}", "s", "no lanes", pairs)


PARTS: dict[str, Callable[[], None]] = {"ppz": ppz, "derandomized": derandomized}
