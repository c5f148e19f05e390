"""Paths, and what their names say."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

Path = str | os.PathLike[str]
COMPRESSED = (".gz", ".bz2", ".xz", ".lzma", ".zst", ".zstd")


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Makes an `OSError` name `path`."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None


def name_of(file: object) -> str:
    """A path as text, or the path of an open file. It is empty if there is none."""
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", "")
    return os.fsdecode(name) if isinstance(name, str | os.PathLike) else ""


def suffix_of(file: object) -> str:
    """The last suffix of its name that is not a compression's, in lower case."""
    stem, suffix = os.path.splitext(name_of(file).lower())
    return os.path.splitext(stem)[1] if suffix in COMPRESSED else suffix


def stem_of(name: str) -> str:
    """The name without its last suffix, and without a compression's after that."""
    stem, suffix = os.path.splitext(name)
    return os.path.splitext(stem)[0] if suffix.lower() in COMPRESSED else stem
