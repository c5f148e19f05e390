"""What can be read: a path, standard input, bytes, an open file, or the formulas in a folder."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Callable
from typing import IO, TypeVar

from pyksat import _core
from pyksat._base.paths import Path, name_of, naming, suffix_of
from pyksat._base.supervisor import Supervisor

T = TypeVar("T")
Readable = Path | IO[bytes] | IO[str]


def is_readable(value: object) -> bool:
    return isinstance(value, str | os.PathLike) or hasattr(value, "read")


def as_bytes(text: str | bytes) -> bytes:
    return text.encode(errors="replace") if isinstance(text, str) else bytes(text)


def read(
    supervisor: Supervisor, source: Readable | bytes, parse: Callable[[_core.Control, Path | bytes | None], T]
) -> T:
    """Gives `parse` the source in the native reader's form, in which None is standard input."""
    with naming(_name(source)):
        if isinstance(source, str | os.PathLike | bytes):
            native = None if source == "-" else source
        else:
            native = supervisor.call(lambda _: _read_all(source))
        return supervisor.call(lambda control: parse(control, native), _size(native))


def located(source: Readable | bytes, message: object) -> str:
    return f"{name}: {message}" if (name := _name(source)) else str(message)


def contents_of(path: str) -> str:
    """What a regular file holds, in the words of `_core.contents_of`."""
    with Supervisor() as supervisor:
        return supervisor.call(lambda control: _core.contents_of(control, path), os.path.getsize(path))


def formula_files(folder: Path) -> list[str]:
    """The paths of the formulas in a folder and its subfolders, sorted by name.

    A formula is a file that is named `*.cnf` or `*.dimacs`, compressed or not, or that has a DIMACS header. Hidden
    files and folders are left out. Raises `FileNotFoundError` if there is none.
    """
    if found := _formulas_below(os.fspath(folder), ()):
        return found
    raise FileNotFoundError(errno.ENOENT, "this folder holds no formula", os.fspath(folder))


def _formulas_below(folder: str, above: tuple[str, ...]) -> list[str]:
    """`above` has the folders on the way here, since a link may lead back to one of them."""
    if (place := os.path.realpath(folder)) in above:
        return []
    found = []
    for path in (os.path.join(folder, name) for name in sorted(os.listdir(folder)) if not name.startswith(".")):
        if os.path.isdir(path):
            found += _formulas_below(path, (*above, place))
        elif suffix_of(path) in (".cnf", ".dimacs") or (os.path.isfile(path) and contents_of(path) == "formula"):
            found.append(path)
    return found


def _read_all(file: IO[bytes] | IO[str]) -> bytes:
    try:
        return as_bytes(file.read())
    except UnicodeError as error:
        raise _core.InputError(f"the file is not text in its encoding ({error}); open it in binary mode") from None


def _name(source: Readable | bytes) -> str:
    return "<stdin>" if (name := name_of(source)) == "-" else name


def _size(source: Path | bytes | None) -> int | None:
    """None if reading may block, or cannot be done twice."""
    if source is None or isinstance(source, bytes):
        return None if source is None else len(source)
    status = os.stat(source)
    return status.st_size if stat.S_ISREG(status.st_mode) else None
