"""What the solvers that list models share: the classes that need no search, and the count of the models."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.files import Path
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result, Status
from pyksat._engine.job import Job

OnModel = Callable[[Result], object]


class Listing:
    """`wanted` is the number of models to list, or 0 for all."""

    def __init__(self, job: Job, models: int, on_model: OnModel | None) -> None:
        self.wanted = whole("models", models, 0)
        self._job, self._on_model = job, on_model
        self._count = 0

    def solve(
        self, formula: FormulaLike, search: Callable[[_core.Problem], None], assume: Iterable[int], proof: Path | None
    ) -> Result:
        def run(problem: _core.Problem) -> None:
            if not self._tractable(problem):
                search(problem)

        job = self._job
        if self.wanted != 1:
            job.stats.models, job.stats.all_models = 0, False
        result = job.solve(formula, run, proof=proof, assume=assume)
        if self.wanted != 1 and result.status is Status.UNSATISFIABLE:
            result.stats.all_models = True
        return result

    def take(self, model: bytes, by: str) -> bool:
        """Reports `model` with each assignment of the variables that are in no clause. True when there are enough."""
        job = self._job
        for free_values in range(1 << min(job.root.free, 63)):
            job.found(model, by, free_values)
            self._count += 1
            if self.wanted != 1:
                job.stats.models = self._count
            if self._on_model is not None:
                self._on_model(job.result())
            if self._count == self.wanted:
                return True
            job.supervisor.tick()
        return False

    def end(self, by: str) -> None:
        """There are no more models."""
        if self._count:
            self._job.stats.all_models = True
        else:
            self._job.refuted(by)

    def _tractable(self, problem: _core.Problem) -> bool:
        """True if the problem is a 2-CNF or a Horn formula, and that settles the run."""
        job = self._job
        answer = job.supervisor.call(lambda: _core.decide_tractable(job.supervisor.control, problem))
        if answer.lemma is not None:
            job.prove(answer.lemma)
            job.refuted("2-sat")
            return True
        if answer.model is None or self.wanted != 1:
            return False
        return self.take(answer.model, "2-sat" if problem.width <= 2 else "horn")
