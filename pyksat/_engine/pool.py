"""Where tasks run: the interface that the drivers use, and its form for this process."""

from __future__ import annotations

import queue
from collections.abc import Callable
from typing import Protocol

from pyksat import _core
from pyksat._base.supervisor import Supervisor, start_thread
from pyksat._engine.kernel import Kernel, Kernels, Outcome, Request, Then


class Pool(Protocol):
    """Runs kernels on one problem."""

    # The shortest and the longest time that a task should take.
    task_seconds: tuple[float, float]

    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        """Starts a task. The supervisor's `wait` calls `then` once, when it is done."""


class Threads:
    """The threads of one run. `ThreadPoolExecutor` joins its own at exit, and its import would slow start-up."""

    def __init__(self, supervisor: Supervisor, size: int) -> None:
        self.size = size
        self.supervisor = supervisor
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._started = 0

    def submit(self, work: Callable[[], Outcome], then: Callable[[Outcome], object]) -> None:
        self._tasks.put(lambda: self.supervisor.deliver(work, then))
        if self._started < self.size:
            self._started += 1
            start_thread(self._serve)

    def close(self) -> None:
        for _ in range(self._started):
            self._tasks.put(None)

    def _serve(self) -> None:
        while task := self._tasks.get():
            task()


class ThreadPool:
    task_seconds = (0.001, 0.05)

    def __init__(self, threads: Threads, problem: _core.Problem) -> None:
        self.size = threads.size
        self._threads = threads
        self._kernels = Kernels(problem, threads.supervisor.control)

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        self._threads.submit(lambda: self._kernels.run(kernel, request), then)
