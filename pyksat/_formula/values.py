"""How a Python value becomes clauses or literals. The native `Builder` reads each clause and each literal."""

from __future__ import annotations

import itertools
import re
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
            builder.add_items(clauses)
            return builder.finish(variables)
        clauses, declared = _unwrap(clauses)
        if _is_integer_array(clauses):
            width = clauses.shape[1] if clauses.ndim == 2 else None
            for first in range(0, len(clauses), PIECE):
                supervisor.tick()
                builder.add_array(clauses[first : first + PIECE].astype("=i8").tobytes(), width)
        else:
            rest = iter(cast("Iterable[object]", clauses))
            while builder.add_items(itertools.islice(rest, PIECE)) == PIECE:
                supervisor.tick()
        return builder.finish(max(variables, declared))
    except _core.InputError as error:
        raise FormulaError(str(error)) from None


def foreign_comments(value: object) -> list[str]:
    """The comments of a PySAT formula, each without its `c`."""
    comments = getattr(value, "comments", ()) if hasattr(value, "nv") else ()
    return [re.sub(r"^\s*c\b ?", "", comment) for comment in comments]


def option_literals(option: str, value: object) -> list[int]:
    """An iterable of literals, or a mapping from variables to values."""
    try:
        return _core.literals(value)
    except _core.InputError as error:
        raise OptionError(option, f"must be literals, or map variables to values: {error}") from None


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
        clauses = clauses.to_numpy()
    if _is_array(clauses) and clauses.ndim == 2 and clauses.dtype.kind in "fO":
        clauses = _rows_without_gaps(clauses)
    if declared > _core.MAX_VARIABLE:
        raise FormulaError(f"{declared} variables are above the variable limit of 2^26 = {_core.MAX_VARIABLE}")
    if isinstance(clauses, str | bytes) or not hasattr(clauses, "__iter__"):
        hint = "; Formula.from_file and Formula.from_string read DIMACS" if isinstance(clauses, str | bytes) else ""
        raise FormulaError(f"a formula is an iterable of clauses, not {type(clauses).__name__}{hint}")
    return clauses, declared


def _rows_without_gaps(table: NDArray[np.generic]) -> Iterator[list[object]]:
    """A table may pad its shorter rows with missing values."""
    for row in table:
        yield [cell for cell in row.tolist() if str(cell) not in ("nan", "None", "<NA>")]


def _is_array(value: object) -> TypeGuard[NDArray[np.generic]]:
    numpy = sys.modules.get("numpy")
    return numpy is not None and type(value) is numpy.ndarray


def _is_integer_array(value: object) -> TypeGuard[NDArray[np.int64]]:
    return _is_array(value) and value.dtype.kind == "i" and value.ndim in (1, 2) and value.size > 0
