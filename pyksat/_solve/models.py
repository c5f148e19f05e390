"""All models of a formula, as an iterator."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from pyksat._base.progress import Progress
from pyksat._base.result import Result
from pyksat._base.supervisor import TICK, start_thread
from pyksat._engine.executor import Options
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Projection
from pyksat._solve.solve import solve

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _Abandoned(Exception):
    """Ends a search whose iterator was closed."""


def models(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    project: Projection | None = None,
    parts: Iterable[str] | None = None,
    **options: Unpack[Options],
) -> Iterator[list[int]]:
    """Yields every model once, as `solve` finds them. The search pauses while the caller is far behind.

    If `timeout` passes first, it raises `TimeoutError`, so that a short list is never taken for the whole.
    """
    # Models and progress reports, then an exception or the reason for the end.
    messages: queue.Queue[Result | Progress | BaseException | str] = queue.Queue(maxsize=64)
    closed = threading.Event()
    progress = options.get("progress")

    def send(message: Result | Progress | BaseException | str) -> None:
        while not closed.is_set():
            with contextlib.suppress(queue.Full):
                return messages.put(message, timeout=TICK)
        raise _Abandoned

    def search() -> None:
        with contextlib.suppress(_Abandoned):
            try:
                result = solve(formula, assume=assume, models=0, project=project, on_model=send, parts=parts, **options)
                send(result.reason or "")
            except BaseException as error:
                send(error)

    options["progress"] = send
    start_thread(search)
    try:
        while not isinstance(message := messages.get(), str):
            if isinstance(message, BaseException):
                raise message
            if isinstance(message, Result):
                yield message.model or []
            elif progress is not None:
                progress(message)
        if message:
            raise TimeoutError("the time limit passed before every model was found")
    finally:
        closed.set()
