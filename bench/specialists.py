"""Refuting and solving random k-SAT, against the fastest peer on each file."""

from __future__ import annotations

import itertools
import json
import shutil
import statistics
from collections.abc import Callable, Sequence
from pathlib import Path

from bench.tools import PYKSAT, SCRATCH, SEEDS, Finished, Missing, each_level, report, run, uniform

# Width, variables and ratio.
REFUTED = ((3, 300, 4.4), (4, 130, 10.3), (5, 80, 22), (7, 48, 95))
SOLVED = ((3, 100_000, 4.2), (4, 30_000, 9.6), (5, 25_000, 19.8))
HARDEST = ((3, 1_000_000, 4.24), (5, 25_000, 19.8), (7, 10_000, 75))
HARDEST_LIMIT = 3600
MARCHES = ("march_nh {file}", "march_cu {file} -p")
DIMETHEUS = ("dimetheus -formula {file} -classifyInputDomain 10",)
# A peer that has no answer by then is charged this many seconds, which understates the ratio.
PEER_LIMIT = 90


def answer(done: Finished) -> str | None:
    return done.answers[0] if done.answers else None


def fastest_peer(commands: Sequence[str], path: Path, expected: str | None) -> float:
    """Each peer runs only as long as the fastest before it took."""
    present = [command for command in commands if shutil.which(command.split()[0])]
    if not present:
        raise Missing(" or ".join(command.split()[0] for command in commands) + " on PATH")
    least = float(PEER_LIMIT)
    for command in present:
        done = run(*(word.format(file=path) for word in command.split()), timeout=least)
        if answer(done) not in (None, expected):
            raise SystemExit(f"the solvers disagree on {path.name}")
        if not answer(done) and done.seconds < least:
            raise SystemExit(f"{command.split()[0]} ended without an answer on {path.name}:\n{done.output[-500:]}")
        least = min(least, done.seconds)
    return least


def ours(command: str, path: Path, threads: int = 1) -> Finished:
    return run(PYKSAT, command, "-n", "-q", "-j", threads, "--seed", 1, path)


def lookahead() -> None:
    """Whole processes, on the first unsatisfiable formulas of each family."""
    for k, n, ratio in REFUTED:
        drawn = (uniform(n, ratio, k, seed) for seed in range(1, 100))
        refuted = (path for path in drawn if answer(ours("lookahead", path)) == "UNSATISFIABLE")
        paths = [path for _, path in zip(SEEDS, refuted, strict=False)]
        theirs = [fastest_peer(MARCHES, path, "UNSATISFIABLE") for path in paths]
        for level in each_level():
            pairs = [(ours("lookahead", path).seconds, other) for path, other in zip(paths, theirs, strict=True)]
            report(f"lookahead, k = {k}, n = {n}, {level}", "s", "faster march", pairs)


def survey() -> None:
    for k, n, ratio in SOLVED:
        pairs = []
        for path in (uniform(n, ratio, k, seed) for seed in SEEDS):
            done = ours("survey", path)
            pairs.append((done.seconds, fastest_peer(DIMETHEUS, path, answer(done))))
        report(f"survey, k = {k}, n = {n}, ratio {ratio}", "s", "dimetheus", pairs)


def survey_threads() -> None:
    """Whole processes in turn, on a formula for each seed. Each counts with its median of three rounds."""
    for k, n, ratio in SOLVED:
        pairs = []
        for path in (uniform(n, ratio, k, seed) for seed in SEEDS):
            rounds = [(ours("survey", path, threads=2).seconds, ours("survey", path).seconds) for _ in range(3)]
            two, one = map(statistics.median, zip(*rounds, strict=True))
            pairs.append((two, one))
        report(f"survey, k = {k}, n = {n}, two threads", "s", "one thread", pairs)


def checked_run(command: str, path: Path, seed: int) -> str:
    """What a run with no option but its seed cost, or that `verify` did not accept its answer."""
    done, output = run(PYKSAT, command, "--seed", seed, "--json", path, timeout=HARDEST_LIMIT), SCRATCH / "answer.json"
    output.write_text(done.output)
    cost = f"{done.seconds:.1f} s, {done.megabytes:.0f} MB"
    if "VERIFIED" not in run(PYKSAT, "verify", path, output).output:
        return f"no model after {cost}"
    return f"{cost}, attempts of survey: {json.loads(done.output)['stats'].get('attempts', 0)}"


def hardest() -> None:
    """Whole processes on all cores, on a formula for each seed."""
    for (k, n, ratio), seed, command in itertools.product(HARDEST, SEEDS, ("survey", "solve")):
        outcome = checked_run(command, uniform(n, ratio, k, seed), seed)
        print(f"  {command}, k = {k}, n = {n}, ratio {ratio}, seed {seed}: {outcome}", flush=True)


PARTS: dict[str, Callable[[], None]] = {
    "lookahead": lookahead,
    "survey": survey,
    "survey-threads": survey_threads,
    "hardest": hardest,
}
