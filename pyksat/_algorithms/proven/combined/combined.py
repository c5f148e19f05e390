"""The scheme that HSSW, Baumer-Schuler and Rolf share, which Rolf calls Combine.

A *descent* is one random path through a branching search. It either ends in a model, or leaves some *patterns*: small
groups of clauses without common variables. The best set of patterns so far biases the start of Schöning's walk.
"""

from __future__ import annotations

import abc
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar

from pyksat import _core
from pyksat._algorithms import lengths
from pyksat._algorithms.algorithm import Algorithm, Runs
from pyksat._algorithms.options import switch
from pyksat._algorithms.proven.combined.sampling import NO_PATTERNS, SamplingPlan
from pyksat._algorithms.proven.proven import ALWAYS, AlgorithmBound, Restarting
from pyksat._base.checks import refuse_given
from pyksat._base.figures import Figures
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._base.rounding import format_bound
from pyksat._base.supervisor import Supervisor
from pyksat._engine.batches import run_batches
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._engine.sizes import GROWTH
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._theory import combined, patterns
from pyksat._theory.patterns import Branching

if TYPE_CHECKING:
    from random import Random

    from pyksat._algorithms.proven.tracers import Tracer


class PatternBound(Figures):
    """One type of clause pattern. Its factor in the walk's chance is `row["lambda"]`."""

    type: str
    stop: str
    """For Rolf's strings: "internal" or "forced"."""
    variables: int
    mu: str
    """Its factor in a descent's probability, as a fraction where it is one."""
    base: float
    """The base if every pattern were of this type."""


@dataclass(frozen=True)
class Combined(Restarting):
    """A subclass gives its branching search, and its `source`."""

    source: ClassVar[str]
    counters = ("tries", "flips", "descents")
    only_3_cnf = True

    exhaust: bool = switch("Visit each leaf of the search once, and so decide the formula.", False)

    @abc.abstractmethod
    def branching(self) -> Branching: ...

    def form(self) -> Algorithm:
        return Exhausting(self.name, self) if self.exhaust else self

    def solve(
        self,
        formula: FormulaLike,
        options: Options,
        *,
        tries: int | None = None,
        error: float | None = None,
        proof: Writable | None = None,
    ) -> Result:
        if not self.exhaust:
            refuse_given("needs --exhaust, because sampling cannot refute a formula", proof=proof)
        return super().solve(formula, options, tries=tries, error=error, proof=proof)

    def search(self, run: Run, problem: _core.Problem) -> None:
        run_batches(run, SamplingPlan(run.stats, problem, self.branching()))

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        """The formula after unit propagation, which is a part of these algorithms."""
        if (root := _core.simplify(control, cnf, [])) is None:
            return None
        self.refuse_wide(root.problem)
        return root.problem

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        """Each run finds its own patterns. A descent counts as a step for each variable."""
        kernel, n = _core.Combine(search=self.branching().name), max(problem.variables, 1)
        combine, batch_tries = kernel.prepare(control, problem, simd), kernel.batch_tries(problem)

        def length(control: _core.Control, source: Random, cutoff: int) -> float:
            return lengths.steps_to_model(
                _Lots(combine, control, "same time").make,
                control,
                source,
                cutoff,
                walk_steps=3 * n,
                descent_steps=n,
                batch_tries=batch_tries,
            )

        return lengths.OneByOne(length)

    def rounds_to_model(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        """Measures runs as the papers make them, in rounds of one descent and one walk. The base bounds their number.

        The rounds come in lots, each an eighth of those before it, and a lot that succeeds counts half.
        """
        kernel = _core.Combine(search=self.branching().name)
        combine, batch_tries = kernel.prepare(control, problem, simd), kernel.batch_tries(problem)

        def length(control: _core.Control, source: Random, cutoff: int) -> float:
            lots, rounds = _Lots(combine, control, "paired"), 0
            while rounds < cutoff:
                size = min(max(int(GROWTH * rounds), 1), batch_tries)
                span = _core.Span(seed=source.getrandbits(64), first=0, end=1, tries=size, count_all=False)
                if lots.make(span).model is not None:
                    return rounds + (size + 1) // 2
                if control.stopped:
                    raise _core.Stopped
                rounds += size
            return math.inf

        return lengths.OneByOne(length)

    def tracer(self, supervisor: Supervisor, formula: Formula) -> Tracer:
        from pyksat._algorithms.proven.tracers import CombinedTracer

        return CombinedTracer(supervisor, formula, self.branching())

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        return [cls().bound(cls.name, n, error)] if k == 3 else []

    def bound(self, label: str, n: int | None, error: float) -> AlgorithmBound:
        search = self.branching()
        row = AlgorithmBound(algorithm=label, base=search.base, source=self.source, condition=ALWAYS)
        row.log2_tries = n and combined.log2_worst_walks(search, n, error)
        row.beats_schoening_from = n and combined.crossover(search, error)
        return row

    def pattern_bounds(self) -> list[PatternBound]:
        """A row for each type of pattern that its search can find."""
        search, rows = self.branching(), []
        for links, mu in search.costs.items():
            row = PatternBound(type=search.pattern_name(links), variables=patterns.variables(links))
            row.mu = str(mu) if isinstance(mu, Fraction) else format_bound(mu, ".6f", upper=False)
            row["lambda"] = str(Fraction(patterns.walk_lambda(links)).limit_denominator(10**6))
            rows.append(PatternBound(row, base=patterns.base(links, float(mu))))
        return rows


class _Lots:
    """Makes the lots of tries of one measured run. Each is given the best patterns of those before it."""

    def __init__(
        self, combine: _core.Prepared[_core.BiasedSpan, _core.Findings], control: _core.Control, descents: str
    ) -> None:
        self._combine, self._control, self._descents, self._best = combine, control, descents, NO_PATTERNS

    def make(self, span: _core.Span) -> _core.Tally:
        request = _core.BiasedSpan(span=span, given=self._best.clauses, descents=self._descents)
        findings = self._combine.run(self._control, request)
        self._best = max(self._best, findings.best, key=lambda found: found.log2_gain)
        return findings.tally


@dataclass(frozen=True)
class Exhausting(Algorithm):
    """A combined walk with `exhaust`. Its search visits each leaf once, so it is complete."""

    name: str
    walk: Combined
    counters = Combined.counters
    unit = "steps"
    is_complete = only_3_cnf = True

    def search(self, run: Run, problem: _core.Problem) -> None:
        from pyksat._algorithms.proven.combined.exhaust import Exhaustion

        run.outlook = exhaustion = Exhaustion(run, problem, self.walk.branching())
        exhaustion.search()

    def cost(self, run: Run) -> int:
        return run.stats.flips + run.stats.descents * run.cnf.variables
