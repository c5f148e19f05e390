"""Runners: searches that go on where their last task ended, so that several can take turns in a race."""

from __future__ import annotations

import abc
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from pyksat._engine.kernel import Kernel, Outcome, Request
from pyksat._engine.pool import Pool


class Gain(NamedTuple):
    """What a task did."""

    work: int
    models: Sequence[bytes] = ()


class Turn(Protocol):
    """Permission to run one task. `absorb` gets its outcome in the calling thread, unless memory ran out."""

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, absorb: Callable[[Outcome], Gain]) -> None:
        """Runs a pure task in the pool."""

    def step(self, step: Callable[[], Outcome], absorb: Callable[[Outcome], Gain]) -> None:
        """Runs a task that changes some state, in this process."""


class Runner(abc.ABC):
    """A search in a race. Its tasks depend on its own past alone, so on one thread no rival changes its course."""

    name: str
    # The work that it has done, the models that it has given, and its tasks in flight.
    work = found = running = 0
    # The time of its finished tasks. Only the statistics use it.
    seconds = 0.0
    # The work of setting it up, which its first task does too.
    setup = 0
    # Whether it has shown that there are no more models.
    exhausted = False
    # Whether it is to start no more tasks, and its results are of no more use.
    retired = False
    # Whether its tasks are steps, which never go to a cluster.
    local = False
    # Whether one task of it keeps every thread busy.
    exclusive = False

    @abc.abstractmethod
    def ready(self, pool: Pool) -> bool:
        """Whether it has a task to start."""

    @abc.abstractmethod
    def budget(self, pool: Pool) -> int:
        """The work of its next task."""

    @abc.abstractmethod
    def start(self, pool: Pool, turn: Turn) -> None:
        """Gives its next task to `turn`."""

    def retire(self) -> None:
        """Takes it out of the race. A search that holds memory or a thread lets that go here."""
        self.retired = True


def window(pool: Pool) -> int:
    """The tasks to keep in flight. Several threads get a second task each, so that none waits for the driver."""
    return 2 * pool.size if pool.size > 1 else 1
