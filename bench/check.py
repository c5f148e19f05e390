"""`python -m bench check OTHER_PYKSAT` compares this install with another, and names what is over 10% slower.

A machine's speed drifts within a second. So a row is the median ratio of many short pairs of runs on one core, and a
row that looks slower gets more pairs before it is named. Each install runs in a Python of its own, which waits for
calls.
"""

from __future__ import annotations

import contextlib
import functools
import json
import os
import re
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from bench.families import circuits, graphs, puzzles
from bench.families.encoder import Family
from bench.rows import spread
from bench.tools import PYKSAT, SCRATCH, formula_file, run, uniform

# A round has new processes, since each has a speed of its own. A row that looks slower gets the second number of them.
PAIRS_A_ROUND, ROUNDS, MOST_ROUNDS = 10, 4, 12
# A row is named if it takes this many times as long. From the second ratio on, it looks slower.
SLOWER, SUSPECT = 1.1, 1.05
# The length of a run that measures a rate.
SECONDS = 0.04
# A whole small run may always take this many times as long as a Python that does nothing.
EMPTY_PYTHONS = 4
# Reads a function's name, its files and its keywords. Prints the statistics and the seconds of each call.
SERVER = """
import functools, json, sys, time, pyksat
read = functools.cache(pyksat.Formula.from_file)
for line in sys.stdin:
    name, paths, keywords = json.loads(line)
    calls = []
    for formula in paths if keywords.pop("reading", False) else map(read, paths):
        started = time.perf_counter()
        stats = getattr(pyksat, name)(formula, threads=1, **keywords).stats
        calls.append({**stats, "call": time.perf_counter() - started})
    print(json.dumps(calls), flush=True)
"""


class Install(contextlib.ExitStack):
    """A `pyksat` command, and a Python that has its package."""

    def __init__(self, command: str) -> None:
        super().__init__()
        self.command = command
        if not (python := re.search(r"/[^\s'\"]*python[\d.]*(?=[\s'\"])", Path(command).read_text(errors="replace"))):
            raise SystemExit(f"{command} is not the script that pip installs")
        pipe = subprocess.PIPE
        server = subprocess.Popen(
            [python[0], "-W", "ignore", "-c", SERVER], stdin=pipe, stdout=pipe, text=True, cwd=SCRATCH
        )
        self._server = self.enter_context(server)

    def call(self, name: str, paths: list[Path], **keywords: object) -> list[dict[str, float]]:
        assert self._server.stdin
        assert self._server.stdout
        print(json.dumps([name, list(map(str, paths)), keywords]), file=self._server.stdin, flush=True)
        if not (line := self._server.stdout.readline()):
            raise SystemExit(f"{name} failed in {self.command}")
        return list(json.loads(line))


class Row(NamedTuple):
    name: str
    # Takes an install and a seed, and gives the seconds for some fixed work.
    seconds: Callable[[Install, int], float]
    # So many seconds raise no alarm, whatever the other install takes.
    allowed: Callable[[], float] = lambda: 0.0


def _rate(name: str, counter: str, about: str, path: Path) -> Row:
    def seconds(install: Install, seed: int) -> float:
        (stats,) = install.call(name, [path], timeout=SECONDS, seed=seed)
        return stats["seconds"] / max(stats[counter], 1)

    return Row(f"{name}: {counter}, {about}", seconds)


def _answer(name: str, about: str, *paths: Path, **own: object) -> Row:
    def seconds(install: Install, seed: int) -> float:
        calls = install.call(name, list(paths), **{"seed": seed, **own})
        return statistics.geometric_mean(stats["call"] for stats in calls)

    return Row(f"{name}: {about}", seconds)


def _process(about: str, *words: object, imports: str = "sys") -> Row:
    """A whole process. It may always take the time of some empty Pythons, and that of its `imports`."""

    def seconds(install: Install, _: int) -> float:
        if "pyksat: error" in (done := run(install.command, *words)).output:
            raise SystemExit(done.output)
        return done.seconds

    def allowed() -> float:
        empty, importing = (run(sys.executable, "-c", code).seconds for code in ("pass", f"import {imports}"))
        return (EMPTY_PYTHONS - 1) * empty + importing

    return Row(f"whole process: {about}", seconds, allowed)


def rows() -> Iterator[Row]:
    """The formulas of the rates have no model. Those of `solve` leave little to luck, or there are several."""
    small, medium, wide = uniform(100, 5), uniform(600, 4.6), uniform(120, 24, 5)
    for command in ("schoening", "hssw", "baumer_schuler", "rolf", "ppz"):
        yield _rate(command, "tries", "n = 100", small)
    yield _rate("schoening", "tries", "k = 5", wide)
    yield _rate("ppz", "tries", "n = 200", uniform(200, 5))
    yield _rate("iwama_tamaki", "tries", "n = 100", small)
    yield _answer("monien_speckenmeyer", "no model, n = 180", uniform(180, 5), seed=None)
    yield _answer("covering", "no model, n = 36", uniform(36, 6), seed=None)
    yield _answer("ppsz", "derandomized, n = 100", small, derandomize=True, seed=None)
    yield _answer("rolf", "exhausting, n = 70", uniform(70, 5), exhaust=True)
    for command in ("probsat", "walksat", "fms", "swarm"):
        yield _rate(command, "flips", "n = 600", medium)
    yield _rate("probsat", "flips", "k = 5", wide)
    yield _answer("lookahead", "no model, n = 250", uniform(250, 4.5))
    yield _answer("survey", "n = 2,000", uniform(2000, 4.05))
    yield _answer("count", "n = 60", uniform(60, 3))
    yield _answer("backbone", "n = 150", *(uniform(150, 4.1, seed=seed) for seed in range(6)))
    yield _answer("solve", "n = 20", *[uniform(20, 4.26, seed=seed) for seed in range(12)] * 20)
    yield _answer("solve", "n = 200", *(uniform(200, 4.26, seed=seed) for seed in range(12)))
    yield _answer("solve", "no model, n = 250", uniform(250, 4.5))
    yield _answer("solve", "no model, k = 5", uniform(60, 24, 5))
    yield _answer("solve", "easy, n = 20,000", uniform(20_000, 3.5))
    structured: dict[str, Family] = {
        "commuting product": functools.partial(circuits.commuting_product, bits=5),
        "mutilated board": functools.partial(puzzles.mutilated_board, side=8),
        "4-colouring": functools.partial(graphs.colouring, vertices=80, edges=380, colours=4),
    }
    for name, family in structured.items():
        yield _answer("solve", name, formula_file(name, family))
    for command in ("solve", "schoening", "ppsz --derandomize"):
        yield _process(command, *command.split(), uniform(20, 3.5))
    yield _answer("schoening", "reading 5 MB", uniform(60_000, 4), reading=True, steps=0, tries=1)
    yield _process("generate", "generate", "uniform", "--variables", 20, imports="numpy.random")


def _round(row: Row, other: str, number: int) -> Iterator[float]:
    """For each pair, our time over the other's, or over what is allowed if that is more. Each goes first in turn."""
    with Install(PYKSAT) as ours, Install(other) as theirs:
        # The first call imports its modules.
        for install in (ours, theirs):
            row.seconds(install, 0)
        for seed in range(number * PAIRS_A_ROUND, (number + 1) * PAIRS_A_ROUND):
            seconds = {install: row.seconds(install, seed) for install in (ours, theirs)[:: 1 if seed % 2 else -1]}
            yield seconds[ours] / max(seconds[theirs], row.allowed() / SLOWER)


def check(other: str) -> int:
    """Prints every row, and gives the exit code: 1 if any is slower."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print(f"this install's time as a multiple of that of {other}")
    slower = []
    commands = run(other, "--help").output.replace("-", "_")
    for row in rows():
        if (name := row.name.partition(":")[0]) != "whole process" and f" {name} " not in commands:
            print(f"  {row.name:<44}   new")
            continue
        ratios: list[float] = []
        for number in range(MOST_ROUNDS):
            if number < ROUNDS or statistics.median(ratios) > SUSPECT:
                ratios += _round(row, other, number)
        low, high = spread(ratios)
        print(f"  {row.name:<44}{statistics.median(ratios):6.2f}  (middle half {low:.2f} to {high:.2f})", flush=True)
        if statistics.median(ratios) > SLOWER:
            slower.append(row.name)
    print(f"over 10% slower: {'; '.join(slower) or 'nothing'}")
    return int(bool(slower))
