"""The number of clauses that assignments leave false."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from pyksat import _core
from pyksat._base.errors import OptionError
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import FormulaLike, load
from pyksat._formula.values import option_literals

LANES = 64


@overload
def false_clauses(formula: FormulaLike, assignments: NDArray[Any], *, relaxed: bool = False) -> Any: ...
@overload
def false_clauses(formula: FormulaLike, assignments: Result | Iterable[int], *, relaxed: bool = False) -> int: ...
@overload
def false_clauses(
    formula: FormulaLike, assignments: Iterable[Iterable[int]], *, relaxed: bool = False
) -> NDArray[np.int64]: ...
def false_clauses(formula: FormulaLike, assignments: Any, *, relaxed: bool = False) -> int | NDArray[np.int64]:
    """Counts the false clauses of one assignment, or of each row of a table. Repeated clauses count each time.

    An assignment has a value for every variable: as truth values, as 0s and 1s, as spins with 1 for true and -1 for
    false, or as literals. One may also be a mapping from the variables to their values, or a `Result`.
    """
    with Supervisor() as supervisor:
        cnf = load(supervisor, formula, relaxed)._cnf
        given = _as_array(assignments)
        counts = count_false(supervisor, cnf, _truth_values(np.atleast_2d(given), cnf.variables))
    return counts[0] if given.ndim == 1 else np.array(counts, np.int64)


def _as_array(assignments: Any) -> NDArray[Any]:
    if isinstance(assignments, Result) and (assignments := assignments.best or assignments.model) is None:
        raise OptionError("assignments", "is a result that holds no assignment")
    if isinstance(assignments, Mapping):
        assignments = option_literals("assignments", assignments)
    try:
        array = np.asarray(assignments if hasattr(assignments, "__array__") else list(assignments))
    except (TypeError, ValueError):
        array = np.array(None)
    if array.ndim not in (1, 2) or array.dtype.kind not in "biuf":
        raise OptionError("assignments", "must be one assignment, or a table with a row of the same length for each")
    return array


def _truth_values(rows: NDArray[Any], n: int) -> NDArray[np.bool_]:
    if rows.shape[1] == n + 1 and not rows[:, -1].any() and _are_literals(rows[:, :-1]) and n > 1:
        rows = rows[:, :-1]
    if rows.shape[1] != n:
        raise OptionError("assignments", f"has {rows.shape[1]} values, but the formula has {n} variables")
    if rows.dtype == np.bool_ or np.isin(rows, (0, 1)).all() or np.isin(rows, (-1, 1)).all():
        return np.asarray(rows > 0)
    if not _are_literals(rows):
        raise OptionError("assignments", "must hold truth values, 0s and 1s, spins, or one literal of each variable")
    return np.asarray(np.take_along_axis(rows, np.abs(rows).argsort(axis=1), axis=1) > 0)


def _are_literals(rows: NDArray[Any]) -> bool:
    return bool((np.sort(np.abs(rows), axis=1) == np.arange(1, rows.shape[1] + 1)).all())


def count_false(supervisor: Supervisor, cnf: _core.Cnf, values: NDArray[np.bool_]) -> list[int]:
    counts = []
    for first in range(0, len(values), LANES):
        supervisor.tick()
        rows, lanes = values[first : first + LANES], np.zeros((cnf.variables, LANES // 8), np.uint8)
        lanes[:, : -(-len(rows) // 8)] = np.packbits(rows, axis=0, bitorder="little").T
        counts += cnf.false_clauses(lanes.tobytes(), len(rows))
    return counts
