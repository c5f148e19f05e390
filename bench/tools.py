"""Finding files and peers, and running programs."""

from __future__ import annotations

import contextlib
import functools
import importlib
import importlib.util
import os
import random
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import pyksat
from bench.families.encoder import Family

CORPUS = Path(os.environ.get("PYKSAT_CORPUS", Path(__file__).parents[2] / "shared" / "corpus"))
SEEDS = range(1, 1 + int(os.environ.get("PYKSAT_BENCH_SEEDS", 3)))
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


def module(name: str) -> Any:
    if importlib.util.find_spec(name.partition(".")[0]) is None:
        raise Missing(f"module {name}")
    return importlib.import_module(name)


def formula_file(name: str, family: Family) -> Path:
    path = SCRATCH / (re.sub(r"\W+", "-", name) + ".cnf")
    pyksat.Formula(family(random.Random(1))).write(path)
    return path


def uniform(variables: int, ratio: float, width: int = 3, seed: int = 1) -> Path:
    """Made in another process, so that this one stays small and does not show in a child's peak memory."""
    path = SCRATCH / f"uniform-{variables}-{ratio}-{width}-{seed}.cnf"
    if not path.exists():
        shape = ("--variables", variables, "--ratio", ratio, "--width", width)
        run(PYKSAT, "generate", "uniform", *shape, "--seed", seed, "-o", path)
    return path


def seconds_of(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def rate(solver: Callable[..., Any], path: Path, counter: str, **options: object) -> float:
    """What a solver counts in a second, on one thread unless the options say otherwise."""
    stats = solver(pyksat.Formula.from_file(path), **{"timeout": 1, "threads": 1, **options}).stats
    return float(stats[counter] / stats.seconds)
