"""What can be read: a path, standard input, bytes, or an open file."""

from __future__ import annotations

import os
import stat
from collections.abc import Callable
from typing import IO, TypeVar

from pyksat import _core
from pyksat._base.paths import Path, name_of, naming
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
