"""One call of a solver: from its input and options, through a search, to a checked `Result`."""

from __future__ import annotations

import contextlib
import functools
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, TypedDict, TypeVar

from pyksat import _core
from pyksat._base.checks import seed_or_fresh, whole
from pyksat._base.errors import ClusterError, Interrupted, OptionError
from pyksat._base.figures import Guarantee, Stats
from pyksat._base.files import Output, Writable, open_output, refuse_same_file
from pyksat._base.paths import name_of
from pyksat._base.result import Progress, Result, Status
from pyksat._base.sources import Readable
from pyksat._base.supervisor import DeadlinePassed, OnProgress, Supervisor
from pyksat._engine.kernel import simd_level
from pyksat._engine.pool import Pool, ThreadPool, Threads
from pyksat._engine.proofs import Spool, refuse_other_format
from pyksat._formula.formula import Formula, FormulaLike, load
from pyksat._formula.values import option_literals

if TYPE_CHECKING:
    from distributed import Client

MAX_THREADS = 4096
Report = TypeVar("Report")


class Options(TypedDict, total=False):
    """The keywords that every solver takes."""

    seed: int | None
    threads: int | None
    timeout: float | None
    progress: OnProgress | None
    relaxed: bool
    # Other than a client: the address of a Dask scheduler, or its scheduler file.
    client: Client | Readable | None


class Outlook:
    """What a search can say of itself at any moment. This one says nothing."""

    def guarantee(self) -> Guarantee | None:
        return None

    def seconds_left(self) -> float | None:
        return None


class Proven(Outlook):
    """A guarantee that does not change while the search runs."""

    def __init__(self, guarantee: Guarantee) -> None:
        self._guarantee = guarantee

    def guarantee(self) -> Guarantee:
        return self._guarantee


class Job:
    """What a search works with. A search ends by `found`, `refuted` or `give_up`, or is unwound by the supervisor."""

    # The input, and what is left of it after unit propagation. Both are set before the search.
    formula: Formula
    cnf: _core.Cnf
    root: _core.Root

    def __init__(self, algorithm: str, options: Options, *, counters: Iterable[str] = (), seeded: bool = True):
        for name in options:
            if name not in Options.__annotations__:
                raise TypeError(f"{algorithm} got an unexpected keyword argument {name!r}")
        simd_level()
        threads = options.get("threads")
        self.algorithm = algorithm
        self.seed = seed_or_fresh(options.get("seed"))
        self._shown_seed = self.seed if seeded else None
        self.supervisor = Supervisor(options.get("timeout"), options.get("progress"), self._describe)
        self.stats = Stats(dict.fromkeys(counters, 0))
        self.status = Status.UNKNOWN
        self.reason: str | None = None
        # The rough nanoseconds that its searches have counted, where they do.
        self.work = 0
        # The assumptions, and those of them that a refutation is known to rest on.
        self.assumed: list[int] = []
        self.core: list[int] | None = None
        self._blame: _core.Blame | None = None
        self._outlook = Outlook()
        self._size = None if threads is None else whole("threads", threads, 1, MAX_THREADS)
        self._relaxed = options.get("relaxed", False)
        self._cluster = options.get("client")
        self._client: Client | None = None
        self._resources = contextlib.ExitStack()
        self._proof: Output | None = None
        self._model: bytes | None = None
        # The input's name, and the variables of a model: those of the formula and of the assumptions.
        self._file: str | None = None
        self._variables = 0
        # Sees the formula as soon as it is read, and may refuse it.
        self.on_read: Callable[[Formula], object] | None = None
        self._search_started: float | None = None

    def solve(
        self,
        formula: FormulaLike,
        search: Callable[[_core.Problem], object],
        *,
        proof: Writable | None = None,
        assume: Iterable[int] = (),
    ) -> Result:
        """Reads and simplifies `formula`, and calls `search` unless that refutes it."""
        if type(assume) is not tuple or assume:
            self.assumed = list(dict.fromkeys(option_literals("assume", assume)))
        if proof is not None:
            if self.assumed:
                raise OptionError("proof", "cannot refute the formula under assumptions; add them as unit clauses")
            refuse_same_file("proof", proof, formula)
            refuse_other_format(proof)
        try:
            with self._resources, self.supervisor:
                self._run(formula, search, proof)
        except DeadlinePassed:
            self.give_up("timeout")
        except KeyboardInterrupt:
            self.give_up("interrupted")
        except ClusterError as error:
            self.give_up("cluster-failed")
            error.result = None if self._search_started is None else self.result()
            raise
        if self._proof is not None and self.status is not Status.UNSATISFIABLE:
            self._proof.remove_old_proof()
        if self.reason == "interrupted":
            raise Interrupted(self.result())
        return self.result()

    def report(
        self,
        formula: FormulaLike,
        search: Callable[[_core.Problem], object],
        describe: Callable[[Result], Report],
        *,
        assume: Iterable[int] = (),
    ) -> Report:
        """As `solve`, but the caller gets what `describe` makes of the result, in an exception too."""
        try:
            result = self.solve(formula, search, assume=assume)
        except Interrupted as interruption:
            raise Interrupted(describe(interruption.result)) from None
        except ClusterError as error:
            error.result = None if error.result is None else describe(error.result)
            raise
        return describe(result)

    def inner_options(self) -> Options:
        """For a call of a solver within this one. At this job's deadline, that call ends as if it were its own."""
        return Options(
            seed=self.seed, threads=self._size, client=self._client, progress=lambda _: self.supervisor.tick()
        )

    def _run(self, formula: FormulaLike, search: Callable[[_core.Problem], object], proof: Writable | None) -> None:
        if proof is not None:
            self._proof = self._resources.enter_context(open_output(proof, "proof"))
        self._file = None if type(formula) is list else name_of(formula) or None
        self.formula, assumed = load(self.supervisor, formula, self._relaxed), self.assumed
        self.cnf = cnf = self.formula._cnf
        self._variables = max(cnf.variables, *map(abs, assumed)) if assumed else cnf.variables
        if self.on_read is not None:
            self.on_read(self.formula)
        self.supervisor.phase = "preparing"
        if self._cluster is not None:
            from pyksat._engine.connection import connect

            self._client = self._resources.enter_context(connect(self._cluster, self.supervisor))
        self._search_started = time.perf_counter()
        root = self.supervisor.call_linear(lambda control: _core.simplify(control, cnf, assumed), cnf.literals)
        if root is None:
            self.refuted("propagation")
            with self.narrowing():
                self.core = (
                    self.supervisor.call_linear(lambda _: self.blame().core(), cnf.literals) if assumed else None
                )
        else:
            self.root = root
            search(root.problem)

    def blame(self) -> _core.Blame:
        """The first call takes as long as making the root did."""
        self._blame = self._blame or _core.Blame(self.supervisor.control, self.cnf, self.assumed)
        return self._blame

    @staticmethod
    def narrowing() -> contextlib.AbstractContextManager[None]:
        """The answer stands if the time or the memory does not last for a smaller core."""
        return contextlib.suppress(DeadlinePassed, MemoryError)

    @functools.cached_property
    def threads(self) -> Threads:
        threads = Threads(self.supervisor, self._size or _core.usable_cores())
        self._resources.callback(threads.close)
        return threads

    @property
    def on_cluster(self) -> bool:
        return self._client is not None

    def pool(self, problem: _core.Problem) -> Pool:
        """Starts the search phase, and gives the threads or workers for it."""
        self.supervisor.phase = "searching"
        if self._client is None:
            return self.local_pool(problem)
        from pyksat._engine.cluster import ClusterPool

        pool = ClusterPool(self.supervisor, problem, self._client)
        self._resources.callback(pool.close)
        return pool

    def local_pool(self, problem: _core.Problem) -> Pool:
        """The threads of this process, for work that is too brief for a cluster."""
        return ThreadPool(self.threads, problem)

    @property
    def decided(self) -> bool:
        return self.status is not Status.UNKNOWN

    def follow(self, outlook: Outlook) -> None:
        """From now on, the progress and the result get their guarantee from `outlook`."""
        self._outlook = outlook

    @property
    def proving(self) -> bool:
        return self._proof is not None

    def prove(self, lemmas: bytes) -> None:
        if self._proof is not None:
            self._proof.write(lemmas)

    def spool(self) -> Spool:
        """A place for the lemmas of one of several searches."""
        return Spool(self._proof, self._resources)

    def found(self, model: bytes, by: str, true_free: Sequence[int] = ()) -> None:
        """Takes a model of the problem, and checks it against the input. `by` names the part that answered."""
        self._model = self.root.lift(model, true_free)
        self.status, self.stats.answered_by = Status.SATISFIABLE, by

    def refuted(self, by: str) -> None:
        if self._proof is not None:
            self._proof.write(b"0\n")
            self._proof.commit()
        self.status, self.stats.answered_by = Status.UNSATISFIABLE, by

    def give_up(self, reason: str) -> None:
        self.reason = reason

    @property
    def seconds(self) -> float:
        """Search time, without reading."""
        return 0.0 if self._search_started is None else time.perf_counter() - self._search_started

    def result(self) -> Result:
        cnf = vars(self).get("cnf")
        return Result._packed(
            self._model,
            self._variables,
            status=self.status,
            algorithm=self.algorithm,
            seed=self._shown_seed,
            reason=self.reason,
            stats=self._current_stats(),
            guarantee=self._outlook.guarantee(),
            core=self._known_core(),
            file=self._file,
            variables=None if cnf is None else cnf.variables,
            clauses=None if cnf is None else len(cnf),
        )

    def _known_core(self) -> list[int] | None:
        if self.status is not Status.UNSATISFIABLE or not self.assumed:
            return None
        return self.assumed if self.core is None else self.core

    def _current_stats(self) -> Stats:
        """Until there is an answer, these include what running tasks have told the control."""
        stats = Stats(seconds=self.seconds, **self.stats)
        for name, count in () if self.decided else self.supervisor.control.counts().items():
            if name in stats:
                stats[name] = max(stats[name], count)
        return stats

    def _describe(self) -> Progress:
        supervisor = self.supervisor
        stats = (
            Stats(bytes=supervisor.control.counts()["bytes"])
            if supervisor.phase == "reading"
            else self._current_stats()
        )
        return Progress(
            supervisor.phase,
            supervisor.seconds,
            stats,
            self._shown_seed,
            self._outlook.guarantee(),
            self._outlook.seconds_left(),
        )
