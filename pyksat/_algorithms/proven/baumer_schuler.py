"""The walks of Baumer and Schuler (2003).

In the variant "clauses" the patterns are single clauses, which the search finds more cheaply than HSSW's. The variants
"pairs" and "refined" also find pairs of clauses that share variables.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from pyksat._algorithms.options import choice
from pyksat._algorithms.proven.combined.combined import Combined
from pyksat._algorithms.proven.proven import AlgorithmBound
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._formula.formula import FormulaLike
from pyksat._theory.patterns import Branching, Link

if TYPE_CHECKING:
    from typing_extensions import Unpack


VARIANTS = ("clauses", "pairs", "refined")
PAIRS = ((1, 0), (0, 1), (2, 0), (0, 2), (1, 1), (0, 3), (2, 1), (1, 2))


@dataclass(frozen=True)
class BaumerSchuler(Combined):
    """Baumer and Schuler's walk with its options."""

    name = "baumer-schuler"
    summary = "The walk from independent clause pairs: 1.3290^n."
    example = "f.cnf --variant pairs"
    source = "Baumer, Schuler 2003"

    variant: str = choice(VARIANTS, "clauses, pairs or refined.", "refined")

    def branching(self) -> Branching:
        if self.variant == "clauses":
            return Branching(self.variant, {(): Fraction(1, 6)})
        # A round that selects only single clauses selects two of them, or three when refined.
        single = 18 ** (-1 / 2) if self.variant == "pairs" else 54 ** (-1 / 3)
        return Branching(self.variant, {(): single, **{(link,): _pair_cost(link) for link in PAIRS}})

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        variants = VARIANTS if k == 3 else ()
        return [cls(variant=variant).bound(f"{cls.name} --variant {variant}", n, error) for variant in variants]


def _pair_cost(link: Link) -> Fraction:
    """The mu of a pair of clauses C and E. The search guesses x, then the rest of C, then the new variables of E."""
    new = 3 - sum(link)
    if link[1]:
        return Fraction(1, 2 * 3 * (new + 1))
    # Without a negative overlap a chain fixes one of E's new variables, or it ends in C and rules out a guess there.
    return Fraction(1, max(2 * 3 * new, 2 * 2 * (new + 1)))


def baumer_schuler(
    formula: FormulaLike,
    *,
    variant: str = "refined",
    exhaust: bool = False,
    proof: Writable | None = None,
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The walk of Baumer and Schuler, from independent clause pairs: 1.328911^n, 3-CNF only.

    `variant` is "clauses" (1.329996^n), "pairs" (1.329205^n) or "refined". The other keywords are as in `hssw`.
    """
    return BaumerSchuler(exhaust, variant).solve(formula, options, tries=tries, error=error, proof=proof)
