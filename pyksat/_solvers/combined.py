"""The walks with a biased start: HSSW, Baumer-Schuler and Rolf. `docs/combined.md` derives the bounds used here."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from pyksat import _core
from pyksat._base.checks import one_of
from pyksat._base.errors import FormulaError
from pyksat._base.figures import Guarantee
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.batches import Goal, Restarting, run_batches
from pyksat._engine.job import Job, Options
from pyksat._engine.plan import Plan
from pyksat._theory import patterns
from pyksat._theory.restarts import miss_probability, tries_needed

if TYPE_CHECKING:
    from typing_extensions import Unpack

VARIANTS = ("clauses", "pairs", "refined")
FIRST_ROUND = 4


def hssw(
    formula: FormulaLike, *, tries: int | None = None, error: float | None = None, **options: Unpack[Options]
) -> Result:
    """The walk of Hofmeister, Schöning, Schuler and Watanabe, from independent clauses: 1.330258^n, 3-CNF only.

    `tries` counts walks. It and `error` are as in `schoening`.
    """
    return restarting_hssw().solve(formula, tries, error, options)


def baumer_schuler(
    formula: FormulaLike,
    *,
    variant: str = "refined",
    tries: int | None = None,
    error: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """The walk of Baumer and Schuler, from independent clause pairs: 1.328911^n, 3-CNF only.

    `variant` is "clauses" (1.329996^n), "pairs" (1.329205^n) or "refined". `tries` and `error` are as in `hssw`.
    """
    return restarting_baumer_schuler(variant).solve(formula, tries, error, options)


def rolf(
    formula: FormulaLike, *, tries: int | None = None, error: float | None = None, **options: Unpack[Options]
) -> Result:
    """Rolf's walk, from strings of clauses: 1.327924^n, 3-CNF only. `tries` and `error` are as in `hssw`."""
    return restarting_rolf().solve(formula, tries, error, options)


def restarting_hssw() -> Restarting:
    return _restarting("hssw", "hssw", 7)


def restarting_baumer_schuler(variant: str = "refined") -> Restarting:
    return _restarting("baumer-schuler", one_of("variant", variant, VARIANTS), 3)


def restarting_rolf() -> Restarting:
    return _restarting("rolf", "rolf", 5)


def _restarting(name: str, search: str, most_options: int) -> Restarting:
    """No choice of the search has a probability below 1 / `most_options`."""

    def run(job: Job, problem: _core.Problem, goal: Goal) -> None:
        if problem.width > 3:
            raise FormulaError(
                f"{name} takes 3-CNF only, and this formula has a clause of {problem.width} literals; "
                "use solve, schoening, ppz, ppsz, probsat or lookahead"
            )
        run_batches(job, _CombinePlan(job, problem, search, most_options), goal)

    return Restarting(name, ["flips", "descents"], run)


class _Knowledge(NamedTuple):
    """What the batches up to some point have shown."""

    best: _core.PatternSet = _core.PatternSet(log2_gain=0.0, log2_probability=0.0, clauses=b"", shapes=[])
    descents: int = 0
    log2_least_probability: float = 0.0


class _CombinePlan(Plan[_core.BiasedSpan, _core.Findings]):
    """Rounds double in length. A round is given the best set of all rounds but the last, so that it need not wait."""

    def __init__(self, job: Job, problem: _core.Problem, search: str, most_options: int) -> None:
        self._log2_uniform = problem.variables * math.log2(3 / 4) - 1
        self._claims = Guarantee(base=patterns.search_base(search), variables=problem.variables, k=3)
        kernel = _core.Combine(search=search)
        self.problem, self.kernel, self.batch_tries = problem, kernel, kernel.batch_tries(problem)
        self._job, self._search, self._most_options = job, search, most_options
        self._counted = 0
        self._now = self._given = _Knowledge()
        self._known_at = {0: self._now}
        # Each round's first try, and the proven log2 success of its walks.
        self._rounds = [(0, self._log2_uniform)]
        self._show(self._now.best)

    def open_round(self, first: int, counted: int) -> int | None:
        horizon = first // 2 if first > FIRST_ROUND else 0
        if counted < horizon:
            return None
        self._given = self._known_at[horizon]
        self._rounds.append((first * self.batch_tries, self._log2_uniform + self._given.best.log2_gain))
        return max(2 * first, FIRST_ROUND)

    def request(self, span: _core.Span) -> _core.BiasedSpan:
        return _core.BiasedSpan(span=span, given=self._given.best.clauses)

    def tally(self, outcome: _core.Findings) -> _core.Tally:
        return outcome.tally

    def absorb(self, outcome: _core.Findings) -> None:
        best = outcome.best
        if best.log2_gain > self._now.best.log2_gain:
            self._show(best)
        else:
            best = self._now.best
        least = min(self._now.log2_least_probability, outcome.log2_least_probability)
        self._now = _Knowledge(best, self._now.descents + outcome.tally.descents, least)
        self._counted += outcome.tally.batches
        if self._counted.bit_count() == 1:
            self._known_at[self._counted] = self._now

    def finder(self, outcome: _core.Findings) -> str:
        return "search" if outcome.by_search else "walk"

    def tries_for(self, error: float) -> float:
        # Each of the two bounds gets half of the error.
        start, log2_success = self._rounds[-1]
        if 2 * self._search_miss(self._given) <= error:
            return start
        still_needed = math.log(2) - math.log(error) - self._expected_walk_successes(start)
        return start + tries_needed(log2_success, still_needed)

    def guarantee(self, tries: int) -> Guarantee:
        miss = 2 * min(miss_probability(self._expected_walk_successes(tries)), self._search_miss(self._now))
        # The mean over the walks, taken beside the largest so that it cannot underflow.
        top = self._rounds[-1][1]
        mean = self._expected_walk_successes(tries, top) / tries if tries else 0
        log2_success = top + math.log2(mean) if mean else self._log2_uniform
        return Guarantee(self._claims, log2_success_per_try=log2_success, miss_probability=min(miss, 1.0))

    def _expected_walk_successes(self, tries: int, log2_unit: float = 0) -> float:
        ends = [min(start, tries) for start, _ in self._rounds[1:]] + [tries]
        rounds = zip(self._rounds, ends, strict=True)
        return sum(max(end - start, 0) * 2 ** (log2_success - log2_unit) for (start, log2_success), end in rounds)

    def _search_miss(self, known: _Knowledge) -> float:
        expected = known.descents * 2**known.log2_least_probability / self._most_options
        return (self.problem.variables + 1) * miss_probability(expected)

    def _show(self, best: _core.PatternSet) -> None:
        stats = self._job.stats
        stats.patterns = {patterns.name(self._search, links): count for links, count in best.shapes}
        stats.log2_path_probability, stats.log2_gain = best.log2_probability, best.log2_gain
