"""What the exact and the guided calculation of a try's chance have in common."""

from __future__ import annotations

import abc
import math
from typing import ClassVar, NamedTuple, cast

from pyksat import _core
from pyksat._algorithms.proven.proven import Calculable
from pyksat._base.errors import FormulaError
from pyksat._engine.run import Outlook, Run
from pyksat._formula.formula import Formula

Tries = _core.Walk | _core.Ppz


class Chance(NamedTuple):
    """The ends of an interval for log2 of a chance, and the best value in it. A chance of 0 is minus infinity."""

    low: float
    value: float
    high: float
    is_lower_bound: bool = False

    @staticmethod
    def exactly(value: float) -> Chance:
        return Chance(value, value, value)

    @staticmethod
    def at_least(low: float) -> Chance:
        return Chance(low, low, 0.0, is_lower_bound=True)


class Calculation(abc.ABC):
    """One run that calculates the chance. `chance` is right at every moment, so the run may be cut short."""

    name: ClassVar[str]

    def __init__(self, run: Run, algorithm: Calculable) -> None:
        self._run, self._algorithm = run, algorithm
        self.chance = Chance.at_least(-math.inf)
        # The keys that it adds to the report.
        self.details: dict[str, object] = {}
        run.on_read = self.read

    def read(self, formula: Formula) -> None:
        """Sees the formula as soon as it is read."""
        self._algorithm.check_options(formula)

    @classmethod
    @abc.abstractmethod
    def refuse_size(cls, algorithm: Calculable, variables: int) -> None:
        """Raises `FormulaError` if there are too many variables."""

    @abc.abstractmethod
    def calculate(self, problem: _core.Problem, tries: Tries) -> None:
        """Improves `chance` until it is final."""

    def search(self, problem: _core.Problem) -> None:
        run, algorithm = self._run, self._algorithm
        problem = algorithm.searched(run, problem)
        self.refuse_size(algorithm, problem.variables)
        if (plan := algorithm.plan(run, problem)) is not None:
            run.outlook, run.executor.phase = Outlook(plan.bound), "measuring"
            self.calculate(plan.problem, cast("Tries", plan.kernel))


def too_large(method: str, limit: str, size: str, remedy: str) -> FormulaError:
    return FormulaError(f"--{method} takes at most {limit}, and this formula has {size}; {remedy}")


def log2(chance: float) -> float:
    return min(math.log2(chance), 0.0) if chance > 0 else -math.inf
