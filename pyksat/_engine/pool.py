"""Where tasks run: the interface that the drivers use, and its form for this process."""

from __future__ import annotations

import os
import queue
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from pyksat import _core
from pyksat._checks import one_of
from pyksat._engine.watch import Watch, start_thread

# The name of a kernel class in `_core`, and the arguments that follow (control, problem, simd).
Recipe = tuple[str, tuple[Any, ...]]


class Done(NamedTuple):
    """What a kernel's `run` returned, and how long it took."""

    value: Any
    seconds: float


class Pool(Protocol):
    """Runs kernels on one problem. Each task's `Done` arrives once, through the watch's `receive`."""

    # The shortest and the longest time that a task should take.
    task_seconds: tuple[float, float]

    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, tag: object, recipe: Recipe, arguments: tuple[Any, ...]) -> None: ...

    def close(self) -> None: ...


def simd_level() -> str:
    """The instructions that the kernels use: "portable", "avx2" or "avx512". `PYKSAT_SIMD` overrides the choice."""
    levels = _core.simd_levels()
    return one_of("PYKSAT_SIMD on this CPU", os.environ.get("PYKSAT_SIMD") or levels[-1], levels)


class Kernels:
    """The kernels of one problem in one process. Each is built once, by the first task that needs it."""

    def __init__(self, problem: _core.Problem, control: _core.Control) -> None:
        self.control = control
        self._problem = problem
        self._built: dict[Recipe, Any] = {}
        self._locks: dict[Recipe, threading.Lock] = {}

    def run(self, recipe: Recipe, arguments: tuple[Any, ...]) -> Done:
        with self._locks.setdefault(recipe, threading.Lock()):
            if recipe not in self._built:
                name, options = recipe
                self._built[recipe] = getattr(_core, name)(self.control, self._problem, simd_level(), *options)
        started = time.perf_counter()
        value = self._built[recipe].run(self.control, *arguments)
        return Done(value, time.perf_counter() - started)


class ThreadPool:
    """`ThreadPoolExecutor` joins its threads at exit, and its import would add a tenth to start-up."""

    task_seconds = (0.001, 0.05)

    def __init__(self, watch: Watch, problem: _core.Problem, threads: int) -> None:
        self.size = threads
        self._watch = watch
        self._kernels = Kernels(problem, watch.control)
        self._tasks: queue.SimpleQueue[tuple[object, Callable[[], Done]] | None] = queue.SimpleQueue()
        self._threads = 0

    def submit(self, tag: object, recipe: Recipe, arguments: tuple[Any, ...]) -> None:
        self._tasks.put((tag, lambda: self._kernels.run(recipe, arguments)))
        if self._threads < self.size:
            self._threads += 1
            start_thread(self._serve)

    def close(self) -> None:
        for _ in range(self._threads):
            self._tasks.put(None)

    def _serve(self) -> None:
        while task := self._tasks.get():
            self._watch.deliver(*task)
