"""Tasks that count in the order in which they were planned, wherever and whenever they ran.

A driver whose plan depends only on what has been counted gives one run with any number of threads.
"""

from __future__ import annotations

import collections
import functools
from collections.abc import Callable

from pyksat._base.supervisor import Supervisor
from pyksat._engine.kernel import Done, Kernel, Outcome, Request
from pyksat._engine.pool import Pool


class _Place:
    """A task's place in the order. It has its `count` once the task is done."""

    count: Callable[[], object] | None = None


class OrderedTasks:
    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._planned: collections.deque[_Place] = collections.deque()
        self._unsent: collections.deque[tuple[Pool, Callable[[], None]]] = collections.deque()
        self._in_flight = 0

    def __len__(self) -> int:
        """The tasks that are planned and not yet counted."""
        return len(self._planned)

    @staticmethod
    def window(work: int) -> int:
        """The tasks to keep planned after this much work. It grows, so a long run can use any number of threads."""
        return min(4 + work // 10**8, 1024)

    @staticmethod
    def budget(work: int, least: int) -> int:
        """The work of the next task after this much. It grows too, so that tasks stay few."""
        return max(min(work // 16, 250 * 10**6), least)

    def plan(
        self, pool: Pool, kernel: Kernel[Request, Outcome], request: Request, count: Callable[[Outcome], object]
    ) -> None:
        place = _Place()

        def arrive(done: Done[Outcome]) -> None:
            self._in_flight -= 1
            place.count = functools.partial(count, done.outcome)

        self._planned.append(place)
        self._unsent.append((pool, lambda: pool.submit(kernel, request, arrive)))

    def count_next(self) -> None:
        """Waits for the oldest task, and passes its outcome to its `count`."""
        while (count := self._planned[0].count) is None:
            while self._unsent and self._in_flight < 2 * self._unsent[0][0].size:
                self._in_flight += 1
                self._unsent.popleft()[1]()
            self._supervisor.wait()
        self._planned.popleft()
        count()
