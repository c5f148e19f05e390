"""The calling thread's view of work that runs elsewhere: its deadline, its progress and its results.

Native calls block, so they run in other threads. The calling thread only waits here, and so it is
always free to take Ctrl-C, to call `progress` and to notice the deadline.
"""

from __future__ import annotations

import math
import queue
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from pyksat import _core
from pyksat._checks import between
from pyksat._errors import OptionError
from pyksat._result import Figures, Progress

T = TypeVar("T")
OnProgress = Callable[[Progress], object]
TICK = 0.1


class DeadlinePassed(Exception):
    """Unwinds a run whose time is up."""


class Watch:
    """A context whose exit stops all native work that was started with its `control`."""

    def __init__(self, timeout: float | None = None, progress: OnProgress | None = None) -> None:
        if progress is not None and not callable(progress):
            raise OptionError("progress", f"must be a function of one argument, not {progress!r}")
        self.control = _core.Control()
        self.started = time.monotonic()
        self.deadline = math.inf if timeout is None else self.started + between("timeout", timeout, 0)
        self.phase = "reading"
        self.describe: Callable[[], Progress] = self._counts_only
        self._progress = progress
        self._next_tick = self.started + TICK
        self._inbox: queue.SimpleQueue[tuple[Any, Any]] = queue.SimpleQueue()

    def __enter__(self) -> Watch:
        return self

    def __exit__(self, *_: object) -> None:
        self.control.stop()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def tick(self) -> None:
        """Reports progress if that is due, and raises `DeadlinePassed` if time is up."""
        now = time.monotonic()
        if now >= self.deadline:
            raise DeadlinePassed
        if now >= self._next_tick:
            self._next_tick = now + TICK
            if self._progress is not None:
                self._progress(self.describe())

    def post(self, tag: object, value: object) -> None:
        """Hands a value or an exception to `receive`, from any thread."""
        self._inbox.put((tag, value))

    def deliver(self, tag: object, work: Callable[[], object]) -> None:
        """Does `work` in this thread, which is not the calling one, and posts the outcome for `receive`."""
        try:
            self.post(tag, work())
        except BaseException as error:
            self.post(tag, error)

    def receive(self) -> tuple[Any, Any]:
        """Waits for the next (tag, value). Raises what the work raised."""
        while True:
            self.tick()
            try:
                wait = min(self.deadline, self._next_tick) - time.monotonic()
                tag, value = self._inbox.get(timeout=max(wait, 0))
            except queue.Empty:
                continue
            if isinstance(value, BaseException):
                raise value
            return tag, value

    def call(self, work: Callable[[], T]) -> T:
        """Does `work` in another thread, and waits for it. Nothing else may be in flight."""
        start_thread(lambda: self.deliver(None, work))
        value: T = self.receive()[1]
        return value

    def finish(self) -> Any:
        """After the deadline: stops a `call` whose work returns what it has, and waits for that."""
        self.control.stop()
        self.deadline = math.inf
        return self.receive()[1]

    def _counts_only(self) -> Progress:
        counts = Figures((name, count) for name, count in self.control.counts().items() if count)
        return Progress(self.phase, self.seconds, counts)


def start_thread(work: Callable[[], object]) -> None:
    """A daemon thread, so that one that waits for a silent pipe cannot hold the process."""
    try:
        threading.Thread(target=work, name="pyksat", daemon=True).start()
    except RuntimeError as error:
        raise MemoryError("not enough memory for another thread; use fewer threads") from error
