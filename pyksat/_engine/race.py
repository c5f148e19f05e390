"""The driver of the searches that go on where their last task ended. It shares the pool among them.

Tasks are sized in work, not time, and one thread runs one task at a time. So one thread always gives the same run.
"""

from __future__ import annotations

import abc
import functools
from collections.abc import Callable, Iterator, Mapping, Sequence

from pyksat._base.supervisor import Supervisor
from pyksat._engine.pool import Pool

WORK_A_SECOND = 10**9
# Takes the work that a task did, and the models that it found.
Report = Callable[[int, Sequence[bytes]], None]


class Runner(abc.ABC):
    """One search in a race."""

    name: str
    # The work that it has done, and the models that it has given.
    work = found = 0
    # About the least work of its first task. It starts only once its share is worth that much.
    first_work = 0
    # Whether it has shown that there are no more models.
    exhausted = False
    # Whether it is to start no more tasks, and its results are of no more use.
    retired = False
    # Whether one task of it keeps every thread busy.
    exclusive = False

    @abc.abstractmethod
    def ready(self, pool: Pool) -> bool:
        """Whether it has a task to start."""

    @abc.abstractmethod
    def start(self, pool: Pool, work: int, report: Report) -> None:
        """Submits a task of about this much work, and calls `report` when that is done."""


def window(pool: Pool) -> int:
    """The tasks to keep in flight. Several threads get a second task each, so that none waits for the driver."""
    return 2 * pool.size if pool.size > 1 else 1


class Race:
    """Yields each model with its finder, and ends when a runner is exhausted.

    `shares` gives each runner's present claim on the work, beside the others'.
    """

    winner: Runner

    def __init__(self, supervisor: Supervisor, pool: Pool, shares: Callable[[], Mapping[Runner, float]]) -> None:
        self._supervisor, self._pool, self._shares = supervisor, pool, shares
        # Work divided by share. A task is charged its budget when it starts, and its true work when it ends.
        self._charged = dict.fromkeys(shares(), 0.0)
        self._running: list[Runner] = []
        self._found: list[tuple[Runner, bytes]] = []

    def __iter__(self) -> Iterator[tuple[Runner, bytes]]:
        while True:
            self._start_tasks()
            self._supervisor.wait()
            yield from self._found
            self._found.clear()
            for runner in self._charged:
                if runner.exhausted and not runner.retired:
                    self.winner = runner
                    return

    def _start_tasks(self) -> None:
        pool, shares = self._pool, self._shares()
        shortest, longest = (WORK_A_SECOND * seconds for seconds in pool.task_seconds)
        usual = min(sum(runner.work for runner in shares) / (16 * pool.size), longest) / max(shares.values())
        # A runner with a small share gets short tasks, or it would wait long for its first.
        budgets = {runner: int(max(usual * share, shortest)) for runner, share in shares.items()}
        while (runner := self._next_runner(shares, budgets)) is not None:
            budget = budgets[runner]
            self._charged[runner] += budget / shares[runner]
            self._running.append(runner)
            runner.start(pool, budget, functools.partial(self._finish, runner, budget, shares[runner]))

    def _next_runner(self, shares: Mapping[Runner, float], budgets: Mapping[Runner, int]) -> Runner | None:
        """The runner whose next task would end first, if all ran at once at the speeds of their shares."""

        def end(runner: Runner) -> float:
            work = max(budgets[runner], 0 if runner.work else runner.first_work)
            return self._charged[runner] + work / shares[runner]

        if len(self._running) >= window(self._pool) or any(runner.exclusive for runner in self._running):
            return None
        queue = sorted((runner for runner in shares if not runner.retired), key=end)
        # A task that would only wait for a thread may not jump the queue.
        allowed = queue if len(self._running) < self._pool.size else queue[:1]
        return next((runner for runner in allowed if runner.ready(self._pool)), None)

    def _finish(self, runner: Runner, budget: int, share: float, work: int, models: Sequence[bytes]) -> None:
        self._running.remove(runner)
        runner.work += work
        runner.found += len(models)
        self._charged[runner] += (work - budget) / share
        self._found += [(runner, model) for model in models]
