"""Kernels: the native side of an algorithm, as the engine sees it."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from typing import Generic, Protocol, TypeVar, cast

from pyksat import _core
from pyksat._base.checks import one_of

LEVELS = _core.simd_levels()
Request = TypeVar("Request")
Outcome = TypeVar("Outcome")
_Taken = TypeVar("_Taken", contravariant=True)
_Given = TypeVar("_Given", covariant=True)


class Prepared(Protocol[_Taken, _Given]):
    def run(self, control: _core.Control, request: _Taken, /) -> _Given: ...


class Kernel(Protocol[_Taken, _Given]):
    """An algorithm's options, which can be hashed and pickled. Once prepared, it is a pure function of a request."""

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Prepared[_Taken, _Given]: ...


class Done(Generic[Outcome]):
    """What a task gave, how long it ran, and how long the preparing of its kernel took before that."""

    def __init__(self, outcome: Outcome, seconds: float, setup_seconds: float = 0.0) -> None:
        self.outcome, self.seconds, self.setup_seconds = outcome, seconds, setup_seconds


# What a driver does with a finished task, in the calling thread.
Then = Callable[[Done[Outcome]], object]


def simd_level() -> str:
    """The instructions that the kernels use: "portable", "avx2" or "avx512". `PYKSAT_SIMD` overrides the choice."""
    chosen = os.environ.get("PYKSAT_SIMD")
    return one_of("PYKSAT_SIMD on this CPU", chosen, LEVELS) if chosen else LEVELS[-1]


class Kernels:
    """The kernels of one problem in one process. Each is prepared once, by the first task that needs it."""

    def __init__(self, problem: _core.Problem) -> None:
        self._problem = problem
        self._prepared: dict[object, object] = {}
        self._locks: dict[object, threading.Lock] = {}

    def run(self, kernel: Kernel[Request, Outcome], request: Request, control: _core.Control) -> Done[Outcome]:
        with self._locks.setdefault(kernel, threading.Lock()):
            arrived = time.perf_counter()
            if kernel not in self._prepared:
                self._prepared[kernel] = kernel.prepare(control, self._problem, simd_level())
        prepared = cast("Prepared[Request, Outcome]", self._prepared[kernel])
        started = time.perf_counter()
        outcome = prepared.run(control, request)
        return Done(outcome, time.perf_counter() - started, started - arrived)
