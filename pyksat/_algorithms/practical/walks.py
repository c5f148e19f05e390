"""What the local searches have in common."""

from __future__ import annotations

import abc
import functools
import itertools
from collections.abc import Callable
from typing import Generic, TypeVar

from pyksat import _core
from pyksat._algorithms.algorithm import Runs
from pyksat._algorithms.drawing import Drawing
from pyksat._base.checks import MAX_COUNT, refuse_given, whole
from pyksat._base.result import Result
from pyksat._engine import sizes
from pyksat._engine.executor import Options
from pyksat._engine.kernel import Done
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.pool import Pool
from pyksat._engine.run import Goal, Run
from pyksat._engine.runner import Runner
from pyksat._engine.sizes import WORK_A_SECOND
from pyksat._formula.formula import FormulaLike

State = TypeVar("State")


class Walks(Runner, Generic[State]):
    """A runner with one local search for each thread. They share nothing, and between tasks each is just its state."""

    def __init__(self, run: Run, problem: _core.Problem, first_work: int, later_work: int) -> None:
        """A task has a fixed cost, so its least work starts at `first_work` and doubles up to `later_work`."""
        self._run, self._problem = run, problem
        self._first_work, self._later_work = first_work, later_work
        # The fewest false clauses that a search has been seen with, and whether the last task, if any, lowered that.
        self.fewest, self.still_gains = problem.clauses, True
        self._resting: list[State] = []
        self._tasks = 0

    def ready(self, pool: Pool) -> bool:
        return self.running < pool.size

    def budget(self, pool: Pool) -> int:
        return max(sizes.budget(pool, self.work), min(self._first_work + self.work, self._later_work))

    def _next_task(self) -> tuple[int, State | None]:
        """The number of the next task's random stream, and the state that it goes on from, if one is resting."""
        self._tasks += 1
        return self._tasks, self._resting.pop() if self._resting else None

    def _note_fewest(self, fewest: int) -> None:
        self.fewest, self.still_gains = min(fewest, self.fewest), fewest < self.fewest


OnImprovement = Callable[[int], object]
BEST = "Look for the fewest false clauses, print an o line for each improvement, and end with the best assignment."


class LocalSearch(Drawing):
    """A search that flips variables to mend false clauses. A subclass declares the options `start` and `best`."""

    counters = ("flips",)
    best: bool

    def walk(
        self, formula: FormulaLike, options: Options, flips: int | None, on_improvement: OnImprovement | None
    ) -> Result:
        """One run on `formula`. This is the body of the algorithm's public function."""
        if not self.best:
            refuse_given("needs best=True", on_improvement=on_improvement)
        run = self.new_run(options)
        run.goal = Goal(flips=None if flips is None else whole("flips", flips, 0))
        run.minimizes, run.on_improvement = self.best, on_improvement
        return run.solve(formula, functools.partial(self.begin, run))

    def energy_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem:
        """What runs search that measure false clauses, even if the formula is refuted. It has no empty clause."""
        return self.with_draws(_core.as_given(control, cnf).problem, cnf.variables)


class SingleWalk(LocalSearch):
    """A walk that flips one variable of a random false clause in each step. A subclass gives the rule for that."""

    @abc.abstractmethod
    def kernel(self, problem: _core.Problem) -> _core.Probsat | _core.Walksat | _core.Fms: ...

    def search(self, run: Run, problem: _core.Problem) -> None:
        """Runs one walk on each thread. Their stretches count in turn, so a seed repeats on as many threads."""
        pool, tasks, streams = run.pool(problem), OrderedTasks(run.executor), itertools.count()
        kernel, budget = self.kernel(problem), run.goal.flips
        # Each stretch begins with a pass over the formula.
        least = max(200 * problem.literals, int(WORK_A_SECOND * pool.task_seconds[0]))

        def plan(start: bytes | None, work_so_far: int) -> None:
            work = sizes.fixed_budget(work_so_far, least)
            stretch = _core.Stretch(seed=run.seed, stream=next(streams), start=start, work=work)
            if budget is None and not run.minimizes:
                return tasks.plan(pool, kernel, stretch, functools.partial(count, work_so_far))
            flips, fewest = MAX_COUNT if budget is None else budget - run.stats.flips, run.stats.get("fewest_false")
            watched = _core.WatchedStretch(stretch=stretch, flips=flips, fewest=fewest or MAX_COUNT)
            tasks.plan(pool, _core.WatchedWalk(walk=kernel), watched, functools.partial(count_watched, work_so_far))

        def count(work_before: int, done: Done[_core.StretchEnd]) -> None:
            end = done.outcome
            run.stats.flips += end.flips
            if end.solved:
                run.found(end.assignment, self.name)
            else:
                plan(end.assignment, work_before + end.work)

        def count_watched(work_before: int, done: Done[_core.Watched]) -> None:
            end = done.outcome
            run.stats.flips += end.flips
            if end.best is not None:
                run.improved(end.best, end.improvements, self.name)
            if run.stats.flips == budget and not run.has_ended:
                run.give_up("flips")
            if not run.has_ended:
                plan(end.assignment, work_before + end.work)

        while not run.has_ended:
            # A budget is that of one walk.
            while len(tasks) < (pool.size if budget is None else 1):
                plan(None, 0)
            tasks.count_next()

    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        return _core.WalkRuns(walk=self.kernel(problem)).prepare(control, problem, simd)
