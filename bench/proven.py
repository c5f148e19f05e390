"""The rates of the proven algorithms, and what more threads add."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

import pyksat
from bench.peers import run_peer
from bench.rows import Row, in_turn
from bench.tools import files, module, rate, uniform
from pyksat import _core

FLIPS = 2 * 10**6


def _their_flips(path: Path) -> float:
    options = f"-alg crwalk -v schoening -r out null -cutoff {FLIPS}"
    return run_peer("UBCSAT", path, *options.split()).number("FlipsPerSecond =")


def proven() -> Iterator[Row]:
    """The proven algorithms

    These are rates on random formulas without a model. UBCSAT runs Schöning's walk. PPZ and `covering` have no peer,
    so they stand beside the nearest kind of step.
    """
    small = files("uuf100-*/*")[0]
    for about, path in {"k = 3": small, "k = 7": uniform(60, 100, 7)}.items():
        ours = partial(rate, pyksat.schoening, path, "flips")
        yield in_turn(f"`schoening`, {about}", "flips/s", ours, "UBCSAT", partial(_their_flips, path))
    for level in _core.simd_levels()[-2::-1]:
        with mock.patch.dict(os.environ, PYKSAT_SIMD=level):
            ours = partial(rate, pyksat.schoening, small, "flips")
            yield in_turn(f"`schoening`, k = 3, {level}", "flips/s", ours, "UBCSAT", partial(_their_flips, small))
    larger, dense = files("uuf200-*/*")[0], uniform(60, 5)
    yield in_turn(
        "`ppz`",
        "propagations/s",
        partial(rate, pyksat.ppz, larger, "propagations"),
        "MiniSat",
        lambda: run_peer("MiniSat", larger).number(r"propagations\s+: \d+\s+\("),
    )
    leaves = partial(rate, pyksat.covering, dense, "leaves")
    yield in_turn("`covering`, n = 60", "leaves/s", leaves, "UBCSAT", partial(_their_flips, dense))


def threads() -> Iterator[Row]:
    """Threads and clusters

    The two Dask workers share the two cores with the client and the scheduler.
    """
    walks = partial(rate, pyksat.schoening, files("uuf200-*/*")[0], "tries", timeout=2)
    yield in_turn("`schoening`, two threads", "tries/s", partial(walks, threads=2), "one thread", walks)
    dask, local = module("distributed"), {"host": "127.0.0.1", "dashboard_address": None}
    with dask.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, dask.Client(cluster) as client:
        on_workers = partial(walks, client=client, timeout=20)
        yield in_turn("`schoening`, two workers", "tries/s", on_workers, "two threads", partial(walks, threads=2), 3)
