"""Many small measurements on threads or workers, which count in a fixed order."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic

from pyksat import _core
from pyksat._engine.kernel import Kernel, Outcome, Prepared, Request
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.pool import Pool
from pyksat._engine.run import Job

# The tasks to keep planned for each thread. Their times vary widely, and the others go on while the oldest runs.
AHEAD = 8
# The weight of the past in the estimate of a measurement's time.
MEMORY = 0.75


class Study:
    """A task holds several measurements. How many depends on their time, so no result may depend on that."""

    def __init__(self, job: Job) -> None:
        self._tasks = OrderedTasks(job.supervisor)
        # By kind of measurement, the recent tasks' measurements and seconds.
        self._recent: dict[object, tuple[float, float]] = {}

    def task_size(self, pool: Pool, kind: object, left: int) -> int:
        """The measurements for the next task, of which `left` are still to be planned."""
        measurements, seconds = self._recent.get(kind, (0.0, 0.0))
        in_time = pool.task_seconds[1] * measurements / max(seconds, 1e-9)
        return max(int(min(in_time, 2 * measurements, left)), 1)

    def plan(
        self,
        pool: Pool,
        kind: object,
        kernel: Kernel[Request, list[Outcome]],
        request: Request,
        count: Callable[[list[Outcome], float], object],
    ) -> None:
        """`count` gets the measurements and their seconds of CPU time. Earlier tasks may be counted in this call."""

        def arrive(done: _Times[list[Outcome]]) -> None:
            measurements, seconds = self._recent.get(kind, (0.0, 0.0))
            self._recent[kind] = MEMORY * measurements + len(done.outcome), MEMORY * seconds + done.seconds
            count(done.outcome, done.cpu_seconds)

        self._tasks.plan(pool, _Timed(kernel), request, arrive)
        while len(self._tasks) >= AHEAD * pool.size:
            self._tasks.count_next()

    def finish(self) -> None:
        while self._tasks:
            self._tasks.count_next()


@dataclass
class _Times(Generic[Outcome]):
    outcome: Outcome
    # Of its own thread, which leaves out any wait for a core or for the interpreter.
    cpu_seconds: float
    seconds: float


@dataclass(frozen=True)
class _Timed(Generic[Request, Outcome]):
    kernel: Kernel[Request, Outcome]

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> Prepared[Request, _Times[Outcome]]:
        return _Stopwatch(self.kernel.prepare(control, problem, simd))


@dataclass
class _Stopwatch(Generic[Request, Outcome]):
    prepared: Prepared[Request, Outcome]

    def run(self, control: _core.Control, request: Request) -> _Times[Outcome]:
        cpu_clock = _cpu_clock()
        cpu, clock = cpu_clock(), time.perf_counter()
        outcome = self.prepared.run(control, request)
        return _Times(outcome, cpu_clock() - cpu, time.perf_counter() - clock)


def _cpu_clock() -> Callable[[], float]:
    """The thread's own clock, unless it stands still between readings. That of Windows ticks every 15.6 ms."""
    return time.thread_time if len({time.thread_time() for _ in range(32)}) > 2 else time.perf_counter
