"""What the solvers that list models share: the classes that need no search, the projection, and the count."""

from __future__ import annotations

import abc
import functools
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm
from pyksat._algorithms.practical.cores import narrow_core
from pyksat._base.checks import whole
from pyksat._base.files import Writable
from pyksat._base.result import Result, Status
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Projection, as_bytes, checked_projection, projected_variables

OnModel = Callable[[Result], object]
# Models of the problem, each with the name of the part that found it.
Models = Generator[tuple[bytes, str], None, None]
# The bytes in which to remember models that need not be remembered for a projection.
MEMORY = 10**8


class Lister(Algorithm):
    """A complete algorithm that takes assumptions, and can go on from one model to the next."""

    is_complete = True

    @abc.abstractmethod
    def search_models(self, run: Run, listing: Listing, problem: _core.Problem) -> Models:
        """Yields models that differ on the listed variables. Once there are no more, it calls `listing.end`."""

    def search(self, run: Run, problem: _core.Problem) -> None:
        self._list(run, Listing(run, 1, None), None, problem)

    def list_models(
        self,
        formula: FormulaLike,
        options: Options,
        assume: Iterable[int],
        models: int,
        project: Projection | None,
        on_model: OnModel | None,
        proof: Writable | None,
    ) -> Result:
        """One run, with the keywords of `solve`. This is the body of the algorithm's public function."""
        run = self.new_run(options)
        listing = Listing(run, models, project)
        result = run.solve(formula, functools.partial(self._list, run, listing, on_model), proof=proof, assume=assume)
        if listing.wanted != 1 and result.status is Status.UNSATISFIABLE:
            result.stats.all_models = True
        return result

    def each_model(self, run: Run, listing: Listing, problem: _core.Problem) -> Generator[None, None, None]:
        """Gives the run one model after another, and pauses after each. Closing it ends the search."""
        listing.choose_variables(problem)
        found = listing.without_search(problem) or self.search_models(run, listing, problem)
        try:
            for model, by in found:
                for _ in listing.spread(model, by):
                    yield
                    if listing.count == listing.wanted:
                        return
                    run.executor.tick()
        finally:
            found.close()

    def _list(self, run: Run, listing: Listing, on_model: OnModel | None, problem: _core.Problem) -> None:
        models = self.each_model(run, listing, problem)
        try:
            for _ in models:
                if on_model is not None:
                    on_model(run.result())
        finally:
            models.close()
        if run.assumed and run.status is Status.UNSATISFIABLE and run.core is None:
            narrow_core(run, listing.refutation_work)


class Listing:
    """The models that a run has found. `wanted` is the number of models to list, or 0 for all."""

    def __init__(self, run: Run, models: int, project: Projection | None) -> None:
        self.wanted = whole("models", models, 0)
        self.count = 0
        # Unless one model is wanted: the problem's variables on which models must differ, as bits.
        self.listed: bytes | None = None
        self._run = run
        self._project = checked_projection(project)
        # The listed variables that are in no clause of the problem.
        self._free: list[int] = []
        self._seen: set[int] = set()
        self._mask, self._is_partial = 0, False
        # The work of a refutation. It sets the budget for narrowing the core, once the search has ended.
        self.refutation_work = 0
        if self.wanted != 1:
            run.stats.models, run.stats.all_models = 0, False

    def is_new(self, model: bytes, remember: bool = False) -> bool:
        """Whether `model` was not seen before. Under a projection all are remembered, since a tree may repeat one."""
        key = int.from_bytes(model, "little") & self._mask
        is_new = key not in self._seen
        if remember or self._is_partial:
            self._seen.add(key)
        return is_new

    @property
    def memory_is_full(self) -> bool:
        return not self._is_partial and len(self._seen) * (len(self.listed or b"") + 100) >= MEMORY

    def spread(self, model: bytes, by: str) -> Iterator[None]:
        """Gives the run `model` with each assignment of the listed variables in no clause, and pauses after each."""
        run, free = self._run, self._free
        for values in range(1 << len(free)):
            run.found(model, by, [free[at] for at in range(values.bit_length()) if values >> at & 1] if values else ())
            self.count += 1
            if self.wanted != 1:
                run.stats.models = self.count
            yield

    @property
    def is_projected(self) -> bool:
        """Whether some of the problem's variables are not listed."""
        return self._is_partial

    def these(self, models: Iterable[bytes], by: str) -> Models:
        """Yields models that are known to be all there are, or all that are wanted."""
        for model in models:
            yield model, by
        self.end(by, 0)

    def end(self, by: str, work: int) -> None:
        """Notes that there are no more models, as `by` has shown with this work."""
        if self.count:
            self._run.stats.all_models = True
        else:
            self._run.refuted(by)
            self.refutation_work = work

    def choose_variables(self, problem: _core.Problem) -> None:
        """Checks the projection against the formula, and finds the variables on which models must differ."""
        if self.wanted == 1 and self._project is None:
            return
        run, cnf = self._run, self._run.cnf
        listed, free = run.root.split(as_bytes(projected_variables(self._project, run.formula, run.assumed)))
        if self._project is None and cnf.shown is None and (unused := cnf.unused):
            warnings.warn(
                f"{unused} of the {cnf.variables} variables are in no clause, so models may differ in those alone; "
                "--project used leaves them out",
                stacklevel=2,
            )
        if self.wanted != 1:
            self.listed, self._free, self._mask = listed, free, int.from_bytes(listed, "little")
            self._is_partial = self._mask.bit_count() < problem.variables

    def without_search(self, problem: _core.Problem) -> Models | None:
        """The models, if the problem is a 2-CNF or a Horn formula and that settles the run."""
        run = self._run
        answer = run.executor.call_linear(lambda control: _core.decide_tractable(control, problem), problem.literals)
        if answer.lemma is not None:
            run.prove(answer.lemma)
            return self.these([], "2-sat")
        if answer.model is None or self.wanted != 1:
            return None
        return self.these([answer.model], "2-sat" if problem.width <= 2 else "horn")
