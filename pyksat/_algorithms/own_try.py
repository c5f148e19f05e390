"""A user's Python function as an algorithm. One call is one try."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm
from pyksat._base.errors import SolutionError
from pyksat._engine.batches import run_batches
from pyksat._engine.plan import UniformPlan
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula
from pyksat._formula.solutions import is_model

# Takes the formula and a source of randomness. It returns a model in any form that `verify` takes, or None.
TryFunction = Callable[[Formula, Random], object]


@dataclass(frozen=True, eq=False)
class OwnTry(Algorithm):
    """Only its successes can be counted, since nothing is known of it but what it returns."""

    name: str
    function: TryFunction
    counters = ("tries",)

    def search(self, run: Run, problem: _core.Problem) -> None:
        run_batches(run, UniformPlan(problem, _Calls(self, run.formula), None, self.name))


@dataclass(frozen=True, eq=False)
class _Calls:
    """The kernel. It gives the function the formula as it was read, and ignores the problem."""

    algorithm: OwnTry
    formula: Formula

    def batch_tries(self, problem: _core.Problem) -> int:
        return 1

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> _Calls:
        return self

    def run(self, control: _core.Control, span: _core.Span) -> _core.Tally:
        tries = span.end - span.first
        successes = sum(self._succeeds(control, span.seed << 64 | number) for number in range(span.first, span.end))
        return _core.Tally(
            batches=tries,
            tries=tries,
            successes=successes,
            flips=0,
            propagations=0,
            descents=0,
            model=None,
            model_flips=0,
        )

    def _succeeds(self, control: _core.Control, seed: int) -> bool:
        if control.stopped:
            raise _core.Stopped
        returned = self.algorithm.function(self.formula, Random(seed))
        try:
            return is_model(control, self.formula._cnf, returned)
        except SolutionError as error:
            raise SolutionError(f"{self.algorithm.name} must return a model or None: {error}") from None
