"""The executor of one call: its threads or cluster, its deadline, its progress, and how it ends."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar

from pyksat import _core
from pyksat._base.checks import seed_or_fresh, whole
from pyksat._base.errors import ClusterError, Interrupted
from pyksat._base.sources import Readable
from pyksat._base.supervisor import DeadlinePassed, OnProgress, Supervisor
from pyksat._engine.kernel import simd_level
from pyksat._engine.pool import Pool, ThreadPool, Threads

if TYPE_CHECKING:
    from typing import TypeAlias

    from distributed import Client

    from pyksat._base.progress import Progress

MAX_THREADS = 4096
Report = TypeVar("Report")
# A Dask client, the address of a scheduler, or its scheduler file.
Cluster: TypeAlias = "Client | Readable"


class Options(TypedDict, total=False):
    """The keywords that every solver takes."""

    seed: int | None
    threads: int | None
    timeout: float | None
    progress: OnProgress | None
    relaxed: bool
    client: Cluster | None


class Executor(Supervisor):
    """Runs the work of one call, and gives it pools for its tasks. It knows no formula and no algorithm."""

    def __init__(self, name: str, options: Options, describe: Callable[[], Progress] | None = None) -> None:
        """`name` is that of the public function, for the message about an unknown keyword."""
        for keyword in options:
            if keyword not in Options.__annotations__:
                raise TypeError(f"{name} got an unexpected keyword argument {keyword!r}")
        # A bad PYKSAT_SIMD is refused before any work.
        simd_level()
        self.seed = seed_or_fresh(options.get("seed"))
        super().__init__(options.get("timeout"), options.get("progress"), describe)
        # Why the work ended early, if it did.
        self.reason: str | None = None
        threads = options.get("threads")
        self._size = None if threads is None else whole("threads", threads, 1, MAX_THREADS)
        self._cluster = options.get("client")
        self._client: Client | None = None

    def execute(self, work: Callable[[], object], report: Callable[[], Report]) -> Report:
        """Does `work` until it ends or the time is up, and returns what `report` then says.

        After Ctrl-C or a failure of the cluster, the exception carries that report.
        """
        try:
            with self:
                work()
        except DeadlinePassed:
            self.reason = "timeout"
        except KeyboardInterrupt:
            self.reason = "interrupted"
        except ClusterError as error:
            self.reason = "cluster-failed"
            error.result = None if self._client is None else report()
            raise
        if self.reason == "interrupted":
            raise Interrupted(report())
        return report()

    def __exit__(self, *details: Any) -> None:
        super().__exit__(*details)
        if "resources" in vars(self):
            self.resources.__exit__(*details)

    @functools.cached_property
    def resources(self) -> contextlib.ExitStack:
        """What must be closed when the work ends. A small call has none, and saves the time for this."""
        return contextlib.ExitStack()

    def connect(self) -> None:
        """Opens the connection to the cluster, if one was asked for."""
        if self._cluster is not None:
            from pyksat._engine.connection import connect

            self._client = self.resources.enter_context(connect(self._cluster, self))

    @property
    def on_cluster(self) -> bool:
        return self._client is not None

    @functools.cached_property
    def threads(self) -> Threads:
        threads = Threads(self, self._size or _core.usable_cores())
        self.resources.callback(threads.close)
        return threads

    def pool(self, problem: _core.Problem) -> Pool:
        """The workers of the cluster, or else the threads of this process."""
        if self._client is None:
            return self.local_pool(problem)
        from pyksat._engine.cluster import ClusterPool

        pool = ClusterPool(self, problem, self._client)
        self.resources.callback(pool.close)
        return pool

    def local_pool(self, problem: _core.Problem) -> Pool:
        """The threads of this process, for work that is too brief for a cluster."""
        return ThreadPool(self.threads, problem)

    def inner_options(self) -> Options:
        """The options for a solver that is called within this work. It ends at this executor's deadline."""
        return Options(seed=self.seed, threads=self._size, client=self._client, progress=lambda _: self.tick())
