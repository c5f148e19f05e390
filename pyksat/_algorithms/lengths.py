"""Measuring run lengths with a kernel that makes many tries at once, and so knows no single run."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._engine.sizes import GROWTH

if TYPE_CHECKING:
    from random import Random

# A run's tries are made in lots. The first lot fills a word of lanes.
FIRST_LOT = 512


class OneByOne:
    """Makes the runs of a span one after the other, each with random numbers of its own."""

    def __init__(self, length: Callable[[_core.Control, Random, int], float]) -> None:
        """`length` makes one run, given its random numbers and the cutoff. It may return a length above that."""
        self._length = length

    def run(self, control: _core.Control, span: _core.RunSpan) -> _core.RunEnds:
        sources = _sources_of(span)
        lengths = (self._length(control, source, span.cutoff) for source in sources)
        found = [int(length) if length <= span.cutoff else None for length in lengths]
        return _core.RunEnds(lengths=found, energies=[], falls=[])


def _sources_of(span: _core.RunSpan) -> Iterator[Random]:
    # A solver's start-up need not wait for this import.
    from random import Random

    return (Random(span.seed << 64 | number) for number in range(span.first, span.end))


def seeds_of(span: _core.RunSpan) -> list[int]:
    """A seed for each of its runs."""
    return [source.getrandbits(64) for source in _sources_of(span)]


def independent_tries(
    tries: _core.Prepared[_core.Span, _core.Tally], batch_tries: int, *, pass_steps: int = 0, walk_steps: int = 0
) -> OneByOne:
    """The runs of a kernel whose tries do not learn from each other. The arguments are those of `steps_to_model`."""

    def length(control: _core.Control, source: Random, cutoff: int) -> float:
        try_lot, first_lot = functools.partial(tries.run, control), min(FIRST_LOT, batch_tries)
        return steps_to_model(
            try_lot, control, source, cutoff, pass_steps=pass_steps, walk_steps=walk_steps, first_lot=first_lot
        )

    return OneByOne(length)


def steps_to_model(
    try_lot: Callable[[_core.Span], _core.Tally],
    control: _core.Control,
    source: Random,
    cutoff: int,
    *,
    pass_steps: int = 0,
    walk_steps: int = 0,
    first_lot: int = FIRST_LOT,
    descent_steps: int = 0,
    batch_tries: int | None = None,
) -> float:
    """The length of one run, which `try_lot` makes in growing lots. It is infinite if the run was cut off.

    A try counts the `pass_steps` of PPZ, and its flips, which are `walk_steps` if it fails. With `batch_tries`, a lot
    is one batch at most. No lot depends on the cutoff, so that changes no run that ends before it.
    """
    steps, try_steps = 0, pass_steps + walk_steps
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
            return steps + failures * try_steps + pass_steps + tally.model_flips
        steps += tries * try_steps
    return math.inf
