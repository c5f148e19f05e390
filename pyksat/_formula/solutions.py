"""The forms in which assignments are given. Each becomes a text that the native reader of solutions takes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TypeGuard, cast

from pyksat import _core
from pyksat._base import sources
from pyksat._base.errors import SolutionError
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor

Model = Iterable[int] | Iterable[str] | Mapping[int, bool]
Solution = sources.Readable | bytes | Model | Iterable[Model] | Result
# By its text, each item that may be the value of a variable.
VALUES = {"0": False, "1": True, "0.0": False, "1.0": True, "False": False, "True": True}
# The lists of 0s and 1s that are ordinary models as literals, too.
ALSO_LITERALS: tuple[list[str], ...] = ([], ["0"], ["1"], ["1", "0"])


def checked_text(supervisor: Supervisor, cnf: _core.Cnf, solution: Solution) -> tuple[bytes, int]:
    """The models as text, and their number. Raises `SolutionError` unless each satisfies every clause."""
    source = (
        cast("sources.Readable", solution) if isinstance(solution, bytes) or sources.is_readable(solution) else None
    )
    try:
        given = solution if source is None else _read(supervisor, source, cnf.variables)
        text = given if isinstance(given, bytes) else _as_text(given, cnf.variables)
        return text, supervisor.call(lambda control: _core.check_solution(control, cnf, text), len(text) + cnf.literals)
    except _core.InputError as error:
        raise SolutionError(sources.located(source or b"", error)) from None


def checked_models(supervisor: Supervisor, cnf: _core.Cnf, solution: Solution) -> list[list[int]]:
    """The literals of each model, after the same check."""
    text, _ = checked_text(supervisor, cnf, solution)
    return supervisor.call(lambda control: _core.read_assignments(control, text, cnf.variables), len(text))


def is_model(control: _core.Control, cnf: _core.Cnf, candidate: object) -> bool:
    """For what a function has returned. None is no model, and anything else that is none raises `SolutionError`."""
    if candidate is None or (isinstance(candidate, Result) and not candidate):
        return False
    try:
        return _core.check_solution(control, cnf, _as_text(candidate, cnf.variables)) > 0
    except _core.InputError as error:
        raise SolutionError(str(error)) from None


def _read(supervisor: Supervisor, source: sources.Readable | bytes, variables: int) -> object:
    """The text of a solver's output, or the models that JSON or bare 0s and 1s give."""
    text = sources.read(supervisor, source, _core.read_text)
    if re.fullmatch(rb"[01\s]+", text) and set(words := text.split()) <= {b"0", b"1"}:
        rows = [text] if len(words) == variables else text.splitlines()
        return [row.decode().split() for row in rows if row.strip()] or text
    if not re.match(rb"\s*[{\[]", text):
        return text
    import json

    try:
        value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise _core.InputError(f"this is not one JSON value ({error}); the output may be cut short") from None
    return value.get("models") or value.get("model") if isinstance(value, dict) else value


def _as_text(solution: object, variables: int) -> bytes:
    """In MiniSat's format."""
    if isinstance(solution, Result):
        solution = solution.model
    if solution is None:
        raise _core.InputError("there is no model to check")
    models = [solution]
    if _is_list(solution):
        items = list(solution)
        models = items if items and all(_is_list(item) or isinstance(item, Mapping) for item in items) else [items]
    return f"SAT {' '.join(_model_text(model, variables) for model in models)}".encode(errors="replace")


def _is_list(value: object) -> TypeGuard[Iterable[object]]:
    return (
        isinstance(value, Iterable) and not isinstance(value, Mapping | str | bytes) and getattr(value, "ndim", 1) > 0
    )


def _model_text(model: object, variables: int) -> str:
    """Words that are no literals, such as a "v" or a whole line, are left to the reader of solutions."""
    items = model if _is_list(model) else _core.literals(model)
    words = [item.decode(errors="replace") if isinstance(item, bytes) else str(item) for item in items]
    if all(word in VALUES for word in words):
        words = _literals_of_values(words, variables)
    # Readers of text tables give floats.
    text = " ".join(word.removesuffix(".0") for word in words)
    return text if text.rsplit(maxsplit=1)[-1:] == ["0"] else f"{text} 0"


def _literals_of_values(words: list[str], variables: int) -> list[str]:
    if len(words) == variables:
        return [str(variable if VALUES[word] else -variable) for variable, word in enumerate(words, 1)]
    if words in ALSO_LITERALS:
        return words
    raise _core.InputError(
        f"these are {len(words)} truth values (0s and 1s), but the formula has {variables} variables; "
        "give one value for each variable, or literals"
    )
