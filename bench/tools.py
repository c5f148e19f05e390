"""Finding files and peers, and running programs."""

from __future__ import annotations

import contextlib
import functools
import importlib
import os
import re
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import pyksat
from pyksat import _core

PEERS = (
    *("ubcsat", "probSAT", "yalsat", "CSCCSat", "DCCAlm", "dimetheus", "pyksat-0.2"),
    *("minisat", "march_nh", "march_cu", "tawSolver", "kissat", "cadical"),
)
CORPUS = Path(os.environ.get("PYKSAT_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
SEEDS = range(1, 1 + int(os.environ.get("PYKSAT_BENCH_SEEDS", 3)))
MOST_FOR_A_RANGE = 10
PYKSAT = str(Path(sys.executable).with_name("pyksat"))
_scratch = tempfile.TemporaryDirectory(prefix="pyksat-bench-")
SCRATCH = Path(_scratch.name)


class Missing(Exception):
    """A peer or the corpus."""


class Finished(NamedTuple):
    output: str
    seconds: float
    megabytes: float

    @property
    def answers(self) -> list[str]:
        return re.findall(r"^s (SATISFIABLE|UNSATISFIABLE)", self.output, re.M)

    def number(self, pattern: str) -> float:
        """The number that follows the last match of `pattern`."""
        return float(re.findall(pattern + r"\s*([\d.e+]+)", self.output)[-1])


def run(*command: object, timeout: float = 600) -> Finished:
    """A whole process. It is killed at `timeout`, with its children: DCCAlm only starts the solver that searches."""
    if not shutil.which(str(command[0])):
        raise Missing(f"{command[0]} on PATH")
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.STDOUT, cwd=SCRATCH, start_new_session=True
        )
        killer = threading.Timer(timeout, _kill_group, [process.pid])
        killer.start()
        try:
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
        finally:
            # Ctrl-C does not reach a group of its own.
            killer.cancel()
            _kill_group(process.pid)
        output.seek(0)
        return Finished(output.read(), seconds, usage.ru_maxrss / 1024)


def _kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)


@functools.cache
def files(pattern: str) -> list[Path]:
    """Plain copies of corpus files. Most peers refuse SATLIB's ending, and march takes some comments for a header."""
    copies = []
    for path in sorted(CORPUS.glob(pattern)):
        copies.append(SCRATCH / f"{path.name.removesuffix('.xz').removesuffix('.gz').removesuffix('.cnf')}.cnf")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pyksat.DimacsWarning)
            pyksat.Formula(pyksat.Formula.from_file(path), comments=[]).write(copies[-1])
    if not copies:
        raise Missing(f"{pattern} in the corpus; set PYKSAT_CORPUS")
    return copies


def each_level() -> Iterator[str]:
    """Makes each SIMD level of this CPU the chosen one in turn, the fastest first."""
    for level in reversed(_core.simd_levels()):
        with mock.patch.dict(os.environ, PYKSAT_SIMD=level):
            yield level


@contextlib.contextmanager
def local_client(workers: int) -> Iterator[Any]:
    """The client of a new Dask cluster on this machine, with one thread for each worker."""
    dask: Any = importlib.import_module("distributed")
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with dask.LocalCluster(n_workers=workers, **options) as cluster, dask.Client(cluster) as client:
        yield client


def uniform(variables: int, ratio: float, width: int = 3, seed: int = 1) -> Path:
    """Made in another process, so that this one stays small and does not show in a child's peak memory."""
    path = SCRATCH / f"uniform-{variables}-{ratio}-{width}-{seed}.cnf"
    if not path.exists():
        shape = ("--variables", variables, "--ratio", ratio, "--width", width)
        run(PYKSAT, "generate", "uniform", *shape, "--seed", seed, "-o", path)
    return path


def compare(
    work: str, unit: str, ours: Callable[[], float], peer: str, theirs: Callable[[], float], rounds: int = 3
) -> None:
    """Measures both in turn, and reports their medians."""
    report(work, unit, peer, [(ours(), theirs()) for _ in range(rounds)], statistics.median)


def report(
    work: str,
    unit: str,
    peer: str,
    pairs: Sequence[tuple[float, float]],
    average: Callable[[Sequence[float]], float] = statistics.fmean,
) -> None:
    """`pairs` has our figure and the peer's for each round or seed. In their ratio, more is better."""

    def ratio(mine: float, other: float) -> float:
        return other / mine if unit in ("s", "us", "MB", "flips", "clauses") else mine / other

    mine, other = map(average, zip(*pairs, strict=True))
    figures = f"{mine:>10.3g} {unit:<15}{peer:<14}{other:>10.3g}{ratio(mine, other):>9.2f}x"
    print(f"  {work:<44}{figures}  ({spread([ratio(*pair) for pair in pairs])})", flush=True)


def spread(values: Sequence[float]) -> str:
    """The least and the most. Of many values, those would only show the outliers, so it is the middle half."""
    if len(values) <= MOST_FOR_A_RANGE:
        return f"{min(values):.3g} to {max(values):.3g}"
    low, _, high = statistics.quantiles(values)
    return f"middle half {low:.3g} to {high:.3g}"
