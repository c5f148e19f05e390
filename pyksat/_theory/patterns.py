"""Local patterns: their names, their costs mu in a search, their lambdas in the walk, and the bases that follow."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

from pyksat import _core

# How many variables two neighbouring clauses share with the same sign, and with opposite signs.
Link = tuple[int, int]
Links = tuple[Link, ...]
P, N, NN = (1, 0), (0, 1), (0, 2)
PAIRS = ((1, 0), (0, 1), (2, 0), (0, 2), (1, 1), (0, 3), (2, 1), (1, 2))


def name(search: str, links: Sequence[Link]) -> str:
    """As the search's paper writes it: "(n,nn)" for Rolf, "+-*" for the others."""
    if search == "rolf":
        return f"({','.join('p' * same + 'n' * opposite for same, opposite in links)})"
    return "".join("+" * same + "-" * opposite for same, opposite in links).ljust(3, "*") if links else "clause"


def variables(links: Links) -> int:
    return 3 + sum(3 - same - opposite for same, opposite in links)


@functools.cache
def walk_lambda(links: Links) -> float:
    return _core.start_distribution(links)[1]


def base(links: Links, mu: float) -> float:
    """The base of Combine's running time if every pattern were this one: (4/3)^o."""
    gain = math.log(walk_lambda(links)) - variables(links) * math.log(3 / 4)
    return float((4 / 3) ** (math.log(mu) / (math.log(mu) - gain)))


def costs(search: str) -> dict[Links, Fraction | float]:
    """Each pattern's mu. A descent is at least as likely as the product of its patterns' values."""
    if search == "rolf":
        return {links: _string_cost(links) for links in strings()}
    if search in ("hssw", "clauses"):
        return {(): Fraction(1, 7 if search == "hssw" else 6)}
    # A round that selects only single clauses selects two of them, or three when refined.
    single = 18 ** (-1 / 2) if search == "pairs" else 54 ** (-1 / 3)
    return {(): single, **{(link,): _pair_cost(link) for link in PAIRS}}


@functools.cache
def search_base(search: str) -> float:
    """The worst type has two clauses at most, so a run need not solve the systems of the long ones."""
    return max(base(links, float(mu)) for links, mu in costs(search).items() if len(links) <= 1)


def sibling_ratio(search: str) -> float:
    """The largest ratio between the probabilities of two options of one choice."""
    if search != "rolf":
        return 1.0
    _, p1, q1 = _core.rolf_constants()
    return max((1 - p1) / 2 / p1, (1 - q1) / q1)


def _pair_cost(link: Link) -> Fraction:
    """The guesses are x, then the rest of C, then the new variables of E."""
    new = 3 - sum(link)
    if link[1]:
        return Fraction(1, 2 * 3 * (new + 1))
    # Without a negative overlap a chain fixes one of E's new variables, or it ends in C and rules out a guess there.
    return Fraction(1, max(2 * 3 * new, 2 * 2 * (new + 1)))


@functools.cache
def open_strings() -> list[Links]:
    """Rolf's internal stop types."""
    return [tuple(links) for links in _core.rolf_constants()[0]]


def strings() -> list[Links]:
    """The forced stop types, which extend an open string by one link, and then the open ones."""
    grown = [(*links, link) for links in open_strings() for link in _next_links(links)]
    return [links for links in grown if links not in open_strings()] + open_strings()


def _next_links(links: Links) -> tuple[Link, ...]:
    """Next5 leaves one free variable, and makes it true."""
    return (N,) if links[-1:] == (NN,) else (P, N, NN)


def _string_cost(links: Links) -> Fraction:
    """Section 6 of the paper."""
    p1, q1 = (Fraction(str(value)) for value in _core.rolf_constants()[1:])
    p0 = (1 - p1) / 2
    cost = Fraction(1)
    for before, link in zip(((0, 0), *links), links, strict=False):
        cost *= p0 * q1 if before == NN else {P: Fraction(1, 2), N: Fraction(1, 3), NN: Fraction(1)}[link]
    ends_double = links[-1:] == (NN,)
    if links not in open_strings():
        return cost / 2 / (5 if ends_double else 3)
    # An open string is the last of its sequence and pays for Start's guess, or pays for the step to the next one.
    return cost * (min(min(p1, p0 * (1 - q1)) / 2, p0 * q1) if ends_double else Fraction(1, 3))
