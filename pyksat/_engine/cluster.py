"""A pool of Dask workers.

The pool places each task itself, and sends it again if its worker goes, falls silent or is taken by other work. Tasks
are pure functions, so the first copy to finish counts and the others are dropped. All bookkeeping is in the calling
thread.
"""

from __future__ import annotations

import collections
import functools
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, cast

from distributed import KilledWorker

import pyksat
from pyksat import _core
from pyksat._base.errors import ClusterError
from pyksat._base.supervisor import Supervisor, start_thread
from pyksat._engine.connection import ask, remote
from pyksat._engine.demand import Demand
from pyksat._engine.kernel import Kernel, Outcome, Request, Then
from pyksat._engine.worker import Reply, health_function, task_function

# Dask does not annotate the methods of its futures.
Future = Any
# The seconds between two looks at the scheduler's list of workers.
LOOK = 0.5
# A task that has seen this many workers die is taken for the cause.
MOST_DEATHS = 12
# A task is overdue after these seconds, plus three times the longest recent round trip.
PATIENCE = 2
# A worker that is still at the task then gets this many times as long, since a set-up or a search may be slow.
WORKING = 15


@dataclass(eq=False)
class _Task:
    call: bytes
    then: Then[object]
    copies: list[Future] = field(default_factory=list)
    # Where and when the last copy was sent. With no worker to choose, it waits on the scheduler for any.
    worker: str | None = None
    sent: float = 0.0
    # The problem that the last copy waits for.
    parcel: Future | None = None
    deaths: int = 0


class ClusterPool:
    task_seconds = (0.2, 3.0)

    def __init__(self, supervisor: Supervisor, problem: _core.Problem, client: Any) -> None:
        self._supervisor, self._client = supervisor, client
        self._pickled, self._run = pickle.dumps(problem), task_function(pyksat.__version__)
        self._parcel: Future | None = None
        self._parcel_worker: str | None = None
        self._tasks: set[_Task] = set()
        self._round_trips = collections.deque([0.0], 32)
        # The workers with another version, and the silent ones, each with an empty task that shows when it is back.
        self._unfit: set[str] = set()
        self._silent: dict[str, Future] = {}
        # The workers that are being asked about an overdue task.
        self._asked: set[str] = set()
        self._prefix = f"pyksat-{uuid.uuid4().hex}"
        self._closed, self._warned, self._last_had_workers = threading.Event(), False, time.perf_counter()
        self._demand = Demand(client)
        self._threads = supervisor.call(lambda _: self._list_workers())
        start_thread(self._follow_workers)

    @property
    def size(self) -> int:
        return max(sum(self._threads[worker] for worker in self._usable()), 1)

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        task = _Task(pickle.dumps((kernel, request)), cast("Then[object]", then))
        self._tasks.add(task)
        self._send(task)

    def close(self) -> None:
        self._closed.set()
        self._demand.close()
        for task in list(self._tasks):
            self._forget(task)
        _release(self._parcel, *self._silent.values())

    def _usable(self) -> list[str]:
        fit = [worker for worker in self._threads if worker not in self._unfit]
        return [worker for worker in fit if worker not in self._silent] or fit

    def _send(self, task: _Task, avoided: str | None = None) -> None:
        loads = collections.Counter(other.worker for other in self._tasks if other is not task)
        workers = [worker for worker in self._usable() if worker != avoided]
        task.worker = min(workers, key=lambda worker: loads[worker] / self._threads[worker], default=None)
        task.sent = time.perf_counter()
        if self._parcel is None:
            self._parcel_worker = task.worker
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._parcel = self._start(task.worker, functools.partial, bytes, self._pickled)
        task.parcel = self._parcel
        future = self._start(task.worker, self._run, self._parcel, task.call)
        task.copies.append(future)
        future.add_done_callback(functools.partial(self._fetch, task))

    def _fetch(self, task: _Task, future: Future) -> None:
        """Fetching a result can hang on a frozen worker, so each has a thread."""
        if self._is_due(task):
            start_thread(lambda: self._collect(task, future))

    def _start(self, worker: str | None, function: Callable[..., object], *arguments: object) -> Future:
        place = {} if worker is None else {"workers": [worker]}
        key = f"{self._prefix}-{uuid.uuid4().hex}"
        submit = functools.partial(self._client.submit, function, *arguments, key=key, **place)
        return remote("submit a task", submit)

    def _is_due(self, task: _Task) -> bool:
        return task in self._tasks

    def _collect(self, task: _Task, future: Future) -> None:
        try:
            reply = remote("finish a task on the cluster", future.result)
        except (ClusterError, MemoryError) as error:
            self._supervisor.post(functools.partial(self._fail, task, future, error))
        else:
            self._supervisor.post(functools.partial(self._arrive, task, cast("Reply", reply)))

    def _arrive(self, task: _Task, reply: Reply) -> None:
        worker, version, done = reply
        if not self._is_due(task):
            return
        if version != pyksat.__version__:
            self._exclude(worker, version)
        if done is None:
            return self._send_afresh(task)
        self._round_trips.append(time.perf_counter() - task.sent)
        self._forget(task)
        task.then(done)

    def _fail(self, task: _Task, future: Future, error: BaseException) -> None:
        if self._is_due(task) and any(future is copy for copy in task.copies):
            if not isinstance(error.__cause__, KilledWorker):
                raise error
            self._parcel = None
            self._survive(task, error.__cause__.allowed_failures + 1)

    def _survive(self, task: _Task, deaths: int) -> None:
        task.deaths += deaths
        if task.deaths >= MOST_DEATHS:
            raise ClusterError(f"{task.deaths} workers died while they ran one task; they may need more memory")
        self._send_afresh(task)

    def _send_afresh(self, task: _Task) -> None:
        old, task.copies = task.copies, []
        self._send(task)
        _release(*old)

    def _forget(self, task: _Task) -> None:
        self._tasks.remove(task)
        _release(*task.copies)

    def _exclude(self, worker: str, version: str | None) -> None:
        has = "no pyksat" if version is None else f"pyksat version {version}"
        complaint = f"the worker {worker} has {has}, and this client has {pyksat.__version__}"
        is_new = worker not in self._unfit
        self._unfit.add(worker)
        if worker in self._threads and not self._usable():
            raise ClusterError(f"{complaint}; install the same on both")
        if is_new and not self._threads.keys() <= self._unfit:
            warnings.warn(f"{complaint}; it gets no work", stacklevel=2)

    def _list_workers(self) -> dict[str, int]:
        return cast("dict[str, int]", ask("reach the Dask scheduler any more", self._client.nthreads))

    def _follow_workers(self) -> None:
        while not self._closed.wait(LOOK):
            self._supervisor.deliver(self._list_workers, self._review)

    def _review(self, threads: dict[str, int]) -> None:
        """Takes the workers as they are now, and sends the lost and the overdue tasks again."""
        self._threads, now = threads, time.perf_counter()
        self._silent = {
            worker: probe for worker, probe in self._silent.items() if worker in threads and not probe.done()
        }
        self._say_if_waiting(now)
        self._demand.add_work(LOOK * min(len(self._tasks), sum(threads.values())), self.size)
        if self._parcel_worker is not None and self._parcel_worker not in threads:
            # If no worker was left, Dask would wait for that one for ever.
            self._parcel = None
        for task in list(self._tasks):
            if task.worker is not None and task.worker not in threads:
                self._survive(task, 1)
            elif task.worker is None and not threads:
                task.sent = now
            elif self._lateness(task) > 1:
                self._chase(task)

    def _lateness(self, task: _Task) -> float:
        """Above 1 it is overdue."""
        return (time.perf_counter() - task.sent) / len(task.copies) / (PATIENCE + 3 * max(self._round_trips))

    def _chase(self, task: _Task) -> None:
        """Sends an overdue task again, or first asks whether its worker is well."""
        worker = task.worker
        has_other_worker = bool(set(self._usable()) - self._silent.keys() - {worker})
        if task.parcel is not self._parcel and worker not in self._silent:
            # It may wait for a problem that only a lost or silent worker has.
            self._send(task)
        elif not has_other_worker:
            return
        elif worker is None or worker in self._silent or self._lateness(task) > WORKING:
            self._send(task, avoided=worker)
        elif worker not in self._asked:
            self._asked.add(worker)
            hear = functools.partial(self._hear, worker)
            start_thread(lambda: self._supervisor.deliver(lambda: self._is_well(worker), hear))

    def _is_well(self, worker: str) -> bool:
        """A worker answers this even while all its threads are busy."""
        question = functools.partial(self._client.run, health_function(self._prefix), workers=[worker])
        try:
            return all(ask("reach a worker", question, PATIENCE).values())
        except ClusterError:
            return False

    def _hear(self, worker: str, is_well: bool) -> None:
        self._asked.remove(worker)
        if not is_well and not self._closed.is_set():
            self._silent[worker] = self._start(worker, int)
            # That worker may hold the only copy of the problem.
            self._parcel = None

    def _say_if_waiting(self, now: float) -> None:
        self._supervisor.phase = "searching" if self._threads else "waiting"
        if self._threads:
            self._last_had_workers = now
        elif not self._warned and now - self._last_had_workers > 1.5 * LOOK:
            self._warned, address = True, self._client.scheduler.address
            warnings.warn(
                f"waiting, since the scheduler has no workers; start one with: dask worker {address}", stacklevel=2
            )


def _release(*futures: Future | None) -> None:
    for future in futures:
        if future is not None:
            future.release()
