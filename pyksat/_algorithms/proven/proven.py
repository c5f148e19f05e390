"""What the algorithms with a theorem have in common."""

from __future__ import annotations

import abc
import math
from typing import TYPE_CHECKING

from pyksat._algorithms.algorithm import Algorithm, Stepping
from pyksat._base.figures import Figures
from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import Formula

if TYPE_CHECKING:
    from pyksat._algorithms.proven.tracers import Tracer

DEFAULT_ERROR = math.exp(-20)
ALWAYS = "every satisfiable formula"


class AlgorithmBound(Figures):
    """One algorithm's theorem."""

    algorithm: str
    base: float
    """The c of c^n."""
    source: str
    """Authors and year."""
    condition: str
    """The formulas for which it holds."""
    log2_tries: float | None
    """The tries that reach the error target, if the number of variables was given."""
    beats_schoening_from: int | None
    """Then, for a combined walk: the least n at which its worst case needs fewer walks than Schöning's."""


class Proven(Algorithm):
    """An algorithm from a paper, with a bound on its worst case."""

    group = "proven"

    @classmethod
    @abc.abstractmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        """Its rows in the table of `bounds` for k-CNF. With `n`, they have the tries that reach `error`."""

    @abc.abstractmethod
    def tracer(self, supervisor: Supervisor, formula: Formula) -> Tracer:
        """Its plain form, which `trace` follows step by step."""


class Restarting(Proven, Stepping):
    """An algorithm that repeats one random try, whose chance of success has a proven lower bound.

    Its `search` ends in `run_batches`.
    """

    default_error = DEFAULT_ERROR
