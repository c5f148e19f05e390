"""Output files that appear whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
from collections.abc import Iterator

from pyksat._base.errors import OptionError

Path = str | os.PathLike[str]


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    """Makes an `OSError` name `path`."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None


def refuse_same_file(option: str, output: Path, source: object) -> None:
    if isinstance(source, str | os.PathLike) and os.path.isfile(output):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.stat(output), os.fstat(0) if source == "-" else os.stat(source)):
                raise OptionError(option, "names the input file, which would be lost")


class OutputFile:
    """Writes beside `path`, and takes its name on `commit`. A device or a pipe is written directly."""

    def __init__(self, path: Path) -> None:
        self.path = os.fspath(path)
        self._target = os.path.realpath(path)
        with naming(path):
            exists = os.path.exists(path)
            if exists and not os.access(path, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
            direct = not os.path.basename(self.path) or (exists and not stat.S_ISREG(os.stat(path).st_mode))
            folder = os.path.dirname(self._target)
            self._draft = None if direct else os.path.join(folder, f".pyksat-{os.urandom(6).hex()}.part")
            self._file = open(self._draft or path, "wb")  # noqa: SIM115 (closed by commit or __exit__)

    def __enter__(self) -> OutputFile:
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(OSError):
            self._file.close()
        if self._draft is not None:
            with contextlib.suppress(OSError):
                os.remove(self._draft)

    def write(self, data: bytes) -> None:
        with naming(self.path):
            self._file.write(data)

    def commit(self) -> None:
        with naming(self.path):
            self._file.close()
            if self._draft is not None:
                os.replace(self._draft, self._target)
                self._draft = None


def remove_old_proof(path: Path) -> None:
    """An earlier run's proof must not pass for this run's. Any other kind of file stays."""
    if os.path.isfile(path):
        with naming(path), open(path, "rb") as file:
            head = file.read(4096)
            file.seek(max(os.path.getsize(path) - 3, 0))
            is_proof = file.read() in (b"0\n", b"\n0\n") and not head.translate(None, b"0123456789-d \n")
        if is_proof:
            with naming(path):
                os.remove(os.path.realpath(path))
