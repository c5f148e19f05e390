"""Rolf's walk (2003).

Its patterns are *strings*: chains of clauses in which neighbours share one or two variables. A string's type lists its
links: p for one variable with the same sign, n for one with opposite signs, and nn for two with opposite signs.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.proven.combined.combined import Combined, PatternBound
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._formula.formula import FormulaLike
from pyksat._theory.patterns import Branching, Link, Links

if TYPE_CHECKING:
    from typing_extensions import Unpack


P, N, NN = (1, 0), (0, 1), (0, 2)


@dataclass(frozen=True)
class Rolf(Combined):
    """Rolf's walk with its options."""

    name = "rolf"
    summary = "The walk from strings of clauses: 1.3280^n."
    example = "f.cnf --json"
    source = "Rolf 2003"

    def branching(self) -> Branching:
        return _strings()

    def pattern_bounds(self) -> list[PatternBound]:
        internal = set(map(_string_name, _open_strings()))
        return [
            PatternBound({"type": row.type, "stop": "internal" if row.type in internal else "forced", **row})
            for row in super().pattern_bounds()
        ]


@functools.cache
def _strings() -> Branching:
    """The search. Its types are the forced stop types, which extend an open string by one link, and the open ones."""
    grown = [(*links, link) for links in _open_strings() for link in _next_links(links)]
    types = [links for links in grown if links not in _open_strings()] + _open_strings()
    _, p1, q1 = _core.rolf_constants()
    sibling_ratio = max((1 - p1) / 2 / p1, (1 - q1) / q1)
    return Branching("rolf", {links: _string_cost(links) for links in types}, _string_name, sibling_ratio)


@functools.cache
def _open_strings() -> list[Links]:
    """The strings that the search still tries to extend. The paper calls them internal stop types."""
    return [tuple(links) for links in _core.rolf_constants()[0]]


def _next_links(links: Links) -> tuple[Link, ...]:
    """The links that can extend a string. After nn, the paper's Next5 leaves one free variable, and makes it true."""
    return (N,) if links[-1:] == (NN,) else (P, N, NN)


def _string_name(links: Sequence[Link]) -> str:
    return f"({','.join('p' * same + 'n' * opposite for same, opposite in links)})"


@functools.cache
def _chances() -> tuple[Fraction, Fraction, Fraction]:
    """The paper's p0, p1 and q1, which weigh the choices of Next5."""
    p1, q1 = (Fraction(str(value)) for value in _core.rolf_constants()[1:])
    return (1 - p1) / 2, p1, q1


def _string_cost(links: Links) -> Fraction:
    """The mu of a string, by section 6 of the paper."""
    p0, p1, q1 = _chances()
    cost = Fraction(1)
    for before, link in zip(((0, 0), *links), links, strict=False):
        cost *= p0 * q1 if before == NN else {P: Fraction(1, 2), N: Fraction(1, 3), NN: Fraction(1)}[link]
    ends_double = links[-1:] == (NN,)
    if links not in _open_strings():
        return cost / 2 / (5 if ends_double else 3)
    # An open string is the last of its sequence and pays for Start's guess, or pays for the step to the next one.
    return cost * (min(min(p1, p0 * (1 - q1)) / 2, p0 * q1) if ends_double else Fraction(1, 3))


def rolf(
    formula: FormulaLike,
    *,
    exhaust: bool = False,
    proof: Writable | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Rolf's walk, from strings of clauses: 1.327924^n, 3-CNF only. The keywords are as in `hssw`."""
    return Rolf(exhaust).solve(formula, options, tries=tries, error=error, proof=proof)
