"""How a Python value becomes clauses or literals. The native `Builder` reads each clause and each literal."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TypeGuard, cast

from pyksat import _core
from pyksat._base.errors import FormulaError, OptionError
from pyksat._base.supervisor import Supervisor

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# Clauses are converted in pieces, so that Ctrl-C and the deadline are seen between them.
PIECE = 1 << 14


def build_clauses(supervisor: Supervisor, clauses: object, variables: int) -> _core.Cnf:
    """`variables` declares variables beyond those that occur."""
    builder = _core.Builder()
    try:
        if type(clauses) is list and len(clauses) <= PIECE:
            builder.add_clauses(clauses)
            return builder.finish(variables)
        clauses, declared = _unwrap(clauses)
        if _is_integer_matrix(clauses):
            for first in range(0, len(clauses), PIECE):
                supervisor.tick()
                builder.add_rows(clauses[first : first + PIECE].astype("=i8").tobytes(), clauses.shape[1])
        else:
            rest = iter(cast("Iterable[object]", clauses))
            while builder.add_clauses(itertools.islice(rest, PIECE)) == PIECE:
                supervisor.tick()
    except _core.InputError as error:
        raise FormulaError(str(error)) from None
    return builder.finish(max(variables, declared))


def option_literals(option: str, value: object) -> list[int]:
    """An iterable of literals, or a mapping from variables to values."""
    try:
        return _core.literals(value)
    except _core.InputError as error:
        raise OptionError(option, f"must be literals, or map variables to values: {error}") from None


def option_variables(option: str, value: object) -> list[int]:
    variables = option_literals(option, value)
    if min(variables, default=1) < 0:
        raise OptionError(option, f"must be variables, not the negated {min(variables)}")
    return sorted(set(variables))


def is_foreign(value: object) -> bool:
    """Whether it is one formula of a kind that `_unwrap` opens."""
    return any(hasattr(value, name) for name in ("nv", "number_of_variables", "columns"))


def _unwrap(clauses: object) -> tuple[object, int]:
    """The clauses inside another library's formula or table, and the variables that it declares."""
    declared = 0
    if hasattr(clauses, "nv") and hasattr(clauses, "clauses"):  # PySAT
        if getattr(clauses, "atmosts", None):
            raise FormulaError("cardinality constraints are not supported; encode them as CNF")
        declared, clauses = clauses.nv, clauses.clauses
    elif hasattr(clauses, "number_of_variables"):  # CNFgen
        declared = clauses.number_of_variables()
    elif hasattr(clauses, "columns") and hasattr(clauses, "to_numpy"):  # pandas or Polars
        table = clauses.to_numpy()
        clauses = table if _is_integer_matrix(table) else _rows_without_gaps(table)
    if declared > _core.MAX_VARIABLE:
        raise FormulaError(f"{declared} variables are above the variable limit of 2^26 = {_core.MAX_VARIABLE}")
    if isinstance(clauses, str | bytes) or not hasattr(clauses, "__iter__"):
        hint = "; Formula.from_file and Formula.from_string read DIMACS" if isinstance(clauses, str | bytes) else ""
        raise FormulaError(f"a formula is an iterable of clauses, not {type(clauses).__name__}{hint}")
    return clauses, declared


def _rows_without_gaps(table: NDArray[np.generic]) -> Iterator[list[object]]:
    """A table pads its shorter rows with missing values, which turns its integers into floats."""
    for row in table:
        cells = [cell for cell in row.tolist() if str(cell) not in ("nan", "None", "<NA>")]
        yield [int(cell) if isinstance(cell, float) and cell.is_integer() else cell for cell in cells]


def _is_integer_matrix(clauses: object) -> TypeGuard[NDArray[np.int64]]:
    numpy = sys.modules.get("numpy")
    if numpy is None or type(clauses) is not numpy.ndarray:
        return False
    array = cast("NDArray[np.generic]", clauses)
    return array.ndim == 2 and array.dtype.kind == "i" and array.shape[1] > 0
