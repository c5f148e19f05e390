"""Tasks whose outcomes count in the order in which they were planned, wherever and whenever they ran.

A driver whose plan depends only on what has been counted gives one run with any number of threads.
"""

from __future__ import annotations

import collections
from collections.abc import Callable
from typing import Any

from pyksat._base.supervisor import Supervisor
from pyksat._engine.kernel import Done, Kernel, Outcome, Request, Then
from pyksat._engine.pool import Pool


class _Task:
    done: Done[Any] | None = None

    def __init__(self, count: Then[Any]) -> None:
        self.count = count


class OrderedTasks:
    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._planned: collections.deque[_Task] = collections.deque()
        self._unsent: collections.deque[tuple[Pool, Callable[[], None]]] = collections.deque()
        self._in_flight = 0

    def __len__(self) -> int:
        """The tasks that are planned and not yet counted."""
        return len(self._planned)

    @staticmethod
    def window(work_so_far: int) -> int:
        """How many tasks to keep planned, if that may not depend on the pool. A long run can use any threads."""
        return min(4 + work_so_far // 10**8, 1024)

    def has_room(self, pool: Pool) -> bool:
        """Whether another task would start soon. One slow task must not let uncounted outcomes pile up, though."""
        return self._in_flight + len(self._unsent) < 2 * pool.size and len(self._planned) < 64 * pool.size

    def plan(self, pool: Pool, kernel: Kernel[Request, Outcome], request: Request, count: Then[Outcome]) -> None:
        """Adds a task. `count` gets its outcome once all earlier tasks have been counted."""
        task = _Task(count)

        def arrive(done: Done[Outcome]) -> None:
            self._in_flight -= 1
            task.done = done

        self._planned.append(task)
        self._unsent.append((pool, lambda: pool.submit(kernel, request, arrive)))
        self._send()

    def uncounted(self) -> list[Any]:
        """The outcomes that have arrived, and wait for their turn."""
        return [task.done.outcome for task in self._planned if task.done is not None]

    def advance(self) -> bool:
        """Counts the oldest task if it is done, and says so. Else it waits for the next event."""
        if (done := self._planned[0].done) is not None:
            self._planned.popleft().count(done)
            return True
        self._send()
        self._supervisor.wait()
        return False

    def count_next(self) -> None:
        """Waits for the oldest task, and counts it."""
        while not self.advance():
            pass

    def count_arrived(self) -> None:
        """Counts the tasks whose turn has come, without waiting for any."""
        while self._planned and (self._planned[0].done is not None or self._supervisor.has_messages):
            self.advance()
        self._send()

    def _send(self) -> None:
        while self._unsent and self._in_flight < 2 * self._unsent[0][0].size:
            self._in_flight += 1
            self._unsent.popleft()[1]()
