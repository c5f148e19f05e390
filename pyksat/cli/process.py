"""The process's edges: signals, the standard streams and the exit. Only a long or piped run imports `select`."""

from __future__ import annotations

import contextlib
import os
import signal
import stat
import sys
from collections.abc import Callable
from typing import NoReturn

BAD_INPUT, BAD_USAGE, CLOSED_PIPE = 1, 2, 141
# The signals that end a run as Ctrl-C does. Those that the parent ignores, as nohup does, stay ignored.
ALWAYS_CAUGHT = ("SIGINT", "SIGTERM")
CAUGHT_UNLESS_IGNORED = ("SIGHUP", "SIGQUIT", "SIGXCPU", "SIGALRM", "SIGVTALRM", "SIGUSR1", "SIGUSR2", "SIGBREAK")
# From glibc's malloc.h.
M_ARENA_MAX = -8
_signals: list[int] = []
# Each takes something off the terminal before a message is written.
erasers: list[Callable[[], None]] = []


def catch_signals() -> None:
    def interrupt(number: int, _: object) -> None:
        _signals.append(number)
        # The system repeats some signals, which must not break off the clean-up.
        if len(_signals) == 1 or signal.Signals(number).name in ALWAYS_CAUGHT:
            raise KeyboardInterrupt

    for name in (*ALWAYS_CAUGHT, *CAUGHT_UNLESS_IGNORED):
        number = getattr(signal, name, None)
        if number is not None and (name in ALWAYS_CAUGHT or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, interrupt)


def share_one_arena_if_limited() -> None:
    """Under a limit on memory, makes all threads share one arena of glibc's allocator.

    An arena of a thread's own takes 64 MB of addresses. Where glibc cannot get those, it takes a page for each
    allocation, and no estimate of a step's memory holds. A library must leave this choice to its host.
    """
    if sys.platform != "linux":
        return
    import resource

    if any(
        resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
    ):
        import ctypes

        # Other C libraries may lack the function.
        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)


def was_signalled() -> bool:
    return bool(_signals)


def signal_exit_code() -> int:
    return 128 + (_signals[0] if _signals else signal.SIGINT)


def say(kind: str, message: object) -> None:
    """Writes one line to stderr. File names and tokens cannot act on the terminal."""
    with contextlib.suppress(OSError, AttributeError):
        for erase in erasers:
            erase()
        sys.stderr.write(f"pyksat: {kind}: {printable(message)}\n")


def printable(message: object) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(message))


def is_lack_of_memory(error: Exception) -> bool:
    """An import that runs out of memory fails in many ways. Python itself may lose the exception."""
    signs = ("failed to map segment", "Cannot allocate memory", "without exception set", "without setting an exception")
    return isinstance(error, MemoryError) or any(sign in str(error) for sign in signs)


def is_terminal(stream: object) -> bool:
    return bool(getattr(stream, "isatty", bool)())


def is_standard_output(name: str) -> bool:
    """Whether it is "-", or names the pipe or the file that standard output goes to."""
    with contextlib.suppress(OSError, ValueError):
        if name != "-":
            status = os.stat(name)
            return os.path.samestat(status, os.fstat(1)) and not stat.S_ISCHR(status.st_mode)
    return name == "-"


def has_piped_input() -> bool:
    """Whether standard input is no terminal, and is not empty. It waits for a pipe's first byte, and takes none."""
    import select

    if sys.stdin is None or is_terminal(sys.stdin):
        return False
    if not hasattr(select, "poll"):
        return True
    try:
        return bool(os.pread(0, 1, os.lseek(0, 0, os.SEEK_CUR)))
    except OSError:
        poll = select.poll()
        poll.register(0, select.POLLIN)
        return any(events & select.POLLIN for _, events in poll.poll())


def check_stdout() -> None:
    """Raises `BrokenPipeError` once the reader of a pipe has gone, so that a long search does not go on for nobody."""
    import select

    if hasattr(select, "poll"):
        poll = select.poll()
        poll.register(1, 0)
        if any(events & (select.POLLERR | select.POLLHUP) for _, events in poll.poll(0)):
            raise BrokenPipeError


def leave(code: int) -> NoReturn:
    """Skips the interpreter's shutdown, which would free a large formula piece by piece."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, AttributeError, KeyboardInterrupt):
            stream.flush()
    os._exit(code)
