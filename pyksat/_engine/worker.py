"""What runs on a Dask worker.

The problem is the result of a task of its own, on which the other tasks depend. So Dask carries it to each worker once,
and frees it when the client lets it go or dies. The prepared kernels live exactly as long.
"""

from __future__ import annotations

import importlib
import pickle
import threading
import weakref
from collections.abc import Callable
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.supervisor import TICK, start_thread
from pyksat._engine.kernel import Done, Kernels

if TYPE_CHECKING:
    from distributed import Worker

# Gives the pickled problem. It is a `functools.partial`, which any worker can hold and which can be a weak key.
Parcel = Callable[[], bytes]
# The worker's address, its version of pyksat if it has one, and the outcome unless the task was not finished.
Reply = tuple[str, str | None, Done[object] | None]

_kernels: weakref.WeakKeyDictionary[Parcel, Kernels] = weakref.WeakKeyDictionary()
_lock = threading.Lock()


def task_function(version: str) -> Callable[[Parcel, bytes], Reply]:
    """The function is nested, so that it travels as code, and runs on a worker that lacks this module."""
    module = __name__

    def run(parcel: Parcel, call: bytes) -> Reply:
        from distributed import get_worker

        worker = get_worker()
        try:
            import pyksat
        except ImportError:
            return worker.address, None, None
        if (theirs := getattr(pyksat, "__version__", None)) != version:
            return worker.address, theirs, None
        return worker.address, version, importlib.import_module(module).run_task(worker, parcel, call)

    return run


def run_task(worker: Worker, parcel: Parcel, call: bytes) -> Done[object] | None:
    """`call` is a pickled kernel and request. Dask cannot stop a running task, so this one watches its own state."""
    key, control, ended = worker.get_current_task(), _core.Control(), threading.Event()

    def watch() -> None:
        while not ended.wait(TICK):
            state = worker.state.tasks.get(key)
            if state is None or state.state == "cancelled" or worker.status.name in ("closing", "closed"):
                return control.stop()

    start_thread(watch)
    try:
        with _lock:
            if parcel not in _kernels:
                _kernels[parcel] = Kernels(pickle.loads(parcel()))
        kernel, request = pickle.loads(call)
        done: Done[object] = _kernels[parcel].run(kernel, request, control)
        return None if control.stopped else done
    except _core.Stopped:
        return None
    finally:
        ended.set()
