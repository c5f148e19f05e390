"""The one place that decides how an output is opened."""

from __future__ import annotations

import abc
import contextlib
import errno
import io
import os
import re
import stat
import sys
import warnings
from typing import IO, cast

from pyksat._base.compression import compressor_for
from pyksat._base.errors import OptionError
from pyksat._base.paths import Path, name_of, naming
from pyksat._base.sources import contents_of

Writable = Path | IO[bytes] | IO[str]


def open_output(target: Writable, option: str, *, holds_formula: bool = False, growing: bool = False) -> Output:
    """`option` names the option that gave the target. Only an output that `holds_formula` may replace one."""
    if isinstance(target, str | os.PathLike):
        return OutputFile(target, None if holds_formula else option, growing=growing)
    return Stream(target, option)


def refuse_same_file(option: str, output: Writable, source: object) -> None:
    written, read = None if output == "-" else _status(output), _status(source)
    if written and read and stat.S_ISREG(written.st_mode) and os.path.samestat(written, read):
        raise OptionError(option, "names the input file, which would be lost")


def _status(file: object) -> os.stat_result | None:
    """Of a path, an open file or standard input."""
    with contextlib.suppress(OSError, ValueError, AttributeError):
        if isinstance(file, str | os.PathLike):
            return os.stat(0 if file == "-" else file)
        return os.stat(cast("IO[bytes]", file).fileno())
    return None


class Output(abc.ABC):
    """Takes pieces of whole characters. What is left without a `commit` is dropped, where that can be done."""

    name: str
    # Where the file will be, if it is one.
    folder: str | None = None
    takes_only_text = False

    def __enter__(self) -> Output:
        return self

    def __exit__(self, *_: object) -> None:
        return None

    @abc.abstractmethod
    def write(self, data: bytes) -> None: ...

    def commit(self) -> None:
        return None

    def remove_old_proof(self) -> None:
        return None


class Stream(Output):
    """A file that the caller has opened, as text or binary. It is neither compressed nor closed."""

    def __init__(self, file: IO[bytes] | IO[str], option: str) -> None:
        if not hasattr(file, "write"):
            raise OptionError(option, f"must be a path or an open file, not {file!r}")
        self.name, self._file = name_of(file) or "the open file", file
        try:
            self.takes_only_text = not _takes_bytes(file)
        except ValueError as error:
            raise OptionError(option, f"must be open for writing: {error}") from None

    def write(self, data: bytes) -> None:
        with naming(self.name):
            if self.takes_only_text:
                cast("IO[str]", self._file).write(data.decode())
            elif isinstance(self._file, io.RawIOBase):
                while data := data[self._file.write(data) or 0 :]:
                    pass
            else:
                cast("IO[bytes]", self._file).write(data)
            if hasattr(self._file, "flush"):
                self._file.flush()


def _takes_bytes(file: IO[bytes] | IO[str]) -> bool:
    """Many wrappers of files have no class that tells. Raises `ValueError` if it takes nothing."""
    try:
        cast("IO[bytes]", file).write(b"")
    except TypeError:
        cast("IO[str]", file).write("")
        return False
    return True


class OutputFile(Output):
    """An output at a path, compressed if its suffix says so.

    A file is written beside `path`, and takes its name on `commit`. A device, a pipe and a descriptor that is already
    open are written directly; "-" is standard output. `option` names the option that gave the path. Such an output
    never replaces a formula, so only a formula is written without one. A `growing` file is in place from the start.
    """

    def __init__(self, path: Path, option: str | None, *, growing: bool) -> None:
        self.name = "standard output" if path == "-" else os.fspath(path)
        self._target, self._draft = os.path.realpath(path), None
        self._compressor = compressor_for(self.name)
        # The file that has the name so far: its status, and what it holds.
        self._old: os.stat_result | None = None
        self._old_contents = "other"
        with naming(self.name):
            descriptor, exists = _open_descriptor(path), os.path.exists(path)
            is_device = not os.path.basename(self.name) or (exists and not stat.S_ISREG(os.stat(path).st_mode))
            if descriptor is None and not is_device:
                if exists:
                    self._check_old_file(option)
                self.folder = os.path.dirname(self._target)
                self._draft = None if growing else os.path.join(self.folder, f".pyksat-{os.urandom(6).hex()}.part")
            self._shared = descriptor is not None
            # Closed by `commit` or `__exit__`.
            place = self._draft or path if descriptor is None else os.dup(descriptor)
            self._file = open(place, "wb", opener=self._open_as_old_file if self._draft else None)  # noqa: SIM115

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(OSError):
            self._close()
        if self._draft is not None:
            with contextlib.suppress(OSError):
                os.remove(self._draft)

    def write(self, data: bytes) -> None:
        with naming(self.name):
            if self._shared and sys.stdout is not None:
                sys.stdout.flush()
            self._file.write(data if self._compressor is None else self._compressor.compress(data))
            if self._draft is None:
                self._file.flush()

    def commit(self) -> None:
        with naming(self.name):
            self._close()
            if self._draft is not None:
                os.replace(self._draft, self._target)
                self._draft = None

    def remove_old_proof(self) -> None:
        """An earlier run's proof must not pass for this run's. Any other file stays, with a warning."""
        if self._old is None or (now := _status(self._target)) is None:
            return
        is_named_a_proof = re.search("proof|drat|drup", os.path.basename(self.name), re.IGNORECASE)
        is_proof = self._old_contents == "proof" or (self._old_contents == "zero" and is_named_a_proof)
        if is_proof and now.st_mtime_ns == self._old.st_mtime_ns:
            with naming(self.name), contextlib.suppress(FileNotFoundError):
                os.remove(self._target)
        else:
            warnings.warn(f"there is no proof, so {self.name} stays as it was; it is not this run's", stacklevel=2)

    def _check_old_file(self, option: str | None) -> None:
        if not os.access(self._target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        self._old = os.stat(self._target)
        if option is not None:
            self._old_contents = contents_of(self._target)
            if self._old_contents in ("formula", "maybe formula"):
                raise OptionError(option, f"names {self.name}, which holds a formula that would be lost")

    def _open_as_old_file(self, path: str, flags: int) -> int:
        """Makes the draft with the owner and the mode of the file that it will replace, before it holds anything."""
        if self._old is None:
            return os.open(path, flags, 0o666)
        descriptor, mode = os.open(path, flags, 0o600), stat.S_IMODE(self._old.st_mode)
        for owner in (-1, self._old.st_gid), (self._old.st_uid, -1):
            with contextlib.suppress(OSError, AttributeError):
                os.chown(path, *owner)
        # Another group must not gain the rights of the old one.
        with contextlib.suppress(OSError):
            os.chmod(path, mode if os.stat(path).st_gid == self._old.st_gid else mode & ~stat.S_IRWXG)
        return descriptor

    def _close(self) -> None:
        if not self._file.closed:
            with self._file:
                self._file.write(b"" if self._compressor is None else self._compressor.flush())


def _open_descriptor(path: Path) -> int | None:
    """The descriptor of this process that `path` stands for, if any."""
    if path == "-":
        return 1
    folder, name = os.path.split(os.path.abspath(path))
    if name.isdigit() and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
        return int(name)
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None
