"""How large a task is.

Tasks start small, so that a short run ends soon, and grow with the run, so that handing them out costs little. A search
sizes them in *work*: rough nanoseconds that its kernel counts. Unlike time, work is the same in every run with a seed.
"""

from __future__ import annotations

import math
import time

from pyksat._base.supervisor import Supervisor
from pyksat._engine.pool import Pool

WORK_A_SECOND = 10**9
MILLISECOND = WORK_A_SECOND // 1000
# A task adds about this part to the work so far, so a search overshoots its end or its share by no more.
GROWTH = 1 / 8


def budget(pool: Pool, work_so_far: float, *, capped: bool = True) -> int:
    """The work of a search's next task. Unless it is `capped`, it may be longer than what suits the pool."""
    shortest, longest = (WORK_A_SECOND * seconds for seconds in pool.task_seconds)
    return int(min(max(GROWTH * work_so_far / pool.size, shortest), longest if capped else math.inf))


def brisk_budget(pool: Pool, work_so_far: float) -> int:
    """As `budget`, but the first tasks double, up to 10 ms. That suits a search that can pause anywhere."""
    return max(budget(pool, work_so_far), int(min(work_so_far, 10 * MILLISECOND)))


def fixed_budget(work_so_far: int, least: int) -> int:
    """The work of the next task of a search that must make the same run on any pool."""
    return max(min(work_so_far // 16, 250 * MILLISECOND), least)


class Pace:
    """Sizes tasks by the clock, for work that comes in numbered units whose outcomes do not depend on the cuts."""

    # The weight of earlier tasks in the estimate of a unit's time.
    MEMORY = 0.75
    # A task has at most this many times the recent units, since a few quick ones may mislead.
    MOST_GROWTH = 8

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor, self._started = supervisor, time.perf_counter()
        self._units = self._seconds = 0.0

    def note(self, units: int, seconds: float) -> None:
        """Learns from a finished task."""
        self._units, self._seconds = self.MEMORY * self._units + units, self.MEMORY * self._seconds + seconds

    def units(self, pool: Pool, left: int) -> int:
        """The units of the next task. Tasks shrink before the deadline, and as the `left` units run out."""
        shortest, longest = pool.task_seconds
        now, rate = time.perf_counter(), self._units / max(self._seconds, 1e-9)
        seconds = min(longest, GROWTH * (now - self._started), (self._supervisor.deadline - now) / 4)
        wanted = max(shortest * rate, min(seconds * rate, left / (2 * pool.size)))
        return max(int(min(wanted, self.MOST_GROWTH * self._units, left)), 1)
