"""The one place that decides how an output is opened."""

from __future__ import annotations

import contextlib
import errno
import os
import stat
import sys
from collections.abc import Iterator

from pyksat import _core
from pyksat._base.compression import compressor_for
from pyksat._base.errors import OptionError
from pyksat._base.supervisor import Supervisor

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
    """An output, compressed if its suffix says so.

    A file is written beside `path`, and takes its name on `commit`. A device, a pipe and a descriptor that is already
    open are written directly; "-" is standard output. `option` names the option that gave the path. Such an output
    never replaces a formula, so only a formula is written without one. A `growing` file is in place from the start.
    """

    def __init__(self, path: Path, option: str | None = None, *, growing: bool = False) -> None:
        self.name = "standard output" if path == "-" else os.fspath(path)
        self._target, self._draft = os.path.realpath(path), None
        self._compressor, self._old_contents = compressor_for(self.name), "other"
        # Where the file will be, if it is one.
        self.folder: str | None = None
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
            self._file = open(self._draft or path if descriptor is None else os.dup(descriptor), "wb")  # noqa: SIM115

    def __enter__(self) -> OutputFile:
        return self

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
        """An earlier run's proof must not pass for this run's. Another kind of file stays."""
        if self._old_contents == "proof":
            with naming(self.name), contextlib.suppress(FileNotFoundError):
                os.remove(self._target)

    def _check_old_file(self, option: str | None) -> None:
        if not os.access(self._target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        if option is not None:
            with Supervisor() as supervisor:
                size = os.path.getsize(self._target)
                self._old_contents = supervisor.call(lambda control: _core.contents_of(control, self._target), size)
            if self._old_contents == "formula":
                raise OptionError(option, f"names {self.name}, which holds a formula that would be lost")

    def _close(self) -> None:
        if not self._file.closed:
            with self._file:
                self._file.write(b"" if self._compressor is None else self._compressor.flush())


def _open_descriptor(path: Path) -> int | None:
    """The descriptor of this process that `path` stands for, if any."""
    if path == "-":
        return 1
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd")}
    link = os.path.abspath(path)
    for _ in range(40):
        folder, name = os.path.split(link)
        if name.isdigit() and os.path.realpath(folder) in folders:
            return int(name)
        if not os.path.islink(link):
            break
        link = os.path.join(folder, os.readlink(link))
    for descriptor in (1, 2):
        with contextlib.suppress(OSError):
            if os.path.isfile(path) and os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None
