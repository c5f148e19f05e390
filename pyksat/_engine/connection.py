"""The connection to a Dask scheduler."""

from __future__ import annotations

import contextlib
import functools
import json
import os
import queue
from collections.abc import Callable, Iterator
from typing import TypeVar

from pyksat._base.errors import ClusterError, OptionError
from pyksat._base.paths import name_of
from pyksat._base.supervisor import TICK, Supervisor, start_thread

try:
    from distributed import Client
except ImportError as error:
    raise ClusterError("running on a cluster needs Dask; install it with: pip install 'pyksat[cluster]'") from error

T = TypeVar("T")
# A scheduler that takes longer to answer is taken for dead.
ANSWER_SECONDS = 5
# How long the end of a run waits for the scheduler to confirm it.
CLOSE_SECONDS = 0.2
# A scheduler file lists the workers too.
LARGEST_FILE = 1 << 26


def remote(doing: str, work: Callable[[], T]) -> T:
    """Turns whatever Dask raises into one line."""
    try:
        return work()
    except (ClusterError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise ClusterError(f"cannot {doing}: {cause}") from error


def ask(doing: str, question: Callable[[], T], seconds: float = ANSWER_SECONDS) -> T:
    """As `remote`, but silence is an error too. Dask's own time limit covers only opening a connection."""
    answers: queue.SimpleQueue[tuple[T] | Exception] = queue.SimpleQueue()

    def attempt() -> None:
        try:
            answers.put((remote(doing, question),))
        except (ClusterError, MemoryError) as error:
            answers.put(error)

    start_thread(attempt)
    # The waits are counted, so that a pause of this process is not taken for the other side's.
    for _ in range(round(seconds / TICK)):
        with contextlib.suppress(queue.Empty):
            if isinstance(answer := answers.get(timeout=TICK), Exception):
                raise answer
            return answer[0]
    raise ClusterError(f"cannot {doing}: no answer within {seconds:g} s")


@contextlib.contextmanager
def connect(given: object, supervisor: Supervisor) -> Iterator[Client]:
    """A client that is made here, from an address or a scheduler file, is closed here."""
    if isinstance(given, Client):
        if given.asynchronous or getattr(given, "_asynchronous", False):
            raise OptionError("client", "is an asynchronous Dask client; give its scheduler's address instead")
        yield given
        return
    if hasattr(given, "read"):
        given = _address_in(given.read(LARGEST_FILE), name_of(given) or "the open file")
    if not given or not isinstance(given, str | os.PathLike):
        raise OptionError("client", f"must be a Dask client, a scheduler's address or its file, not {given!r}")
    place = os.fspath(given)
    if os.path.isfile(place):
        with open(place, "rb") as file:
            place = _address_in(file.read(LARGEST_FILE), place)
    elif not isinstance(given, str) or place.endswith(".json"):
        raise ClusterError(f"there is no scheduler file {place}")
    make = functools.partial(Client, place, timeout=ANSWER_SECONDS, set_as_default=False)
    client = supervisor.call(lambda _: ask(f"reach the Dask scheduler at {place}", make))
    try:
        yield client
    finally:
        with contextlib.suppress(ClusterError):
            ask("close the connection", client.close, CLOSE_SECONDS)


def _address_in(contents: str | bytes, name: str) -> str:
    try:
        return str(json.loads(contents)["address"])
    except (ValueError, LookupError, TypeError):
        raise ClusterError(f"{name} is not a scheduler file: it has no address") from None
