"""What the runners of the local searches have in common."""

from __future__ import annotations

from typing import Generic, TypeVar

from pyksat import _core
from pyksat._engine.job import Job
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.runner import Runner, usual_budget

State = TypeVar("State")


class Walks(Runner, Generic[State]):
    """One local search a thread. They share nothing, and between tasks each is just its state."""

    def __init__(self, job: Job, problem: _core.Problem, first_work: int, later_work: int) -> None:
        """A task has a fixed cost, so its least work starts at `first_work` and doubles up to `later_work`."""
        self._job, self._problem = job, problem
        self._first_work, self._later_work = first_work, later_work
        # The fewest false clauses that a search has been seen with, and whether the last task, if any, halved that.
        self.fewest, self.is_descending = problem.clauses, True
        # The work before the task that first reached the fewest.
        self._work_to_fewest = 0
        self._resting: list[State] = []
        self._tasks = 0

    @property
    def has_stalled(self) -> bool:
        """Whether the later half of its work has brought no fewer false clauses."""
        return self.work > 2 * self._work_to_fewest

    def ready(self, pool: Pool) -> bool:
        return self.running < pool.size

    def budget(self, pool: Pool) -> int:
        return max(usual_budget(pool, self.work), min(self._first_work + self.work, self._later_work))

    def run_alone(self) -> None:
        """Gives the job the first model."""
        _, model = next(iter(Race(self._job, self._problem, [self])))
        self._job.found(model, self.name)

    def _next_task(self) -> tuple[int, State | None]:
        """Its stream of random numbers, and the state that it goes on from."""
        self._tasks += 1
        return self._tasks, self._resting.pop() if self._resting else None

    def _note_fewest(self, fewest: int) -> None:
        self.is_descending = 2 * fewest < self.fewest
        if fewest < self.fewest:
            self.fewest, self._work_to_fewest = fewest, self.work
