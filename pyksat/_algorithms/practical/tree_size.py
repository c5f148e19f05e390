"""The look-ahead's tree, with random probes that estimate how much work all of it would take."""

from __future__ import annotations

import collections
import math
from collections.abc import Callable

from pyksat import _core
from pyksat._algorithms.practical.listing import Listing
from pyksat._algorithms.practical.lookahead import LookaheadTree
from pyksat._engine.pool import Pool
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Turn
from pyksat._engine.sizes import GROWTH

# Each probe is about twice as long as the last. This many reach the length of a whole task.
EARLY_PROBES = 6
# Probes stop at this part of the size that they estimate, and later take this part of the search's work.
PROBING = 0.015
# They take this part of the search that outlasts their estimate, and of its start if the estimate is far off.
PROBING_AGAIN = 0.1
# At this many times the work so far, the search's chance of a lucky model is worth more than a better estimate.
FAR = 5000
# The estimate is a mean over this many, since a single probe of a lopsided tree is mostly far too low.
REMEMBERED = 4
# The way down costs about this much for each literal, unless the formula is so large that most decisions need no look.
DESCENT, MOST_DESCENT = 300, 2 * 10**7
# A tree that is to search first does so for this many descents. On a small tree one probe costs as much as the search.
SEARCH_FIRST = 15


class ProbedTree(LookaheadTree):
    """It begins with a probe, which is cheaper than a search of a hopeless tree, unless it is to `search_first`."""

    def __init__(
        self, run: Run, problem: _core.Problem, listing: Listing, prove: Callable[[bytes], None], search_first: bool
    ) -> None:
        super().__init__(run, problem, listing, prove)
        self._search_first, self._descent = search_first, min(DESCENT * problem.literals, MOST_DESCENT)
        self._prober = _core.TreeSize(listed=listing.listed, prove=run.proving)
        # The budget and the estimate of the last probes.
        self._estimates: collections.deque[tuple[int, float]] = collections.deque(maxlen=REMEMBERED)
        self._probes = self._probed = 0
        self._probing = False

    @property
    def _probed_size(self) -> float | None:
        """A longer probe is nearer to the real search, so it counts for much more."""
        weights = sum(length**2 for length, _ in self._estimates)
        return sum(length**2 * size for length, size in self._estimates) / weights if weights else None

    @property
    def size(self) -> float | None:
        """The estimated work of the whole tree. It is infinite if a probe gave up."""
        probed, explored = self._probed_size, self._run.stats.explored
        if probed is None or not explored:
            return probed
        # The search's own progress mostly overstates the size. Where it gives less, one probe was likely far too
        # high. But it may also have finished a tiny branch near the root, so it counts only for half.
        return min(probed, math.sqrt(probed * self.searched / explored))

    def ready(self, pool: Pool) -> bool:
        return self._probe_is_due() or super().ready(pool)

    def budget(self, pool: Pool) -> int:
        return self._descent + self._probe_budget(pool) if self._probe_is_due() else super().budget(pool)

    def start(self, pool: Pool, turn: Turn) -> None:
        if not self._probe_is_due():
            return super().start(pool, turn)
        budget = self._probe_budget(pool)

        def absorb(probed: _core.Probed) -> Gain:
            self._probing, self._probed = False, self._probed + probed.work
            self._estimates.append((budget, probed.size))
            return Gain(probed.work, [] if probed.model is None else [probed.model])

        self._probing, self._probes = True, self._probes + 1
        turn.submit(self._prober, _core.Probe(seed=self._run.seed, number=self._probes, work=budget), absorb)

    def _probe_budget(self, pool: Pool) -> int:
        return self._budget_after(pool, self._probed / GROWTH)

    def _probe_is_due(self) -> bool:
        if self._probing:
            return False
        size = self._probed_size
        if size is None:
            return not self._search_first or self.searched > SEARCH_FIRST * self._descent
        if self._probes >= EARLY_PROBES or self._probed >= PROBING * size:
            return self._probed < PROBING * min(self.searched, size) + PROBING_AGAIN * max(self.searched - size, 0)
        return size < FAR * self.work or self._probed < PROBING_AGAIN * self.searched
