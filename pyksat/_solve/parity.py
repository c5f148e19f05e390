"""Formulas whose clauses are all parity equations. Gaussian elimination answers them without a search."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from pyksat import _core
from pyksat._algorithms.practical.listing import Listing, Models
from pyksat._engine.run import Run

NAME = "parity"
# On this many literals elimination takes a millisecond at most, so nothing need watch the time.
TINY = 5000


def eliminated(run: Run, problem: _core.Problem) -> _core.Parity | None:
    """The problem's equations after elimination, or None if it has other clauses too."""
    if problem.literals <= TINY:
        return _core.eliminate(run.executor.control, problem)
    return run.executor.call(lambda control: _core.eliminate(control, problem), problem.literals)


def models(run: Run, listing: Listing, problem: _core.Problem) -> Models | None:
    """The models, if elimination settles the run. It writes no proof."""
    if (parity := eliminated(run, problem)) is None or (parity.freedom is None and run.proving):
        return None
    return listing.these(() if parity.freedom is None else _solutions(run, listing, parity), NAME)


def _solutions(run: Run, listing: Listing, parity: _core.Parity) -> Iterator[bytes]:
    """Each solution once. Those that agree on the listed variables count as one."""
    listed = listing.listed
    freedom = 0 if listed is None else run.executor.call(lambda control: parity.freedom_of(control, listed))
    if listed is None or freedom == parity.freedom:
        yield from (parity.solution(run.seed, number) for number in range(1 << min(freedom, 64)))
        return
    # Each class has as many solutions, so random ones soon meet them all.
    found = 0
    for seed in itertools.count(run.seed >> 1):
        run.executor.tick()
        if listing.is_new(solution := parity.solution(seed, 0)):
            yield solution
            if (found := found + 1) >> freedom:
                return
