"""Checks models against a formula."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from pyksat import _core
from pyksat._base import sources
from pyksat._base.errors import SolutionError
from pyksat._base.formula import FormulaLike, load
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor

Model = Iterable[int] | Mapping[int, bool]


def verify(
    formula: FormulaLike,
    solution: sources.Readable | bytes | Model | Iterable[Model] | Result,
    *,
    relaxed: bool = False,
) -> int:
    """Checks one model or several, and returns their number.

    A model is a list of literals or a mapping from variables to values. A solver's output, as text or as pyksat's JSON,
    is given as a path, an open file or bytes.
    Raises `SolutionError`, saying why, unless there is a model and every model satisfies every clause.
    """
    source = solution if isinstance(solution, bytes) or sources.is_readable(solution) else None
    with Supervisor() as supervisor:
        cnf = load(supervisor, formula, relaxed)
        try:
            text = _as_text(solution) if source is None else _read(supervisor, source)  # type: ignore[arg-type]
            return supervisor.call(lambda control: _core.check_solution(control, cnf, text), len(text) + cnf.literals)
        except _core.InputError as error:
            raise SolutionError(sources.located(source or b"", error)) from None  # type: ignore[arg-type]


def _read(supervisor: Supervisor, source: sources.Readable | bytes) -> bytes:
    text = sources.read(supervisor, source, _core.read_text)
    if not re.match(rb"\s*[{\[]", text):
        return text
    import json

    try:
        value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise _core.InputError(f"this is not one JSON value ({error}); the output may be cut short") from None
    if isinstance(value, dict):
        value = value.get("models") or value.get("model")
    return _as_text(value)


def _as_text(solution: object) -> bytes:
    """In MiniSat's format."""
    if isinstance(solution, Result):
        solution = solution.model
    if solution is None:
        raise _core.InputError("there is no model to check")
    models = [solution]
    if isinstance(solution, Iterable) and not isinstance(solution, Mapping):
        items = list(solution)
        models = items if items and all(isinstance(item, Iterable) for item in items) else [items]
    lists = (_core.literals(model, zeros=True) for model in models)
    lines = (" ".join(map(str, literals if literals[-1:] == [0] else [*literals, 0])) for literals in lists)
    return f"SAT {' '.join(lines)}".encode()
