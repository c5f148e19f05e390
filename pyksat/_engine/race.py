"""The driver of the searches that go on where their last task ended. It shares the pool among them.

Tasks are sized in work, not time, and one thread runs one task at a time. So one thread always gives the same run.
"""

from __future__ import annotations

import abc
import functools
from collections.abc import Callable, Iterator, Sequence

from pyksat._base.supervisor import Supervisor
from pyksat._engine.pool import Pool

WORK_A_SECOND = 1e9
# Takes the work that a task did, and the models that it found.
Report = Callable[[int, Sequence[bytes]], None]


class Runner(abc.ABC):
    """One search in a race."""

    name: str
    # The work that it has done.
    work = 0
    # Whether it has shown that there are no more models.
    exhausted = False

    @abc.abstractmethod
    def ready(self, pool: Pool) -> bool:
        """Whether it has a task to start."""

    @abc.abstractmethod
    def start(self, pool: Pool, work: int, report: Report) -> None:
        """Submits a task of about this much work, and calls `report` when that is done."""

    def share(self) -> float:
        """Its claim on the pool, beside the others'."""
        return 1.0


def window(pool: Pool) -> int:
    """The tasks to keep in flight. Several threads get a second task each, so that none waits for the driver."""
    return 2 * pool.size if pool.size > 1 else 1


class Race:
    """Yields each model with its finder, and ends when a runner is exhausted."""

    def __init__(self, supervisor: Supervisor, pool: Pool, runners: Sequence[Runner]) -> None:
        self._supervisor, self._pool, self._runners = supervisor, pool, runners
        # Work divided by share. A task is charged its budget when it starts, and its true work when it ends.
        self._charged = dict.fromkeys(runners, 0.0)
        self._in_flight = 0
        self._found: list[tuple[Runner, bytes]] = []

    def __iter__(self) -> Iterator[tuple[Runner, bytes]]:
        while not any(runner.exhausted for runner in self._runners):
            self._start_tasks()
            self._supervisor.wait()
            yield from self._found
            self._found.clear()

    def _start_tasks(self) -> None:
        pool, runners = self._pool, self._runners
        shortest, longest = (WORK_A_SECOND * seconds for seconds in pool.task_seconds)
        while self._in_flight < window(pool) and (ready := [runner for runner in runners if runner.ready(pool)]):
            runner = min(ready, key=self._charged.__getitem__)
            budget = int(min(max(sum(runner.work for runner in runners) / (16 * pool.size), shortest), longest))
            share = runner.share()
            self._charged[runner] += budget / share
            self._in_flight += 1
            runner.start(pool, budget, functools.partial(self._finish, runner, budget, share))

    def _finish(self, runner: Runner, budget: int, share: float, work: int, models: Sequence[bytes]) -> None:
        self._in_flight -= 1
        runner.work += work
        self._charged[runner] += (work - budget) / share
        self._found += [(runner, model) for model in models]
