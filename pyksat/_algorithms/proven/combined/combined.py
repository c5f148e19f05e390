"""The walks with a biased start: HSSW, Baumer-Schuler and Rolf."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.proven.combined.exhaust import Exhaustion
from pyksat._algorithms.proven.combined.sampling import SamplingPlan
from pyksat._base.checks import one_of, refuse_given
from pyksat._base.errors import FormulaError
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.batches import Goal, Restarting, run_batches
from pyksat._engine.run import Job, Options
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack

VARIANTS = ("clauses", "pairs", "refined")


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
    return restarting_hssw().decide(formula, exhaust, proof, tries, error, options)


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
    return restarting_baumer_schuler(variant).decide(formula, exhaust, proof, tries, error, options)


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
    return restarting_rolf().decide(formula, exhaust, proof, tries, error, options)


class Combined(Restarting):
    def __init__(self, name: str, search: str) -> None:
        super().__init__(name, ["flips", "descents"], self._sample)
        self._branching = search

    def decide(
        self,
        formula: FormulaLike,
        exhaust: bool,
        proof: Writable | None,
        tries: int | None,
        error: float | None,
        options: Options,
    ) -> Result:
        if not exhaust:
            refuse_given("needs --exhaust, because sampling cannot refute a formula", proof=proof)
            return self.solve(formula, tries, error, options)
        goal, job = Goal.checked(tries, error), Job(self.name, options, counters=self.counters)
        return job.solve(formula, lambda problem: self._exhaust(job, problem, goal), proof=proof)

    def _sample(self, job: Job, problem: _core.Problem, goal: Goal) -> None:
        refuse_wide(self.name, problem)
        run_batches(job, SamplingPlan(job.stats, problem, self._branching), goal)

    def _exhaust(self, job: Job, problem: _core.Problem, goal: Goal) -> None:
        refuse_wide(self.name, problem)
        exhaustion = Exhaustion(job, problem, self._branching, goal)
        job.follow(exhaustion)
        exhaustion.run()


def refuse_wide(name: str, problem: _core.Problem) -> None:
    if problem.width > 3:
        raise FormulaError(
            f"{name} takes 3-CNF only, and this formula has a clause of {problem.width} literals; "
            "use solve, schoening, ppz, ppsz, probsat or lookahead"
        )


def restarting_hssw() -> Combined:
    return Combined("hssw", "hssw")


def restarting_baumer_schuler(variant: str = "refined") -> Combined:
    return Combined("baumer-schuler", one_of("variant", variant, VARIANTS))


def restarting_rolf() -> Combined:
    return Combined("rolf", "rolf")
