"""What a restarting algorithm tells its driver: its kernel, and what its tries prove."""

from __future__ import annotations

import abc
import math
from typing import Generic, Protocol

from pyksat import _core
from pyksat._base.checks import MAX_COUNT
from pyksat._base.figures import Guarantee
from pyksat._engine.kernel import Kernel, Outcome, Request
from pyksat._theory.restarts import miss_probability, tries_needed


class Plan(abc.ABC, Generic[Request, Outcome]):
    """A restarting algorithm, ready for one problem."""

    problem: _core.Problem
    kernel: Kernel[Request, Outcome]
    batch_tries: int
    # Whether the outcomes themselves can meet the error target, as `learnt_share` tells.
    learns = False

    @abc.abstractmethod
    def request(self, span: _core.Span) -> Request:
        """The task for a range of batches in the open round."""

    @abc.abstractmethod
    def tally(self, outcome: Outcome) -> _core.Tally: ...

    @abc.abstractmethod
    def finder(self, outcome: Outcome) -> str:
        """The part of the algorithm that found the outcome's model."""

    @abc.abstractmethod
    def tries_for(self, error: float) -> float:
        """The tries that meet the error target, as far as the rounds opened so far tell.

        Opening a round may lower this, but not below the tries of the rounds before it.
        """

    @abc.abstractmethod
    def guarantee(self, tries: int) -> Guarantee | None: ...

    def learnt_share(self, error: float) -> float:
        """How far the absorbed outcomes have come towards the error target. At 1 they meet it."""
        return 0.0

    def open_round(self, first: int, counted: int) -> int | None:
        """The end of the round that starts at batch `first`.

        None if the round needs the outcomes of more than the first `counted` batches.
        """
        return MAX_COUNT

    def absorb(self, outcome: Outcome) -> None:
        """Sees each outcome, in order."""


class BatchKernel(Kernel[_core.Span, _core.Tally], Protocol):
    def batch_tries(self, problem: _core.Problem) -> int: ...


class UniformPlan(Plan[_core.Span, _core.Tally]):
    """Tries that are all alike. `bound` is what is proven for one, and `part` the name for `answered_by`."""

    def __init__(self, problem: _core.Problem, kernel: BatchKernel, bound: Guarantee | None, part: str) -> None:
        self.problem, self.kernel, self.batch_tries = problem, kernel, kernel.batch_tries(problem)
        self.bound, self._part = bound, part

    def request(self, span: _core.Span) -> _core.Span:
        return span

    def tally(self, outcome: _core.Tally) -> _core.Tally:
        return outcome

    def finder(self, outcome: _core.Tally) -> str:
        return self._part

    def tries_for(self, error: float) -> float:
        return math.inf if self.bound is None else tries_needed(self.bound.log2_success_per_try, -math.log(error))

    def guarantee(self, tries: int) -> Guarantee | None:
        if self.bound is None:
            return None
        return Guarantee(self.bound, miss_probability=miss_probability(tries * 2**self.bound.log2_success_per_try))
