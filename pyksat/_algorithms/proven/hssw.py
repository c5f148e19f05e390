"""The walk of Hofmeister, Schöning, Schuler and Watanabe (2002), as section 2 of Baumer and Schuler gives it.

Its patterns are single clauses without common variables. The search tries the seven assignments that satisfy each.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from pyksat._algorithms.proven.combined.combined import Combined
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._formula.formula import FormulaLike
from pyksat._theory.patterns import Branching

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Hssw(Combined):
    """HSSW with its options."""

    name = "hssw"
    summary = "The walk from independent clauses: 1.3303^n."
    source = "Hofmeister, Schöning, Schuler, Watanabe 2002"

    def branching(self) -> Branching:
        return Branching("hssw", {(): Fraction(1, 7)})


def hssw(
    formula: FormulaLike,
    *,
    exhaust: bool = False,
    proof: Writable | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The walk of Hofmeister, Schöning, Schuler and Watanabe, from independent clauses: 1.330258^n, 3-CNF only.

    `tries` counts walks. It and `error` are as in `schoening`. With `exhaust` the search beside the walk visits each
    leaf once, so it decides the formula, and `error` has no default. `proof` is then a path for the DRAT proof.
    """
    return Hssw(exhaust).solve(formula, options, tries=tries, error=error, proof=proof)
