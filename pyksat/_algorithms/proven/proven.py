"""What the algorithms with a theorem have in common."""

from __future__ import annotations

import abc
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm, Stepping
from pyksat._algorithms.drawing import Drawing
from pyksat._base.checks import refuse_given
from pyksat._base.figures import Figures, Guarantee
from pyksat._base.supervisor import Supervisor
from pyksat._engine.batches import run_batches
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Outlook, Run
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
    log2_leaves: float | None
    """Then, for a deterministic search: the most leaves that it can have."""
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

    def error_target(self, error: float | None) -> float | None:
        return DEFAULT_ERROR if error is None else super().error_target(error)


class Repeating(Restarting, Drawing):
    """A restarting algorithm whose tries are all alike."""

    @abc.abstractmethod
    def plan(self, run: Run, problem: _core.Problem) -> UniformPlan | None:
        """Its tries with their bound. None if setting them up has decided the run."""

    def search(self, run: Run, problem: _core.Problem) -> None:
        if (plan := self.plan(run, problem)) is not None:
            run_batches(run, plan)

    def error_target(self, error: float | None) -> float | None:
        if self.draws_uniformly:
            return super().error_target(error)
        refuse_given(
            "needs a proven bound, and none holds with --start or --order; use --tries or --timeout", error=error
        )
        return None

    def bound(self, log2_success: float, **claims: object) -> Guarantee | None:
        """What the theorem says of one try, if it covers this algorithm's draws."""
        return Guarantee(claims, log2_success_per_try=log2_success) if self.draws_uniformly else None


class Calculable(Repeating):
    """One whose try is a walk or a pass of PPZ, so that `estimate` can calculate its chance."""

    is_walk: ClassVar[bool] = False


class Exhaustive(Proven):
    """A deterministic search that decides every formula, with a proven bound on its leaves."""

    example = "f.cnf"
    counters: ClassVar[Sequence[str]] = ("leaves",)
    unit = "leaves"
    is_complete = is_deterministic = True

    def cost(self, run: Run) -> int:
        return run.current_stats().leaves


class Exploring(Outlook):
    """A search whose statistics tell how much of it is `explored`."""

    def __init__(self, run: Run, guarantee: Guarantee) -> None:
        super().__init__(guarantee)
        self._run, run.stats.explored = run, 0.0

    def seconds_left(self) -> float | None:
        share = self._run.stats.explored
        return self._run.seconds * (1 / share - 1) if share else None
