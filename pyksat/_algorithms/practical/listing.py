"""What the solvers that list models share: the classes that need no search, the projection, and the count."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable

from pyksat import _core
from pyksat._algorithms.practical.cores import narrow_core
from pyksat._base.checks import whole
from pyksat._base.files import Writable
from pyksat._base.result import Result, Status
from pyksat._engine.run import Job
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Projection, as_bytes, checked_projection, projected_variables

OnModel = Callable[[Result], object]
# The bytes in which to remember models that need not be remembered for a projection.
MEMORY = 10**8


class Listing:
    """`wanted` is the number of models to list, or 0 for all."""

    def __init__(self, job: Job, models: int, project: Projection | None, on_model: OnModel | None) -> None:
        self.wanted = whole("models", models, 0)
        self.count = 0
        # Unless one model is wanted: the problem's variables on which models must differ, as bits.
        self.listed: bytes | None = None
        self._job, self._on_model = job, on_model
        self._project = checked_projection(project)
        # The listed variables that are in no clause of the problem.
        self._free: list[int] = []
        self._seen: set[int] = set()
        self._mask, self._is_partial = 0, False
        # It sets the budget for a core, which is narrowed only once the search has let go of its threads and memory.
        self._refutation_work = 0

    def solve(
        self,
        formula: FormulaLike,
        search: Callable[[_core.Problem], None],
        assume: Iterable[int],
        proof: Writable | None,
    ) -> Result:
        def run(problem: _core.Problem) -> None:
            if self.wanted != 1 or self._project is not None:
                self._choose_variables(problem)
            if not self._tractable(problem):
                search(problem)
            if job.assumed and job.status is Status.UNSATISFIABLE and job.core is None:
                narrow_core(job, self._refutation_work)

        job = self._job
        if self.wanted != 1:
            job.stats.models, job.stats.all_models = 0, False
        result = job.solve(formula, run, proof=proof, assume=assume)
        if self.wanted != 1 and result.status is Status.UNSATISFIABLE:
            result.stats.all_models = True
        return result

    def is_new(self, model: bytes, remember: bool = False) -> bool:
        """Under a projection every model is remembered, since even the tree may repeat one."""
        key = int.from_bytes(model, "little") & self._mask
        is_new = key not in self._seen
        if remember or self._is_partial:
            self._seen.add(key)
        return is_new

    @property
    def memory_is_full(self) -> bool:
        return not self._is_partial and len(self._seen) * (len(self.listed or b"") + 100) >= MEMORY

    def take(self, model: bytes, by: str) -> bool:
        """Reports `model` with each assignment of the listed variables in no clause. True when there are enough."""
        job = self._job
        for values in range(1 << len(self._free)):
            job.found(model, by, [self._free[at] for at in range(values.bit_length()) if values >> at & 1])
            self.count += 1
            if self.wanted != 1:
                job.stats.models = self.count
            if self._on_model is not None:
                self._on_model(job.result())
            if self.count == self.wanted:
                return True
            job.supervisor.tick()
        return False

    def end(self, by: str, work: int) -> None:
        """There are no more models, as `by` has shown with this work."""
        if self.count:
            self._job.stats.all_models = True
        else:
            self._job.refuted(by)
            self._refutation_work = work

    def _choose_variables(self, problem: _core.Problem) -> None:
        job, cnf = self._job, self._job.cnf
        listed, free = job.root.split(as_bytes(projected_variables(self._project, job.formula, job.assumed)))
        if self._project is None and cnf.shown is None and (unused := cnf.unused):
            warnings.warn(
                f"{unused} of the {cnf.variables} variables are in no clause, so models may differ in those alone; "
                "--project used leaves them out",
                stacklevel=2,
            )
        if self.wanted != 1:
            self.listed, self._free, self._mask = listed, free, int.from_bytes(listed, "little")
            self._is_partial = self._mask.bit_count() < problem.variables

    def _tractable(self, problem: _core.Problem) -> bool:
        """True if the problem is a 2-CNF or a Horn formula, and that settles the run."""
        job = self._job
        answer = job.supervisor.call_linear(lambda control: _core.decide_tractable(control, problem), problem.literals)
        if answer.lemma is not None:
            job.prove(answer.lemma)
            job.refuted("2-sat")
            return True
        if answer.model is None or self.wanted != 1:
            return False
        return self.take(answer.model, "2-sat" if problem.width <= 2 else "horn")
