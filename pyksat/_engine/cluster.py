"""A pool of Dask workers.

A worker plugin carries the problem to each worker once, including those that join later. Tasks are pure functions,
so Dask may run one again after it loses a worker; each future is still counted once.
"""

from __future__ import annotations

import contextlib
import functools
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar, cast

import pyksat
from pyksat import _core
from pyksat._base.errors import ClusterError, OptionError
from pyksat._base.supervisor import Supervisor, start_thread
from pyksat._engine.kernel import Done, Kernel, Kernels, Outcome, Request, Then

T = TypeVar("T")
CONNECT_SECONDS = 5
# How long the end of a run waits for the scheduler to confirm it.
CLOSE_SECONDS = 2

try:
    import distributed
except ImportError as error:
    raise ClusterError("running on a cluster needs Dask; install it with: pip install 'pyksat[cluster]'") from error

if TYPE_CHECKING:
    from distributed import Client, Future, Worker


def _remote(doing: str, work: Callable[[], T]) -> T:
    try:
        return work()
    except (ClusterError, MemoryError):
        raise
    except Exception as error:
        raise ClusterError(f"cannot {doing}: {str(error) or type(error).__name__}") from error


def _briefly(work: Callable[[], object]) -> None:
    """Cleans up, without letting a scheduler that has gone hold up the answer."""
    done = threading.Event()

    def attempt() -> None:
        with contextlib.suppress(Exception):
            work()
        done.set()

    start_thread(attempt)
    done.wait(CLOSE_SECONDS)


@contextlib.contextmanager
def connect(given: object, supervisor: Supervisor) -> Iterator[Client]:
    """A client whose workers can run this version. One that is made here, from an address, is closed here."""
    with contextlib.ExitStack() as cleanup:
        client: Any = given
        if isinstance(given, str) and given:
            make = functools.partial(distributed.Client, given, timeout=CONNECT_SECONDS, set_as_default=False)
            client = supervisor.call(lambda: _remote(f"reach the Dask scheduler at {given}", make))
            cleanup.callback(_briefly, client.close)
        elif not isinstance(given, distributed.Client):
            raise OptionError("client", f"must be a Dask client or a scheduler's address, not {given!r}")
        supervisor.call(lambda: _remote("ask the workers for their versions", lambda: _check_workers(client)))
        yield client


def _check_workers(client: Any) -> None:
    # Nested, so that it travels as code and runs on a worker that lacks this module.
    def installed_version() -> str | None:
        try:
            return str(__import__("pyksat").__version__)
        except (ImportError, AttributeError):
            return None

    deadline = time.monotonic() + CONNECT_SECONDS
    while not (versions := client.run(installed_version)):
        if time.monotonic() > deadline:
            address = client.scheduler.address
            raise ClusterError(f"the scheduler at {address} has no workers; start one with: dask worker {address}")
        time.sleep(0.1)
    for worker, version in versions.items():
        if version != pyksat.__version__:
            raise _wrong_version(worker, version, pyksat.__version__)


def _wrong_version(worker: str, theirs: str | None, ours: str) -> ClusterError:
    has = "no pyksat" if theirs is None else f"pyksat version {theirs}"
    return ClusterError(f"the worker {worker} has {has}, and this client has {ours}; install the same on both")


class _Carrier(distributed.WorkerPlugin):
    """The problem stays pickled until a task has checked the version."""

    def __init__(self, problem: _core.Problem) -> None:
        self._pickled = pickle.dumps(problem)

    def setup(self, worker: Worker) -> None:
        self._control = _core.Control()
        self._lock = threading.Lock()
        self._kernels: Kernels | None = None

    def teardown(self, worker: Worker) -> None:
        self._control.stop()

    def kernels(self) -> Kernels:
        with self._lock:
            self._kernels = self._kernels or Kernels(pickle.loads(self._pickled), self._control)
            return self._kernels

    def run(self, kernel: Kernel[Request, Outcome], request: Request) -> Done[Outcome]:
        done = self.kernels().run(kernel, request)
        if self._control.stopped:
            raise _core.Stopped
        return done


def _run_task(
    name: str, version: str, kernel: Kernel[Request, Outcome], request: Request
) -> Done[Outcome] | ClusterError | None:
    """None if the run has ended or the worker is closing."""
    worker = distributed.get_worker()
    if version != pyksat.__version__:
        return _wrong_version(worker.address, pyksat.__version__, version)
    carrier = worker.plugins.get(name)
    with contextlib.suppress(_core.Stopped):
        return carrier.run(kernel, request) if isinstance(carrier, _Carrier) else None
    return None


class ClusterPool:
    task_seconds = (0.2, 3.0)

    def __init__(self, supervisor: Supervisor, problem: _core.Problem, client: Any) -> None:
        self.size = 1
        self._supervisor, self._client = supervisor, client
        self._name = f"pyksat-{uuid.uuid4().hex}"
        self._futures: set[Future[object]] = set()
        self._closed = threading.Event()
        try:
            supervisor.call(lambda: _remote("send the formula to the workers", lambda: self._open(problem)))
        except BaseException:
            self.close()
            raise
        start_thread(self._follow_workers)

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        # In a closure, the arguments are not searched for the names of other tasks.
        task = functools.partial(_run_task, self._name, pyksat.__version__, kernel, request)
        future = _remote("submit a task", lambda: self._client.submit(task, key=f"pyksat-{uuid.uuid4().hex}"))
        self._futures.add(future)
        future.add_done_callback(lambda _: self._collect(future, kernel, request, then))

    def close(self) -> None:
        self._closed.set()
        _briefly(self._withdraw)

    def _open(self, problem: _core.Problem) -> None:
        self._client.register_plugin(_Carrier(problem), name=self._name)
        if self._closed.is_set():
            self._withdraw()
        self._count_threads()

    def _withdraw(self) -> None:
        self._client.cancel(list(self._futures))
        self._client.unregister_worker_plugin(self._name)

    def _collect(
        self, future: Future[object], kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]
    ) -> None:
        if self._closed.is_set():
            return
        try:
            done = cast("Done[Outcome] | ClusterError | None", _remote("finish a task on the cluster", future.result))
            self._futures.discard(future)
            if done is None:
                return self.submit(kernel, request, then)
        except Exception as error:
            return self._supervisor.post(error)
        self._supervisor.post(done if isinstance(done, ClusterError) else functools.partial(then, done))

    def _count_threads(self) -> None:
        self.size = max(sum(self._client.nthreads().values()), 1)

    def _follow_workers(self) -> None:
        while not self._closed.wait(1):
            try:
                _remote("reach the Dask scheduler any more", self._count_threads)
            except ClusterError as error:
                return self._supervisor.post(error)
