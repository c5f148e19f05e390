"""`count` against Ganak, `sample` against UniGen, and `backbone` against a loop over PySAT."""

from __future__ import annotations

import multiprocessing
import random
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pyksat
from bench.families import circuits
from bench.families.encoder import Clauses
from bench.rows import Row, row
from bench.tools import SEEDS, files, module

# A call that takes longer counts as this many seconds.
LIMIT = 30
SAMPLES = 100

Projected = list[int] | None
# Takes a seed.
Call = Callable[[int], object]


def counting() -> Iterator[Row]:
    """Counting

    Each call starts from lists, and is cut off at 30 s. The counter was tuned on formulas like these. For the backbone,
    PySAT's MiniSat gets one query for each candidate.
    """
    ganak, unigen, pysat = module("pyganak"), module("pyunigen"), module("pysat.solvers")
    for name, clauses, projected in _questions():
        yield _row(
            f"`count`, {name}", partial(_count, clauses, projected), "Ganak", partial(_ganak, ganak, clauses, projected)
        )
    name, sparse = _uniform(80, 3, 3)
    with_marginals = partial(_count, sparse, None, marginals=True)
    yield _row(f"Marginals, {name}", with_marginals, "`count`", partial(_count, sparse, None))
    name, dense = _uniform(120, 3.8, 3)

    def sample(seed: int) -> int:
        return len(pyksat.sample(dense, SAMPLES, seed=seed, threads=1))

    yield _row(f"{SAMPLES} samples, {name}", sample, "UniGen", partial(_unigen, unigen, dense))
    for pattern in ("uf200-*/uf200-01.*", "bmc/bmc-ibm-1.*"):
        (path,) = files(pattern)
        clauses = pyksat.Formula.from_file(path).clauses
        yield _row(f"`backbone`, `{path.stem}`", partial(_backbone, clauses), "PySAT", partial(_loop, pysat, clauses))


def _row(work: str, ours: Call, peer: str, theirs: Call) -> Row:
    runs = [(_timed(partial(ours, seed)), _timed(partial(theirs, seed))) for seed in SEEDS]
    if any(other[0] is not None and own[0] != other[0] for own, other in runs):
        raise SystemExit(f"the answers differ: {work}")
    pairs = [(own[1], other[1]) for own, other in runs]
    return row(work, "s", peer, pairs, is_bound=any(other == LIMIT for _, other in pairs))


def _uniform(n: int, ratio: float, k: int) -> tuple[str, Clauses]:
    formula = pyksat.generate("uniform", variables=n, ratio=ratio, width=k, seed=1)
    return f"k = {k}, n = {n}", formula.clauses


def _questions() -> Iterator[tuple[str, Clauses, Projected]]:
    for shape in ((80, 3, 3), (36, 13, 5)):
        yield *_uniform(*shape), None
    yield "a multiplier", circuits.product_bit(random.Random(1), 10, 9), None
    cards, chosen = module("pysat.card"), list(range(1, 31))
    yield "15 of 30, projected", cards.CardEnc.equals(chosen, 15, encoding=cards.EncType.mtotalizer).clauses, chosen


def _count(clauses: Clauses, projected: Projected, seed: int, marginals: bool = False) -> int | None:
    return pyksat.count(clauses, project=projected, marginals=marginals, seed=seed, threads=1).count


def _backbone(clauses: Clauses, seed: int) -> list[int] | None:
    return pyksat.backbone(clauses, seed=seed, threads=1).backbone


def _loop(pysat: Any, clauses: Clauses, _seed: int) -> list[int]:
    with pysat.Solver(name="minisat22", bootstrap_with=clauses) as solver:
        solver.solve()
        candidates = set(solver.get_model())
        for literal in sorted(candidates):
            if literal in candidates and solver.solve([-literal]):
                candidates &= set(solver.get_model())
            elif literal in candidates:
                solver.add_clause([literal])
        return sorted(candidates, key=abs)


def _ganak(ganak: Any, clauses: Clauses, projected: Projected, seed: int) -> int:
    counter = ganak.Counter(seed=seed)
    counter.add_clauses(clauses)
    if projected is not None:
        counter.set_sampling_set(projected)
    return int(counter.count())


def _unigen(unigen: Any, clauses: Clauses, seed: int) -> int:
    sampler = unigen.Sampler(seed=seed)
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
