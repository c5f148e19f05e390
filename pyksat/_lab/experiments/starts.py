"""The option `start` of `runs`, which may give each formula a start of its own."""

from __future__ import annotations

import collections
import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real

from pyksat._base.errors import OptionError
from pyksat._base.paths import name_of, stem_of
from pyksat._base.sources import contents_of, is_readable
from pyksat._formula.formula import FormulaLike
from pyksat._formula.per_variable import PerVariable, read


def starts_for(formulas: Sequence[FormulaLike], start: object) -> list[PerVariable]:
    """Takes one start for all, or one for each formula: as a list, as the rows of a table, or as a folder's files."""
    items = _items(start)
    if len(items) == 1 and isinstance(items[0], str | os.PathLike) and os.path.isdir(items[0]):
        return _from_folder(os.fspath(items[0]), formulas)
    starts = [read("start", item) for item in items]
    if len(starts) == 1:
        rows = starts[0].rows() if len(formulas) > 1 else starts
        return rows if len(rows) == len(formulas) else starts * len(formulas)
    if len(starts) != len(formulas):
        raise OptionError("start", f"has {len(starts)} starts for {len(formulas)} formulas; give one, or one for each")
    return starts


def _items(start: object) -> list[object]:
    """Tells one start from several by its depth: one holds numbers."""
    if is_readable(start) or isinstance(start, bytes | Mapping) or not isinstance(start, Iterable):
        return [start]
    items = start.tolist() if hasattr(start, "tolist") else list(start)
    return [items] if all(isinstance(item, Real) or getattr(item, "ndim", 1) == 0 for item in items) else items


def _from_folder(folder: str, formulas: Sequence[FormulaLike]) -> list[PerVariable]:
    """A formula's start is the file with the same name and another suffix."""
    by_stem = collections.defaultdict(list)
    for entry in os.scandir(folder):
        if entry.is_file() and contents_of(entry.path) != "formula":
            by_stem[stem_of(entry.name)].append(entry.path)
    stems = [stem_of(os.path.basename(name_of(formula))) for formula in formulas]
    if "" in stems or len(set(stems)) < len(set(map(name_of, formulas))):
        raise OptionError("start", "is a folder, so each formula must be a file with a name of its own")
    for stem in stems:
        if len(found := by_stem[stem]) != 1:
            raise OptionError("start", f"is a folder with {len(found)} files named {stem}.*, and one is needed")
    return [read("start", by_stem[stem][0]) for stem in stems]
