"""The process's edges: signals, the standard streams and the exit."""

from __future__ import annotations

import contextlib
import os
import select
import signal
import sys
from typing import NoReturn

BAD_INPUT, BAD_USAGE, CLOSED_PIPE = 1, 2, 141
_signals: list[int] = []


def catch_signals() -> None:
    """SIGTERM acts as Ctrl-C does."""

    def interrupt(number: int, _: object) -> None:
        _signals.append(number)
        raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)


def signal_exit_code() -> int:
    return 128 + (_signals[0] if _signals else signal.SIGINT)


def say(kind: str, message: object) -> None:
    """Writes one line to stderr. File names and tokens cannot act on the terminal."""
    text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(message))
    with contextlib.suppress(OSError, AttributeError):
        sys.stderr.write(f"pyksat: {kind}: {text}\n")


def is_terminal(stream: object) -> bool:
    return bool(getattr(stream, "isatty", bool)())


def check_stdout() -> None:
    """Raises `BrokenPipeError` once the reader of a pipe has gone, so that a long search does not go on for nobody."""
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
