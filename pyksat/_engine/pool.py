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

    def close(self) -> None: ...


class ThreadPool:
    """`ThreadPoolExecutor` joins its threads at exit, and its import would add a tenth to start-up."""

    task_seconds = (0.001, 0.05)

    def __init__(self, supervisor: Supervisor, problem: _core.Problem, threads: int) -> None:
        self.size = threads
        self._supervisor = supervisor
        self._kernels = Kernels(problem, supervisor.control)
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._threads = 0

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        self._tasks.put(lambda: self._supervisor.deliver(lambda: self._kernels.run(kernel, request), then))
        if self._threads < self.size:
            self._threads += 1
            start_thread(self._serve)

    def close(self) -> None:
        for _ in range(self._threads):
            self._tasks.put(None)

    def _serve(self) -> None:
        while task := self._tasks.get():
            task()
