"""What the local searches have in common."""

from __future__ import annotations

import functools
import itertools
from typing import Generic, TypeVar

from pyksat import _core
from pyksat._engine.kernel import Kernel
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.run import Job
from pyksat._engine.runner import WORK_A_SECOND, Runner, usual_budget

State = TypeVar("State")


class Walks(Runner, Generic[State]):
    """One local search a thread. They share nothing, and between tasks each is just its state."""

    def __init__(self, job: Job, problem: _core.Problem, first_work: int, later_work: int) -> None:
        """A task has a fixed cost, so its least work starts at `first_work` and doubles up to `later_work`."""
        self._job, self._problem = job, problem
        self._first_work, self._later_work = first_work, later_work
        # The fewest false clauses that a search has been seen with, and whether the last task, if any, halved that.
        self.fewest, self.is_descending = problem.clauses, True
        # Whether that task lowered it at all.
        self.still_gains = True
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
        self.is_descending, self.still_gains = 2 * fewest < self.fewest, fewest < self.fewest
        if self.still_gains:
            self.fewest, self._work_to_fewest = fewest, self.work


def walk_in_order(job: Job, problem: _core.Problem, kernel: Kernel[_core.Stretch, _core.StretchEnd]) -> None:
    """One walk a thread, until a model. Their stretches count in turn, so a seed repeats on as many threads."""
    pool, tasks, streams = job.pool(problem), OrderedTasks(job.supervisor), itertools.count()
    # Each stretch begins with a pass over the formula.
    least = max(200 * problem.literals, int(WORK_A_SECOND * pool.task_seconds[0]))

    def plan(start: bytes | None, work_so_far: int) -> None:
        work = OrderedTasks.budget(work_so_far, least)
        stretch = _core.Stretch(seed=job.seed, stream=next(streams), start=start, work=work)
        tasks.plan(pool, kernel, stretch, functools.partial(count, work_so_far))

    def count(work_before: int, end: _core.StretchEnd) -> None:
        job.stats.flips += end.flips
        if end.solved:
            job.found(end.assignment, job.algorithm)
        else:
            plan(end.assignment, work_before + end.work)

    while not job.decided:
        while len(tasks) < pool.size:
            plan(None, 0)
        tasks.count_next()
