"""The executor of an experiment that makes many small measurements. They count in a fixed order."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable

from pyksat import _core
from pyksat._base.figures import Stats
from pyksat._base.progress import Progress
from pyksat._engine.executor import Executor, Options, Report
from pyksat._engine.kernel import Done, Kernel, Outcome, Request
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.pool import Pool
from pyksat._engine.sizes import Pace

# The tasks to keep planned for each thread. Their times vary widely, and the others go on while the oldest runs.
AHEAD = 8


class Enough(Exception):
    """Ends a study that needs no more measurements."""


class Study(Executor):
    def __init__(self, name: str, options: Options) -> None:
        super().__init__(name, options, self._progress_so_far)
        # For the progress: the measurements that were made, and those that are planned in all.
        self.made = self.planned = 0
        self._tasks = OrderedTasks(self)
        self._paces: dict[object, Pace] = {}

    def conduct(self, plan: Callable[[], object], report: Callable[[], Report]) -> Report:
        """As `execute`. `plan` asks for the measurements, and `report` is called once they have all been counted."""

        def work() -> None:
            self.phase = "measuring"
            self.connect()
            with contextlib.suppress(Enough):
                plan()
                self.finish()

        return self.execute(work, report)

    @functools.cached_property
    def plain_pool(self) -> Pool:
        """The pool for tasks that bring or draw their own formulas."""
        return self.pool(_core.Problem(b"", b"", b""))

    def measure(
        self,
        pool: Pool,
        kernel: Kernel[Request, Outcome],
        request: Callable[[range], Request],
        total: int,
        count: Callable[[Outcome], object],
        kind: object = None,
    ) -> None:
        """Plans the measurements with the numbers up to `total`. Earlier ones may be counted during this call.

        A task gets the `request` for a range of them, and `count` gets its outcome. The ranges are sized by the time
        that measurements of this `kind` have taken, so no result may depend on them.
        """
        pace, first = self._paces.setdefault(kind, Pace(self)), 0

        def arrive(size: int, done: Done[Outcome]) -> None:
            pace.note(size, done.seconds)
            count(done.outcome)

        while first < total:
            size = pace.units(pool, total - first)
            self._tasks.plan(pool, kernel, request(range(first, first + size)), functools.partial(arrive, size))
            first += size
            while len(self._tasks) >= AHEAD * pool.size:
                self._tasks.count_next()

    def measure_one(
        self, kernel: Kernel[Request, Outcome], request: Request, count: Callable[[Outcome], object]
    ) -> None:
        """Plans one measurement as a task of its own, in the plain pool."""
        self.measure(self.plain_pool, kernel, lambda _: request, 1, count)

    def finish(self) -> None:
        """Waits until all that is planned has been counted."""
        while self._tasks:
            self._tasks.count_next()

    def keep_up(self) -> None:
        """Counts what has arrived and then ticks, without waiting. Long work in the calling thread calls this."""
        self._tasks.count_arrived()
        self.tick()

    def _progress_so_far(self) -> Progress:
        stats = Stats(seconds=self.seconds, measurements=self.made, planned=self.planned)
        return Progress(self.phase, self.seconds, stats, self.seed)


def within_task(control: _core.Control, seed: int | None = None, timeout: float | None = None) -> Options:
    """The options for a solver that a task calls. It has one thread, and ends when the task is stopped."""

    def poll(_: Progress) -> None:
        if control.stopped:
            raise _core.Stopped

    return Options(seed=seed, threads=1, timeout=timeout, progress=poll)
