"""Exactly uniform models, drawn from the graph of a count."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.result import Status
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._formula.energy import count_false
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Choice, Projection, checked_projection
from pyksat._solve.census import Census
from pyksat._solve.session import Session

if TYPE_CHECKING:
    from typing_extensions import Unpack

Rows = NDArray[np.bool_]
# Models are drawn and checked in batches of about this many values.
BATCH_VALUES = 100_000


def sample(
    formula: FormulaLike,
    models: int = 1,
    *,
    assume: Iterable[int] = (),
    project: Projection | None = None,
    **options: Unpack[Options],
) -> Rows:
    """Draws independent models, each with exactly the same chance. Column v - 1 of a row is the value of variable v.

    With a projection, each assignment of its variables that extends to a model has the same chance, and the other
    columns hold some such extension. `assume` and `project` are as in `count`. Without a model there are no rows.

    The models must be counted first. If that is out of reach, it raises `TimeoutError` after `timeout`, or
    `MemoryError` once the counter's graph has 2 GB.
    """
    run = Run("sample", options, counters=["nodes", "calls"])
    sampler = _Sampler(run, checked_projection(project), whole("models", models, 1))
    rows = run.report(formula, sampler.search, lambda _: sampler.drawn(), assume=assume)
    if run.executor.reason is not None:
        step = "drawn" if run.status is Status.SATISFIABLE else "counted, which exact samples need"
        raise TimeoutError(f"the time limit passed before the models were {step}")
    return rows


class _Sampler(Census):
    def __init__(self, run: Run, project: Choice | None, wanted: int) -> None:
        super().__init__(run, project, records=True)
        self._wanted, self._done = wanted, 0
        self._rows: Rows | None = None
        self._session: Session | None = None

    def drawn(self) -> Rows:
        return np.zeros((0, self.run.variables), np.bool_) if self._rows is None else self._rows[: self._done]

    def search(self, problem: _core.Problem) -> None:
        run = self.run
        _core.room_for(min(self._wanted * run.variables, 1 << 62))
        super().search(problem)
        if run.status is not Status.SATISFIABLE:
            return
        self._rows = np.empty((self._wanted, run.variables), np.bool_)
        # Two streams, so that the first models do not depend on how many are wanted.
        seeds, coins = map(np.random.default_rng, np.random.SeedSequence(run.seed).spawn(2))
        columns, fixed = np.array(problem.names(), int) - 1, np.array(run.root.fixed(), int)
        while self._done < self._wanted:
            run.executor.tick()
            rows = self._rows[self._done :][: max(BATCH_VALUES // max(run.variables, 1), 1)]
            rows[:] = coins.random(rows.shape) < 0.5
            rows[:, np.abs(fixed) - 1] = fixed > 0
            rows[:, columns] = self._draw(problem, seeds.integers(2**64, size=len(rows), dtype=np.uint64).tolist())
            assert not any(count_false(run.executor, run.cnf, rows[:, : run.cnf.variables])), "a model failed its check"
            self._done += len(rows)

    def _draw(self, problem: _core.Problem, seeds: list[int]) -> Rows:
        """A model of the problem for each seed."""
        executor, n = self.run.executor, problem.variables
        if (equations := self.equations) is not None:
            solutions = executor.call(lambda _: [equations.solution(seed, 0) for seed in seeds], n * len(seeds))
            return np.array([_values(solution, n) for solution in solutions])
        values = executor.call(lambda control: self.recording.draw(control, seeds), n * len(seeds))
        rows = np.frombuffer(values, np.bool_).reshape(len(seeds), n)
        recorded = np.flatnonzero(_values(self.recording.recorded(), n))
        if len(recorded) == n:
            return rows
        cubes = np.where(rows[:, recorded], 1, -1) * (recorded + 1)
        return np.array([self._extended(problem, cube.tolist()) for cube in cubes])

    def _extended(self, problem: _core.Problem, cube: list[int]) -> Rows:
        """Finds values for the hidden variables and the dropped gates. On one thread, a seed repeats them."""
        if self._session is None:
            self._session = Session(simplifies=False)
            self._session.formula.add_formula(problem.to_cnf())
        self.run.executor.tick()
        model = self._session.ask(self.run.executor, Options(seed=self.run.seed, threads=1), cube).model
        assert model is not None, "a drawn assignment has no model"
        return _values(model, problem.variables)


def _values(bits: bytes, n: int) -> Rows:
    return np.unpackbits(np.frombuffer(bits.ljust(n // 8 + 1, b"\0"), np.uint8), count=n, bitorder="little").view(
        np.bool_
    )
