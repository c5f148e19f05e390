"""Patterns: the small groups of clauses that a combined walk's search finds, and from which its walk starts.

A pattern has two figures. Its *mu* is its factor in the probability of a descent that finds it. Its *lambda* is its
factor in the walk's chance of success. `docs/derivations.md` shows how the base of the running time follows from them.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from pyksat import _core

# How many variables two neighbouring clauses of a pattern share with the same sign, and with opposite signs.
Link = tuple[int, int]
# A pattern's type. A single clause has no link.
Links = tuple[Link, ...]


def pair_name(links: Sequence[Link]) -> str:
    """The type of a clause or a pair as Baumer and Schuler write it, such as "+-*"."""
    return "".join("+" * same + "-" * opposite for same, opposite in links).ljust(3, "*") if links else "clause"


class Branching(NamedTuple):
    """The search of a combined walk."""

    # The native module knows it by this name.
    name: str
    # The mu of each type of pattern that it can find.
    costs: Mapping[Links, Fraction | float]
    pattern_name: Callable[[Sequence[Link]], str] = pair_name
    # The largest ratio between the probabilities of two options of one random choice.
    sibling_ratio: float = 1.0

    @property
    def base(self) -> float:
        """The base of search and walk together. The worst type has two clauses at most, so longer ones are skipped."""
        return max(base(links, float(mu)) for links, mu in self.costs.items() if len(links) <= 1)


def variables(links: Links) -> int:
    """The number of variables in a pattern of this type."""
    return 3 + sum(3 - same - opposite for same, opposite in links)


@functools.cache
def walk_lambda(links: Links) -> float:
    return _core.start_distribution(links)[1]


def base(links: Links, mu: float) -> float:
    """The base of the running time if every pattern were of this type. Rolf writes it as (4/3)^o."""
    gain = math.log(walk_lambda(links)) - variables(links) * math.log(3 / 4)
    return float((4 / 3) ** (math.log(mu) / (math.log(mu) - gain)))
