"""The formulas that an experiment is given: one or several, as values, files or folders."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator
from numbers import Real
from typing import cast

import numpy as np

from pyksat._base import sources
from pyksat._base.errors import OptionError
from pyksat._formula import values
from pyksat._formula.formula import Formula, FormulaLike


def listed_formulas(option: str, formulas: FormulaLike | Iterable[FormulaLike]) -> list[FormulaLike]:
    """Each formula or file, with a folder's formulas in its place."""
    return [
        source
        for item in _items(option, formulas)
        for source in (
            sources.formula_files(item) if isinstance(item, str | os.PathLike) and os.path.isdir(item) else [item]
        )
    ]


def _items(option: str, formulas: FormulaLike | Iterable[FormulaLike]) -> list[FormulaLike]:
    """Tells one formula from several by its depth: it holds numbers, or its items do."""
    if isinstance(formulas, Formula) or values.is_foreign(formulas) or sources.is_readable(formulas):
        return [cast("FormulaLike", formulas)]
    items: list[object] = list(formulas) if isinstance(formulas, Iterable) else []
    if not items:
        raise OptionError(option, "must be one formula or file, or several")
    items = [list(item) if isinstance(item, Iterator) and not sources.is_readable(item) else item for item in items]
    clauses = (item for item in items if isinstance(item, list | tuple | set | frozenset | range | np.ndarray))
    first = items[0] if isinstance(items[0], Real) else next((part for item in clauses for part in item), None)
    is_one = isinstance(first, Real) and not _is_flat_formula(items[0])
    return cast("list[FormulaLike]", [items] if is_one else items)


def _is_flat_formula(item: object) -> bool:
    """Whether it has a literal after a 0, and so holds several clauses."""
    return isinstance(item, list | tuple | np.ndarray) and any(a == 0 != b for a, b in itertools.pairwise(item))
