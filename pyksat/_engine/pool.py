"""Where tasks run: the interface that the drivers use, and its form for this process."""

from __future__ import annotations

import functools
import queue
import time
from collections.abc import Callable
from typing import Protocol

from pyksat import _core
from pyksat._base.supervisor import BRIEFLY, SMALL, Supervisor, start_thread
from pyksat._engine.kernel import Kernel, Kernels, Outcome, Request, Then

# The seconds for which a run stays in the calling thread.
YOUTH = 0.008


class Pool(Protocol):
    """Runs kernels on one problem."""

    # The shortest and the longest time that a task should take.
    task_seconds: tuple[float, float]

    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        """Starts a task. The supervisor's `wait` calls `then` once, when it is done."""

    def close(self) -> None:
        """Lets go of the problem. The end of the executor's work does that too."""


class Threads:
    """The threads of one run. `ThreadPoolExecutor` joins its own at exit, and its import would slow start-up.

    Until the run is a few milliseconds old, small tasks run in the calling thread while it waits.
    """

    def __init__(self, supervisor: Supervisor, size: int) -> None:
        self.size = size
        self._supervisor = supervisor
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._started = 0
        self._young_until = time.perf_counter() + YOUTH

    def submit(self, work: Callable[[_core.Control], Outcome], then: Callable[[Outcome], object], size: int) -> None:
        """`work` is on `size` literals, and must be safe to begin twice."""

        def try_here() -> None:
            if self._is_young() and (outcomes := self._supervisor.try_here(work)):
                then(outcomes[0])
            else:
                self._send(lambda: work(self._supervisor.control), then)

        if size <= SMALL and self._is_young():
            self._supervisor.post(try_here)
        else:
            self._send(lambda: work(self._supervisor.control), then)

    def submit_step(self, step: Callable[[], Outcome], then: Callable[[Outcome], object], nanoseconds: int) -> None:
        """`step` changes some state, so it runs once. It takes about this long."""
        if nanoseconds <= BRIEFLY * 1e9 and self._is_young():
            self._supervisor.post(lambda: then(step()))
        else:
            self._send(step, then)

    def close(self) -> None:
        for _ in range(self._started):
            self._tasks.put(None)

    def _is_young(self) -> bool:
        return not self._started and time.perf_counter() < self._young_until

    def _send(self, work: Callable[[], Outcome], then: Callable[[Outcome], object]) -> None:
        self._tasks.put(lambda: self._supervisor.deliver(work, then))
        if self._started < self.size:
            self._started += 1
            start_thread(self._serve)

    def _serve(self) -> None:
        while task := self._tasks.get():
            task()


class ThreadPool:
    task_seconds = (0.001, 0.05)

    def __init__(self, threads: Threads, problem: _core.Problem) -> None:
        self.size = threads.size
        self._threads, self._literals = threads, problem.literals
        self._kernels = Kernels(problem)

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        self._threads.submit(functools.partial(self._kernels.run, kernel, request), then, self._literals)

    def close(self) -> None:
        """Does nothing, since the executor owns the threads."""
