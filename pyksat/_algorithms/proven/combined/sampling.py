"""A combined walk whose search samples its descents, as in the papers. `docs/derivations.md` derives the bounds."""

from __future__ import annotations

import math

from pyksat import _core
from pyksat._base.figures import Guarantee, Stats
from pyksat._engine.plan import Plan
from pyksat._theory import combined, walk
from pyksat._theory.patterns import Branching
from pyksat._theory.restarts import miss_probability, tries_needed

FIRST_ROUND = 4
NO_PATTERNS = _core.PatternSet(log2_gain=0.0, log2_probability=0.0, clauses=b"", shapes=[])


class Walks:
    """The walk half's record: the best patterns so far, and what each stretch of walks was given."""

    def __init__(self, stats: Stats, n: int, search: Branching) -> None:
        self._stats, self._n, self._search = stats, n, search
        self._log2_unbiased = walk.log2_biased_success(n)
        # Each stretch's first try, and the proven log2 success of its walks.
        self._stretches = [(0, self._log2_unbiased)]
        self._take(NO_PATTERNS)

    def offer(self, found: _core.PatternSet) -> None:
        """Keeps these patterns if they are the best so far."""
        if found.log2_gain > self.best.log2_gain:
            self._take(found)

    def give(self, first_try: int, given: _core.PatternSet) -> None:
        """Notes that the walks from this try on start from these patterns, or from better ones."""
        if self._log2_unbiased + given.log2_gain > self._stretches[-1][1]:
            self._stretches.append((first_try, self._log2_unbiased + given.log2_gain))

    def tries_for(self, error: float) -> float:
        start, log2_success = self._stretches[-1]
        return start + tries_needed(log2_success, -math.log(error) - self._expected_successes(start))

    def miss(self, tries: int) -> float:
        return miss_probability(self._expected_successes(tries))

    def guarantee(self, tries: int, miss: float) -> Guarantee:
        # The mean over the walks, taken beside the largest so that it cannot underflow.
        top = max(log2_success for start, log2_success in self._stretches if start < max(tries, 1))
        log2_success = top + math.log2(self._expected_successes(tries, top) / tries) if tries else top
        base = self._search.base
        return Guarantee(base=base, variables=self._n, k=3, log2_success_per_try=log2_success, miss_probability=miss)

    def _expected_successes(self, tries: int, log2_unit: float = 0) -> float:
        ends = [min(start, tries) for start, _ in self._stretches[1:]] + [tries]
        stretches = zip(self._stretches, ends, strict=True)
        return sum((end - start) * 2 ** (log2 - log2_unit) for (start, log2), end in stretches if start < end)

    def _take(self, best: _core.PatternSet) -> None:
        self.best, stats = best, self._stats
        stats.patterns = {self._search.pattern_name(links): count for links, count in best.shapes}
        stats.log2_path_probability, stats.log2_gain = best.log2_probability, best.log2_gain


class SamplingPlan(Plan[_core.BiasedSpan, _core.Findings]):
    """Rounds double in length. A round is given the best set of all rounds but the last, so that it need not wait.

    The walk and the search each have a bound of their own, which gets half of the error.
    """

    learns = True

    def __init__(self, stats: Stats, problem: _core.Problem, search: Branching) -> None:
        kernel = _core.Combine(search=search.name)
        self.problem, self.kernel, self.batch_tries = problem, kernel, kernel.batch_tries(problem)
        self._stats, self._search = stats, search
        self._walks = Walks(stats, problem.variables, search)
        self._counted = 0
        self._log2_least_probability = 0.0
        self._given = NO_PATTERNS
        self._best_at = {0: NO_PATTERNS}

    def open_round(self, first: int, counted: int) -> int | None:
        horizon = first // 2 if first > FIRST_ROUND else 0
        if counted < horizon:
            return None
        self._given = self._best_at[horizon]
        self._walks.give(first * self.batch_tries, self._given)
        return max(2 * first, FIRST_ROUND)

    def request(self, span: _core.Span) -> _core.BiasedSpan:
        return _core.BiasedSpan(span=span, given=self._given.clauses, descents="same time")

    def tally(self, outcome: _core.Findings) -> _core.Tally:
        return outcome.tally

    def finder(self, outcome: _core.Findings) -> str:
        return "search" if outcome.by_search else "walk"

    def absorb(self, outcome: _core.Findings) -> None:
        self._walks.offer(outcome.best)
        self._log2_least_probability = min(self._log2_least_probability, outcome.log2_least_probability)
        self._counted += outcome.tally.batches
        if self._counted.bit_count() == 1:
            self._best_at[self._counted] = self._walks.best

    def tries_for(self, error: float) -> float:
        return self._walks.tries_for(_half(error))

    def learnt_share(self, error: float) -> float:
        needed = combined.descents_needed(
            self._search, self.problem.variables, self._log2_least_probability, _half(error)
        )
        return self._stats.descents / needed

    def guarantee(self, tries: int) -> Guarantee:
        search = combined.search_miss(
            self._search, self.problem.variables, self._stats.descents, self._log2_least_probability
        )
        return self._walks.guarantee(tries, min(2 * self._walks.miss(tries), 2 * search, 1.0))


def _half(error: float) -> float:
    return max(error / 2, math.ulp(0))
