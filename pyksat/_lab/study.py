"""The executor of an experiment that makes many small measurements. They count in a fixed order."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable

from pyksat import _core
from pyksat._base.figures import Stats
from pyksat._base.progress import Progress
from pyksat._engine.executor import Executor, Options, Report
from pyksat._engine.kernel import Kernel, Outcome, Request
from pyksat._engine.paced import PacedTasks
from pyksat._engine.pool import Pool


class Enough(Exception):
    """Ends a study that needs no more measurements."""


class Study(Executor):
    def __init__(self, name: str, options: Options) -> None:
        super().__init__(name, options, self._progress_so_far)
        # For the progress: the measurements that were made, and those that are planned in all.
        self.made = self.planned = 0
        self.tasks = PacedTasks(self)

    def conduct(self, plan: Callable[[], object], report: Callable[[], Report]) -> Report:
        """As `execute`. `plan` asks for the measurements, and `report` is called once they have all been counted."""

        def work() -> None:
            self.phase = "measuring"
            self.connect()
            with contextlib.suppress(Enough):
                plan()
                self.tasks.finish()

        return self.execute(work, report)

    @functools.cached_property
    def plain_pool(self) -> Pool:
        """The pool for tasks that bring or draw their own formulas."""
        return self.pool(_core.Problem(b"", b"", b""))

    def measure_one(
        self, kernel: Kernel[Request, Outcome], request: Request, count: Callable[[Outcome], object]
    ) -> None:
        """Plans one measurement as a task of its own, in the plain pool."""
        self.tasks.plan_units(self.plain_pool, kernel, lambda _: request, 1, count)

    def keep_up(self) -> None:
        """Counts what has arrived and then ticks, without waiting. Long work in the calling thread calls this."""
        self.tasks.count_arrived()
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
