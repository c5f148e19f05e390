"""The driver of the searches that go on where their last task ended. It shares the pool among them.

Tasks are sized in work, not time, and one thread runs one task at a time. So one thread always gives the same run.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from pyksat._engine.job import Job
from pyksat._engine.pool import Pool, Recipe
from pyksat._engine.tree import Outcome, Piece, Tree

WORK_A_SECOND = 1e9


class Runner:
    """One search in a race."""

    name: str
    recipe: Recipe
    # The work that it has done.
    work = 0
    # Whether it has shown that there are no more models.
    exhausted = False

    def ready(self, pool: Pool) -> bool:
        raise NotImplementedError

    def start(self, pool: Pool, work: int) -> tuple[Any, tuple[Any, ...]]:
        """A note for `finish`, and the arguments of the next task."""
        raise NotImplementedError

    def finish(self, note: Any, outcome: Outcome) -> list[bytes]:
        """The models that a task found."""
        raise NotImplementedError

    def share(self) -> float:
        """Its claim on the pool, beside the others'."""
        return 1.0


class Walkers(Runner):
    """One probSAT walker a thread. Between tasks a walker is just its assignment."""

    name = "probsat"

    def __init__(self, job: Job, cb: float, eps: float | None) -> None:
        self.recipe = ("Probsat", (cb, eps))
        self.retired = False
        self._seed = job.seed
        self._resting: list[bytes] = []
        self._walking = self._tasks = 0

    def ready(self, pool: Pool) -> bool:
        return self._walking < pool.size and not self.retired

    def start(self, pool: Pool, work: int) -> tuple[Any, tuple[Any, ...]]:
        self._walking += 1
        self._tasks += 1
        return None, (self._seed, self._tasks, self._resting.pop() if self._resting else None, work)

    def finish(self, note: Any, outcome: Outcome) -> list[bytes]:
        self._walking -= 1
        if outcome["solved"]:
            return [outcome["assignment"]]
        self._resting.append(outcome["assignment"])
        return []


class Lookahead(Runner):
    name = "lookahead"
    recipe = ("Lookahead", ())

    def __init__(self, job: Job, models: int) -> None:
        """`models` is how many are wanted, or 0 for all."""
        self._job, self._models = job, models
        self._tree = Tree(job)

    def ready(self, pool: Pool) -> bool:
        return bool(self._tree.waiting)

    def start(self, pool: Pool, work: int) -> tuple[Any, tuple[Any, ...]]:
        piece = self._tree.waiting.pop()
        request = self._tree.request(piece, work, _window(pool), min(self._models or 4096, 4096))
        return piece, (request, self._models != 1)

    def finish(self, note: Piece, outcome: Outcome) -> list[bytes]:
        self._tree.absorb(note, outcome)
        self.exhausted = not self._tree.open
        return list(outcome["models"])

    def share(self) -> float:
        """A tree that will end soon gets most of the time, and a hopeless one little."""
        explored = self._job.stats.explored
        return 4.0 if explored > 1e-2 else 1.0 if explored > 1e-4 or self.work < WORK_A_SECOND / 100 else 1 / 8


def race(job: Job, pool: Pool, runners: Sequence[Runner]) -> Iterator[tuple[Runner, bytes]]:
    """Yields each model with its finder, and ends when a runner is exhausted."""
    # Work divided by share. A task is charged its budget when it starts, and its true work when it ends.
    charged = dict.fromkeys(runners, 0.0)
    shortest, longest = (WORK_A_SECOND * seconds for seconds in pool.task_seconds)
    in_flight = 0
    while not any(runner.exhausted for runner in runners):
        while in_flight < _window(pool) and (ready := [runner for runner in runners if runner.ready(pool)]):
            runner = min(ready, key=charged.__getitem__)
            budget = int(min(max(sum(runner.work for runner in runners) / (16 * pool.size), shortest), longest))
            charged[runner] += budget / runner.share()
            note, arguments = runner.start(pool, budget)
            pool.submit((runner, note, budget, runner.share()), runner.recipe, arguments)
            in_flight += 1
        (runner, note, budget, share), (outcome, _) = job.watch.receive()
        in_flight -= 1
        runner.work += outcome["work"]
        charged[runner] += (outcome["work"] - budget) / share
        job.count(outcome)
        for model in runner.finish(note, outcome):
            yield runner, model


def _window(pool: Pool) -> int:
    """Several threads get a second task each, so that none waits for the driver."""
    return 2 * pool.size if pool.size > 1 else 1
