"""Plain backtracking with unit propagation, after Davis, Logemann and Loveland (1962).

It takes the variables in a fixed order. Its nodes are the classic measure of how hard a random formula is.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm
from pyksat._base.checks import MAX_COUNT
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Dpll(Algorithm):
    """Backtracking as an algorithm of its own."""

    name = "dpll"
    summary = "Plain backtracking, whose nodes measure how hard a formula is."
    counters = ("nodes",)
    is_complete = True

    def search(self, run: Run, problem: _core.Problem) -> None:
        run.executor.phase = "searching"
        outcome = run.executor.call(
            lambda control: _core.search_briefly(control, problem, run.seed, MAX_COUNT, False, 1), problem.literals
        )
        run.stats.nodes = outcome.nodes
        if models := outcome.models:
            run.found(models[0], self.name)
        elif not outcome.rest:
            run.refuted(self.name)


def dpll(formula: FormulaLike, **options: Unpack[Options]) -> Result:
    """Plain backtracking in a fixed order, on one thread of this process. It is a baseline, and no quick solver."""
    return Dpll().solve(formula, options)
