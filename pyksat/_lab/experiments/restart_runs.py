"""Run lengths of the algorithms whose kernels work in lanes. Each class is a kernel with the outcome of `WalkRuns`."""

from __future__ import annotations

import functools
import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from pyksat import _core
from pyksat._algorithms.proven.combined.sampling import NO_PATTERNS
from pyksat._engine.kernel import Prepared

Lengths = list[int | None]
# A run's tries go in lots. The first fills a word of lanes, and a later one adds this part to the run.
FIRST_LOT, GROWTH = 512, 1 / 8
# A swarm's flight is at least as long as this many sweeps.
LEAST_SWEEPS = 20


@dataclass
class _OneByOne:
    # Takes a run's own random numbers and the cutoff. It may give a length above that.
    length: Callable[[_core.Control, random.Random, int], float]

    def run(self, control: _core.Control, span: _core.RunSpan) -> Lengths:
        sources = (random.Random(span.seed << 64 | run) for run in range(span.first, span.end))
        lengths = (self.length(control, source, span.cutoff) for source in sources)
        return [int(length) if length <= span.cutoff else None for length in lengths]


def _restart_until_model(
    try_lot: Callable[[_core.Span], _core.Tally],
    control: _core.Control,
    source: random.Random,
    cutoff: int,
    *,
    try_steps: int,
    is_walk: bool,
    first_lot: int,
    descent_steps: int = 0,
    batch_tries: int | None = None,
) -> float:
    """With `batch_tries`, a lot is one batch at most. No lot depends on the cutoff, so that only cuts a run."""
    steps = 0
    while steps <= cutoff:
        tries = max(first_lot, int(GROWTH * steps / try_steps))
        tries = min(tries, batch_tries or tries)
        tally = try_lot(
            _core.Span(seed=source.getrandbits(64), first=0, end=tries, tries=tries, count_all=not batch_tries)
        )
        if control.stopped:
            raise _core.Stopped
        steps += tally.descents * descent_steps
        if tally.model is not None:
            # The tries of a lot run side by side. They are independent, so any order of them is as likely as another.
            failures = min(source.sample(range(tally.tries), tally.successes), default=0)
            return steps + failures * try_steps + (tally.model_flips if is_walk else try_steps)
        steps += tries * try_steps
    return math.inf


@dataclass(frozen=True)
class TryRuns:
    """Independent tries. One of PPZ counts as a step for each variable."""

    kernel: _core.Walk | _core.Ppz
    try_steps: int

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Prepared[_core.RunSpan, Lengths]:
        tries, is_walk = self.kernel.prepare(control, problem, simd), isinstance(self.kernel, _core.Walk)
        # A kernel that makes one try at a time has smaller batches.
        first_lot = min(FIRST_LOT, self.kernel.batch_tries(problem))

        def length(control: _core.Control, source: random.Random, cutoff: int) -> float:
            try_lot = functools.partial(tries.run, control)
            return _restart_until_model(
                try_lot, control, source, cutoff, try_steps=self.try_steps, is_walk=is_walk, first_lot=first_lot
            )

        return _OneByOne(length)


@dataclass(frozen=True)
class CombinedRuns:
    """Each run finds its own patterns. A descent counts as a step for each variable."""

    kernel: _core.Combine

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Prepared[_core.RunSpan, Lengths]:
        combine, n = self.kernel.prepare(control, problem, simd), max(problem.variables, 1)
        restart = functools.partial(
            _restart_until_model,
            try_steps=3 * n,
            is_walk=True,
            first_lot=FIRST_LOT,
            descent_steps=n,
            batch_tries=self.kernel.batch_tries(problem),
        )

        def length(control: _core.Control, source: random.Random, cutoff: int) -> float:
            best = NO_PATTERNS

            def try_lot(span: _core.Span) -> _core.Tally:
                nonlocal best
                findings = combine.run(control, _core.BiasedSpan(span=span, given=best.clauses, descend=True))
                best = max(best, findings.best, key=lambda patterns: patterns.log2_gain)
                return findings.tally

            return restart(try_lot, control, source, cutoff)

        return _OneByOne(length)


@dataclass(frozen=True)
class SwarmRuns:
    """A run is a whole swarm, and its steps are the flips of all its lanes."""

    kernel: _core.Swarm

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Prepared[_core.RunSpan, Lengths]:
        swarm, least_work = self.kernel.prepare(control, problem, simd), LEAST_SWEEPS * problem.sweep_size

        def length(control: _core.Control, source: random.Random, cutoff: int) -> float:
            seed, state, flips, work = source.getrandbits(64), None, 0, 0
            for stream in itertools.count():
                flight = _core.Flight(seed=seed, stream=stream, start=state, work=max(least_work, int(GROWTH * work)))
                end = swarm.run(control, flight)
                state, flips, work = end.state, flips + end.flips, work + end.work
                if end.models or flips > cutoff:
                    break
            return flips

        return _OneByOne(length)
