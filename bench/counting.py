"""`count` against Ganak, marginals against `count`, and `sample` against UniGen. All go from lists, on one thread."""

from __future__ import annotations

import importlib
import importlib.util
import multiprocessing
import random
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyksat
from bench.families import circuits
from bench.families.encoder import Clauses
from bench.tools import SEEDS, Missing, report

# Variables, ratio and k.
COUNTED = ((50, 2.9, 3), (80, 3, 3), (120, 3.8, 3), (36, 13, 5))
SAMPLED, SAMPLES = ((120, 3.8, 3), (80, 3, 3)), 100
# A call that takes longer counts as this many seconds.
LIMIT = 30

Projected = list[int] | None


def count() -> None:
    for name, clauses, projected in _questions():
        pairs = []
        for seed in SEEDS:
            ours = _timed(partial(_count, clauses, projected, seed))
            theirs = _timed(partial(_ganak, _module("pyganak"), clauses, projected, seed))
            if None not in (ours[0], theirs[0]) and ours[0] != theirs[0]:
                raise SystemExit(f"the counters disagree on {name}")
            pairs.append((ours[1], theirs[1]))
        report(name, "s", "Ganak", pairs, statistics.median)


def marginals() -> None:
    for shape in COUNTED:
        name, clauses = _uniform(*shape)
        ours, plain = (partial(pyksat.count, clauses, marginals=wanted, threads=1) for wanted in (True, False))
        report(name, "s", "count", [(_timed(ours)[1], _timed(plain)[1]) for _ in SEEDS], statistics.median)


def sample() -> None:
    for shape in SAMPLED:
        name, clauses = _uniform(*shape)
        ours, theirs = (
            partial(pyksat.sample, clauses, SAMPLES, threads=1),
            partial(_unigen, _module("pyunigen"), clauses),
        )
        pairs = [(_timed(partial(ours, seed=seed))[1], _timed(partial(theirs, seed))[1]) for seed in SEEDS]
        report(f"{SAMPLES} models, {name}", "s", "UniGen", pairs, statistics.median)


def _uniform(n: int, ratio: float, k: int) -> tuple[str, Clauses]:
    formula = pyksat.generate("uniform", variables=n, ratio=ratio, width=k, seed=1)
    return f"k = {k}, n = {n}, ratio {ratio}", formula.clauses


def _questions() -> Iterator[tuple[str, Clauses, Projected]]:
    for shape in COUNTED:
        yield *_uniform(*shape), None
    for bits, place in ((16, 7), (10, 9)):
        yield f"bit {place} of a {bits}-bit multiplier", circuits.product_bit(random.Random(1), bits, place), None
    cards, chosen = _module("pysat.card"), list(range(1, 31))
    for encoding in ("seqcounter", "totalizer", "mtotalizer"):
        clauses = cards.CardEnc.equals(chosen, 15, encoding=getattr(cards.EncType, encoding)).clauses
        yield f"15 of 30, {encoding}, projected", clauses, chosen


def _module(name: str) -> Any:
    if importlib.util.find_spec(name.partition(".")[0]) is None:
        raise Missing(f"module {name}")
    return importlib.import_module(name)


def _count(clauses: Clauses, projected: Projected, seed: int) -> int | None:
    return pyksat.count(clauses, project=projected, seed=seed, threads=1).count


def _ganak(module: Any, clauses: Clauses, projected: Projected, seed: int) -> int:
    counter = module.Counter(seed=seed)
    counter.add_clauses(clauses)
    if projected is not None:
        counter.set_sampling_set(projected)
    return int(counter.count())


def _unigen(module: Any, clauses: Clauses, seed: int) -> int:
    sampler = module.Sampler(seed=seed)
    for clause in clauses:
        sampler.add_clause(clause)
    return len(sampler.sample(num=SAMPLES)[2])


def _timed(call: Callable[[], object]) -> tuple[object, float]:
    """Its value and its seconds. It runs in a copy of this process, since the peers cannot be stopped otherwise."""
    # The copy must not pay for the first imports.
    pyksat.sample([[1, 2]])
    pyksat.count([[1, 2]])
    processes = multiprocessing.get_context("fork")
    receiver, sender = processes.Pipe(duplex=False)

    def measure() -> None:
        started = time.perf_counter()
        sender.send((call(), time.perf_counter() - started))

    copy = processes.Process(target=measure)
    copy.start()
    sender.close()
    outcome: tuple[object, float] = receiver.recv() if receiver.poll(LIMIT) else (None, LIMIT)
    copy.kill()
    copy.join()
    return outcome


PARTS: dict[str, Callable[[], None]] = {"count": count, "marginals": marginals, "sample": sample}
