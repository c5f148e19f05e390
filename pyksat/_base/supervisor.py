"""The calling thread's view of work that runs elsewhere: its deadline, its progress and its results.

Long native calls block, so they run in other threads. The calling thread only waits here, and so it is always free to
take Ctrl-C, to call `progress` and to notice the deadline. Small work is first tried in the calling thread, for a few
milliseconds at most, so that a small call costs no thread.
"""

from __future__ import annotations

import dataclasses
import functools
import math
import queue
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from pyksat import _core
from pyksat._base.checks import between
from pyksat._base.errors import OptionError
from pyksat._base.figures import Stats

if TYPE_CHECKING:
    from pyksat._base.progress import Progress

T = TypeVar("T")
OnProgress = Callable[["Progress"], object]
TICK = 0.1
# Work on at most this many literals or bytes is tried in the calling thread, for this many seconds.
SMALL, BRIEFLY = 200_000, 0.02
STACK_BYTES = 8 << 20


class DeadlinePassed(Exception):
    """Unwinds a run whose time is up."""


class Supervisor:
    """A context whose exit stops all native work that was started with its `control`.

    `describe` gives the argument of `progress`. The default has only what the native work has counted.
    """

    def __init__(
        self,
        timeout: float | None = None,
        progress: OnProgress | None = None,
        describe: Callable[[], Progress] | None = None,
    ) -> None:
        if progress is not None and not callable(progress):
            raise OptionError("progress", f"must be a function of one argument, not {progress!r}")
        self.control = _core.Control()
        self.started = time.perf_counter()
        self.deadline = math.inf if timeout is None else self.started + between("timeout", timeout, 0)
        self.phase = "reading"
        # Whether a cluster has no worker.
        self.is_waiting = False
        # A method of the owner closes a cycle, and a small call should not leave one to the garbage collector.
        self._progress, self._describe = progress, None if progress is None else describe
        self._next_tick = self.started + TICK
        self._inbox: queue.SimpleQueue[Callable[[], object] | BaseException] = queue.SimpleQueue()

    def __enter__(self) -> Supervisor:
        return self

    def __exit__(self, *_: object) -> None:
        self.control.stop()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    def tick(self) -> None:
        """Reports progress if that is due, and raises `DeadlinePassed` if time is up."""
        now = time.perf_counter()
        if now >= self.deadline:
            raise DeadlinePassed
        if now >= self._next_tick:
            self._next_tick = now + TICK
            if self._progress is not None:
                progress = (self._describe or self._counts_only)()
                self._progress(dataclasses.replace(progress, phase="waiting") if self.is_waiting else progress)

    def post(self, message: Callable[[], object] | BaseException) -> None:
        """From any thread, hands `wait` an action to run or an exception to raise."""
        self._inbox.put(message)

    def deliver(self, work: Callable[[], T], then: Callable[[T], object]) -> None:
        """Does `work` in this thread, and has `wait` pass its value to `then` in the calling one."""
        try:
            self.post(functools.partial(then, work()))
        except BaseException as error:
            self.post(error)

    @property
    def has_messages(self) -> bool:
        """Whether `wait` would return at once."""
        return not self._inbox.empty()

    def wait(self) -> None:
        """Waits for the next message, and acts on it."""
        while True:
            self.tick()
            try:
                message = self._inbox.get(timeout=max(min(self.deadline, self._next_tick) - time.perf_counter(), 0))
            except queue.Empty:
                continue
            if isinstance(message, BaseException):
                raise message
            message()
            return

    def try_here(self, work: Callable[[_core.Control], T]) -> list[T]:
        """The value of `work` as a list of one, or no value if it takes too long for this thread."""
        control = _core.Control(BRIEFLY)
        try:
            value = work(control)
        except _core.Stopped:
            return []
        return [value] if self.control.absorb(control) else []

    def call(self, work: Callable[[_core.Control], T], size: int | None = None, *, partial: bool = False) -> T:
        """Does `work` in another thread, and waits for it. Work that gives its `size` must be safe to begin twice.

        With `partial`, the work returns what it has when it is stopped, and the deadline only stops it.
        """
        values = self.try_here(work) if size is not None and size <= SMALL else []
        if not values:
            start_thread(lambda: self.deliver(lambda: work(self.control), values.append))
        while not values:
            try:
                self.wait()
            except DeadlinePassed:
                if not partial:
                    raise
                self.control.stop()
                self.deadline = math.inf
        return values[0]

    def call_linear(self, work: Callable[[_core.Control], T], size: int) -> T:
        """As `call`, for work whose time is linear in `size`. When that is small, it needs no watching at all."""
        return work(self.control) if size <= SMALL else self.call(work)

    def _counts_only(self) -> Progress:
        from pyksat._base.progress import Progress

        counts = Stats((name, count) for name, count in self.control.counts().items() if count)
        return Progress(self.phase, self.seconds, counts)


def start_thread(work: Callable[[], object]) -> None:
    """A daemon thread, so that one that waits for a silent pipe cannot hold the process."""
    try:
        # Python waits for ever on a thread that gets its stack, and then no memory.
        _core.room_for(STACK_BYTES)
        threading.Thread(target=work, name="pyksat", daemon=True).start()
    except (RuntimeError, MemoryError) as error:
        raise MemoryError("not enough memory for another thread; use fewer threads") from error
