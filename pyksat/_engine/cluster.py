"""A pool of Dask workers.

Dask itself runs a task again if its worker dies, and moves it away from a worker that other work holds. The pool adds
what Dask lacks: it keeps tasks from workers with another version of pyksat, and it passes a frozen worker by within
seconds, where Dask waits for minutes. Tasks are pure functions, so any of them may be sent again. All bookkeeping is
in the calling thread.
"""

from __future__ import annotations

import collections
import functools
import math
import pickle
import threading
import uuid
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import cloudpickle
from distributed import KilledWorker

import pyksat
from pyksat import _core
from pyksat._base.errors import ClusterError
from pyksat._base.supervisor import Supervisor, start_thread
from pyksat._engine.connection import ask, remote
from pyksat._engine.demand import Demand
from pyksat._engine.kernel import Kernel, Outcome, Request, Then
from pyksat._engine.worker import Reply, task_function

# Dask does not annotate the methods of its futures.
Future = Any
# The seconds between two looks at the scheduler's list of workers.
LOOK = 0.5
# A task that has seen this many workers die is taken for the cause.
MOST_DEATHS = 12


@dataclass(eq=False)
class _Task:
    # The pickled kernel and request. A user's function in them travels as code.
    call: bytes
    then: Then[object]
    # Its last submission, and the worker that was asked for.
    future: Future = None
    worker: str | None = None
    deaths: int = 0


class ClusterPool:
    task_seconds = (0.2, 3.0)

    def __init__(self, supervisor: Supervisor, problem: _core.Problem, client: Any) -> None:
        self._supervisor, self._client = supervisor, client
        self._pickled, self._run = pickle.dumps(problem), task_function(pyksat.__version__)
        # The future that holds the problem.
        self._parcel: Future = None
        self._tasks: set[_Task] = set()
        self._other_version: set[str] = set()
        # By address, the threads of the workers that get tasks. If others are being avoided, Dask may not move a task.
        self._usable: dict[str, int] = {}
        self._is_avoiding = False
        self._closed, self._warned, self._looks_without_workers = threading.Event(), False, 0
        self._demand = Demand(client)
        self._workers = supervisor.call(lambda _: self._list_workers())
        self._choose_workers()
        start_thread(self._follow_workers)

    @property
    def size(self) -> int:
        return max(sum(self._usable.values()), 1)

    def submit(self, kernel: Kernel[Request, Outcome], request: Request, then: Then[Outcome]) -> None:
        task = _Task(cloudpickle.dumps((kernel, request)), cast("Then[object]", then))
        self._tasks.add(task)
        self._send(task)

    def close(self) -> None:
        self._closed.set()
        self._demand.close()
        _release(*(task.future for task in self._tasks), self._parcel)
        self._tasks.clear()

    def _send(self, task: _Task) -> None:
        """Asks for the least busy worker. Left to itself, Dask would queue all tasks on the one with the problem."""
        loads = collections.Counter(other.worker for other in self._tasks if other is not task)
        task.worker = min(self._usable, key=lambda worker: loads[worker] / self._usable[worker], default=None)
        if self._parcel is None:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._parcel = self._start(task.worker, functools.partial, bytes, self._pickled)
        _release(task.future)
        task.future = self._start(task.worker, self._run, self._parcel, task.call)
        # Fetching a result can hang on a frozen worker, so each has a thread.
        task.future.add_done_callback(lambda future: start_thread(lambda: self._collect(task, future)))

    def _start(self, worker: str | None, function: Callable[..., object], *arguments: object) -> Future:
        place = {} if worker is None else {"workers": [worker], "allow_other_workers": not self._is_avoiding}
        key = f"pyksat-{uuid.uuid4().hex}"
        return remote("submit a task", lambda: self._client.submit(function, *arguments, key=key, **place))

    def _collect(self, task: _Task, future: Future) -> None:
        reply: Reply | ClusterError | MemoryError
        try:
            reply = remote("finish a task on the cluster", future.result)
        except (ClusterError, MemoryError) as error:
            reply = error
        self._supervisor.post(functools.partial(self._arrive, task, future, reply))

    def _arrive(self, task: _Task, future: Future, reply: Reply | ClusterError | MemoryError) -> None:
        if task not in self._tasks or future is not task.future:
            return
        if isinstance(reply, Exception):
            return self._survive(task, reply)
        worker, version, done = reply
        if version != pyksat.__version__:
            self._exclude(worker, version)
        if done is None:
            return self._send(task)
        self._tasks.remove(task)
        _release(future)
        task.then(done)

    def _survive(self, task: _Task, error: Exception) -> None:
        """Dask gives a task up after a few deaths, which a busy batch system can cause by chance."""
        if not isinstance(error.__cause__, KilledWorker):
            raise error
        self._parcel = None
        self._send_again(task, deaths=error.__cause__.allowed_failures + 1)

    def _send_again(self, task: _Task, deaths: int) -> None:
        task.deaths += deaths
        if task.deaths >= MOST_DEATHS:
            raise ClusterError(f"{task.deaths} workers died while they ran one task; they may need more memory")
        self._send(task)

    def _exclude(self, worker: str, version: str | None) -> None:
        has = "no pyksat" if version is None else f"pyksat version {version}"
        complaint = f"the worker {worker} has {has}, and this client has {pyksat.__version__}"
        is_new = worker not in self._other_version
        self._other_version.add(worker)
        if self._workers.keys() - self._other_version:
            if is_new:
                warnings.warn(f"{complaint}; it gets no work", stacklevel=2)
            self._choose_workers()
        elif worker in self._workers:
            raise ClusterError(f"{complaint}; install the same on both")

    def _list_workers(self) -> dict[str, dict[str, Any]]:
        identity = ask("reach the Dask scheduler any more", lambda: self._client.sync(self._client.scheduler.identity))
        return dict(identity["workers"])

    def _follow_workers(self) -> None:
        while not self._closed.wait(LOOK):
            self._supervisor.deliver(self._list_workers, self._review)

    def _review(self, workers: dict[str, dict[str, Any]]) -> None:
        if self._closed.is_set():
            return
        self._workers = workers
        self._choose_workers()
        self._demand.add_work(LOOK * min(len(self._tasks), sum(self._usable.values())), self.size)
        self._say_if_waiting()

    def _choose_workers(self) -> None:
        """Sends every task again if one may be stuck: on a worker that is now avoided, or waiting for one that went."""
        before, was_avoiding = self._usable.keys(), self._is_avoiding
        newest = max((about["last_seen"] for about in self._workers.values()), default=0)
        # A worker is frozen if it has missed several heartbeats. In a larger cluster they are further apart.
        silence = 2 + math.sqrt(len(self._workers)) / 2
        self._usable = {
            worker: about["nthreads"]
            for worker, about in self._workers.items()
            if about["status"] == "running" and about["last_seen"] > newest - silence
            if worker not in self._other_version
        }
        self._is_avoiding = len(self._usable) < len(self._workers)
        # If all workers go, Dask keeps a task waiting for the one that was asked for, whatever others come.
        have_all_gone = bool(before) and before.isdisjoint(self._usable)
        if have_all_gone or (self._usable.keys() != before and (was_avoiding or self._is_avoiding)):
            self._parcel = None
            for task in self._tasks:
                self._send_again(task, deaths=int(task.worker is not None and task.worker not in self._workers))

    def _say_if_waiting(self) -> None:
        self._supervisor.is_waiting = not self._workers
        self._looks_without_workers = 0 if self._workers else self._looks_without_workers + 1
        if self._looks_without_workers > 1 and not self._warned:
            self._warned, address = True, self._client.scheduler.address
            warnings.warn(
                f"waiting, since the scheduler has no workers; start one with: dask worker {address}", stacklevel=2
            )


def _release(*futures: Future) -> None:
    for future in futures:
        if future is not None:
            future.release()
