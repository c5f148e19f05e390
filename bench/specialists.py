"""`lookahead` and `survey`, each against the solvers of its own kind."""

from __future__ import annotations

import itertools
import statistics
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from bench.families import puzzles
from bench.peers import present, seconds_to
from bench.rows import Row, row
from bench.tools import PYKSAT, SEEDS, Finished, formula_file, run, uniform

# Variables, ratio and k.
REFUTED = ((300, 4.4, 3), (80, 22, 5))
SOLVED = ((100_000, 4.2, 3), (25_000, 19.8, 5))
PUZZLES = {
    "van der Waerden": partial(puzzles.van_der_waerden, false_run=5, true_run=5, n=178),
    "Schur": partial(puzzles.schur, n=45, colours=4),
}
LIMIT = 120


def specialists() -> Iterator[Row]:
    """Hard formulas

    Whole processes refute or solve three formulas near the threshold, or one from combinatorics three times. The
    figures are means. The peer `march` is the faster of `march_nh` and `march_cu -p` on each formula.
    """
    for n, ratio, k in REFUTED:
        drawn = (uniform(n, ratio, k, seed) for seed in itertools.count(1))
        refuted = (path for path in drawn if _ours("lookahead", path).answers == ["UNSATISFIABLE"])
        paths = list(itertools.islice(refuted, len(SEEDS)))
        yield _row(f"`lookahead`, k = {k}, n = {n}", "lookahead", paths, "march", ["march_nh", "march_cu"])
    for name, family in PUZZLES.items():
        yield _row(
            f"`lookahead`, {name}", "lookahead", [formula_file(name, family)] * len(SEEDS), "tawSolver", ["tawSolver"]
        )
    yield _row(
        "`solve`, Schur", "solve", [formula_file("Schur", PUZZLES["Schur"])] * len(SEEDS), "tawSolver", ["tawSolver"]
    )
    for n, ratio, k in SOLVED:
        paths = [uniform(n, ratio, k, seed) for seed in SEEDS]
        yield _row(f"`survey`, k = {k}, n = {n:,}", "survey", paths, "dimetheus", ["dimetheus"])


def _ours(command: str, path: Path) -> Finished:
    return run(PYKSAT, command, "-n", "-q", "-j", 1, "--seed", 1, path)


def _row(work: str, command: str, paths: Sequence[Path], title: str, peers: list[str]) -> Row:
    pairs = []
    for path in paths:
        done, least = _ours(command, path), float(LIMIT)
        # Each peer runs only as long as the fastest before it took.
        for peer in present(peers):
            least = seconds_to(done.answers[0], peer, path, least)
        pairs.append((done.seconds, least))
    return row(work, "s", title, pairs, statistics.fmean, is_bound=any(theirs == LIMIT for _, theirs in pairs))
