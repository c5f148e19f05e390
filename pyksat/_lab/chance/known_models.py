"""The models that a calculation sums over. Each has one bit for each variable of the problem."""

from __future__ import annotations

from collections.abc import Iterable

from pyksat import _core
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._formula.projection import as_bytes, as_set
from pyksat._solve.solve import solve


def on_problem(problem: _core.Problem, models: Iterable[list[int]]) -> list[bytes]:
    """Takes the literals of the input's models. Those that differ only outside the problem become one."""
    places = {name: place for place, name in enumerate(problem.names(), 1)}
    return list(dict.fromkeys(as_bytes(as_set(places[lit] for lit in model if lit in places)) for model in models))


def list_models(run: Run, problem: _core.Problem, most: int, seconds: float | None = None) -> tuple[list[bytes], bool]:
    """Up to `most` models that `solve` finds in this time, and whether there are no others."""
    found: list[Result] = []
    options = _options(run) | Options(timeout=seconds)
    result = solve(run.formula, models=most + 1, project=problem.names(), on_model=found.append, **options)
    run.executor.tick()
    return on_problem(problem, (own.model or [] for own in found[:most])), result.stats.all_models


def first_model(run: Run, problem: _core.Problem) -> list[bytes]:
    """One model, however long that takes, or none if there is none."""
    model = solve(run.formula, **_options(run)).model
    run.executor.tick()
    return [] if model is None else on_problem(problem, [model])


def _options(run: Run) -> Options:
    """With one thread, a seed repeats which models are found."""
    return run.executor.inner_options() | Options(threads=1, client=None)
