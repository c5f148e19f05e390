"""One figure of pyksat beside that of a peer."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

# With more values than this, the least and the most would only show the outliers.
MOST_FOR_A_RANGE = 10
Average = Callable[[Sequence[float]], float]


class Row(NamedTuple):
    work: str
    # A rate's unit ends in "/s". "files" are those decided, and "clauses" those left false.
    unit: str
    ours: float
    peer: str
    theirs: float
    # The ends of the gain's spread over the rounds, the seeds or the formulas.
    low: float
    high: float
    # Whether the peer was cut off, so that its true figure is worse.
    is_bound: bool = False


# A part of the page. Its docstring is its title and its method.
Part = Callable[[], Iterator[Row]]


def gain(unit: str, ours: float, theirs: float) -> float:
    """Above 1, pyksat is better."""
    return ours / theirs if unit.endswith("/s") or unit == "files" else theirs / ours


def spread(values: Sequence[float]) -> tuple[float, float]:
    """The least and the most, or of many values the ends of their middle half."""
    if len(values) <= MOST_FOR_A_RANGE:
        return min(values), max(values)
    low, _, high = statistics.quantiles(values)
    return low, high


def row(
    work: str,
    unit: str,
    peer: str,
    pairs: Sequence[tuple[float, float]],
    average: Average = statistics.median,
    *,
    is_bound: bool = False,
) -> Row:
    """`pairs` has our figure and the peer's, for each round, seed or formula."""
    ours, theirs = map(average, zip(*pairs, strict=True))
    return Row(work, unit, ours, peer, theirs, *spread([gain(unit, *pair) for pair in pairs]), is_bound)


def in_turn(
    work: str, unit: str, ours: Callable[[], float], peer: str, theirs: Callable[[], float], rounds: int = 5
) -> Row:
    """A machine's speed drifts, so the two sides take turns."""
    return row(work, unit, peer, [(ours(), theirs()) for _ in range(rounds)])
