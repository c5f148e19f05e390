"""One run of an algorithm on one formula: from the input, through a search, to a checked `Result`."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from pyksat import _core
from pyksat._base.checks import MAX_COUNT
from pyksat._base.errors import OptionError
from pyksat._base.figures import Guarantee, Stats
from pyksat._base.files import Output, Writable, open_output, refuse_same_file
from pyksat._base.paths import name_of
from pyksat._base.result import Result, Status
from pyksat._base.supervisor import DeadlinePassed
from pyksat._engine.executor import Executor, Options, Report
from pyksat._engine.pool import Pool
from pyksat._engine.proofs import Spool, refuse_other_format
from pyksat._formula.formula import Formula, FormulaLike, load
from pyksat._formula.values import option_literals

if TYPE_CHECKING:
    from pyksat._base.progress import Progress

Search = Callable[[_core.Problem], object]


class Goal(NamedTuple):
    """When an algorithm stops without an answer."""

    tries: int = MAX_COUNT
    # The target for the proven chance of having missed a model.
    error: float | None = None
    # Whether it goes on past its models, and counts them.
    counting: bool = False
    # For a local search: its budget, if it has one.
    flips: int | None = None


class Outlook:
    """What a search can say of itself at any moment. This class has a guarantee that never changes, or none."""

    def __init__(self, guarantee: Guarantee | None = None) -> None:
        self._guarantee = guarantee

    def guarantee(self) -> Guarantee | None:
        return self._guarantee

    def seconds_left(self) -> float | None:
        return None


class Run:
    """What a search works with. A search ends by `found`, `refuted` or `give_up`, unless the executor stops it."""

    # The input, and what is left of it after unit propagation. They are set before the search.
    formula: Formula
    cnf: _core.Cnf
    root: _core.Root
    goal = Goal()
    # The progress and the result get their guarantee from this. A search may replace it.
    outlook = Outlook()
    # Sees the formula as soon as it is read, and may refuse it.
    on_read: Callable[[Formula], object] | None = None
    # Whether it looks for the fewest false clauses. Unit clauses are then not propagated, since they may be false too.
    minimizes = False
    # Gets each number of false clauses that is below all before it.
    on_improvement: Callable[[int], object] | None = None
    _best: bytes | None = None

    def __init__(self, algorithm: str, options: Options, counters: Iterable[str] = (), *, seeded: bool = True) -> None:
        """`counters` are the statistics that start at 0. A run that is not `seeded` reports no seed."""
        self.algorithm = algorithm
        self.executor = Executor(algorithm, options, self._describe)
        self.seed = self.executor.seed
        self.stats = Stats(dict.fromkeys(counters, 0))
        self.status = Status.UNKNOWN
        # The rough nanoseconds that its searches have counted, where they count any.
        self.work = 0
        # The assumptions, and those of them that a refutation is known to rest on.
        self.assumed: list[int] = []
        self.core: list[int] | None = None
        self._shown_seed = self.seed if seeded else None
        self._relaxed = options.get("relaxed", False)
        self._blame: _core.Blame | None = None
        self._proof: Output | None = None
        self._model: bytes | None = None
        # The input's name, and the variables of a model: those of the formula and of the assumptions.
        self._file: str | None = None
        self.variables = 0
        self._search_started: float | None = None

    def solve(
        self, formula: FormulaLike, search: Search, *, proof: Writable | None = None, assume: Iterable[int] = ()
    ) -> Result:
        """Reads `formula` and propagates its units. Unless that refutes it, `search` gets the problem that is left."""
        self.assume(assume)
        if proof is not None:
            if self.assumed:
                raise OptionError("proof", "cannot refute the formula under assumptions; add them as unit clauses")
            refuse_same_file("proof", proof, formula)
            refuse_other_format(proof)
        return self.executor.execute(lambda: self._read_and_search(formula, search, proof), self._last_result)

    def report(
        self, formula: FormulaLike, search: Search, describe: Callable[[Result], Report], *, assume: Iterable[int] = ()
    ) -> Report:
        """As `solve`, but the caller gets what `describe` makes of the result, in an exception too."""
        self.assume(assume)
        return self.executor.execute(
            lambda: self._read_and_search(formula, search, None), lambda: describe(self.result())
        )

    def assume(self, assume: Iterable[int]) -> None:
        """Must come before the formula is read."""
        if type(assume) is not tuple or assume:
            self.assumed = list(dict.fromkeys(option_literals("assume", assume)))

    def _read_and_search(self, formula: FormulaLike, search: Search, proof: Writable | None) -> None:
        if (problem := self.read(formula, proof)) is not None:
            search(problem)

    def read(self, formula: FormulaLike, proof: Writable | None = None) -> _core.Problem | None:
        """Reads the formula, and gives what unit propagation leaves of it. None if that has refuted it."""
        executor, assumed = self.executor, self.assumed
        if proof is not None:
            self._proof = executor.resources.enter_context(open_output(proof, "proof"))
        self._file = None if type(formula) in (list, Formula) else name_of(formula) or None
        self.formula = load(executor, formula, self._relaxed)
        self.cnf = cnf = self.formula._cnf
        self.variables = max(cnf.variables, *map(abs, assumed)) if assumed else cnf.variables
        if self.on_read is not None:
            self.on_read(self.formula)
        executor.phase = "preparing"
        executor.connect()
        self._search_started = time.perf_counter()
        if self.minimizes:
            self.root = executor.call_linear(lambda control: _core.as_given(control, cnf), cnf.literals)
            return self.root.problem
        root = executor.call_linear(lambda control: _core.simplify(control, cnf, assumed), cnf.literals)
        if root is not None:
            self.root = root
            return root.problem
        self.refuted("propagation")
        if assumed:
            with self.narrowing():
                self.core = executor.call_linear(lambda _: self.blame().core(), cnf.literals)
        return None

    def pool(self, problem: _core.Problem) -> Pool:
        """Starts the search phase, and gives the threads or workers for it."""
        self.executor.phase = "searching"
        return self.executor.pool(problem)

    def blame(self) -> _core.Blame:
        """How the problem's clauses rest on the assumptions. The first call takes as long as propagation did."""
        self._blame = self._blame or _core.Blame(self.executor.control, self.cnf, self.assumed)
        return self._blame

    @staticmethod
    def narrowing() -> contextlib.AbstractContextManager[None]:
        """A context for the search for a smaller core. If time or memory ends in it, the answer still stands."""
        return contextlib.suppress(DeadlinePassed, MemoryError)

    @property
    def proving(self) -> bool:
        return self._proof is not None

    def prove(self, lemmas: bytes) -> None:
        """Adds DRAT lines to the proof, if one is being written."""
        if self._proof is not None:
            self._proof.write(lemmas)

    def spool(self) -> Spool:
        """A place for the lemmas of one of several searches."""
        return Spool(self._proof, self.executor.resources)

    @property
    def decided(self) -> bool:
        return self.status is not Status.UNKNOWN

    def found(self, model: bytes, by: str, true_free: Sequence[int] = ()) -> None:
        """Takes a model of the problem, and checks it against the input. `by` names the part that answered.

        Variables in no clause of the problem become false, except those of `true_free`.
        """
        self._model = self.root.lift(model, true_free)
        self.status, self.stats.answered_by = Status.SATISFIABLE, by

    def improved(self, assignment: bytes, energies: Sequence[int], by: str) -> None:
        """Takes falling numbers of the problem's false clauses, and an assignment with the last of them."""
        if not self.minimizes:
            if not energies[-1]:
                self.found(assignment, by)
            return
        lifted, energy = self.root.lift_any(assignment)
        empty = self.cnf.empty_clauses
        assert energy == energies[-1] + empty, "an energy failed its check"
        if energy < (before := self.stats.get("fewest_false", MAX_COUNT)):
            self._best, self.stats.fewest_false = lifted, energy
            if self.on_improvement is not None:
                for own in (own + empty for own in energies if own + empty < before):
                    self.on_improvement(own)
        if not energy:
            self.found(assignment, by)
        elif energy == empty:
            self.give_up("optimal")

    @property
    def has_ended(self) -> bool:
        return self.decided or self.executor.reason is not None

    def model(self) -> list[int]:
        """The literals of the last model that was found."""
        assert self._model is not None
        return _core.model_literals(self._model, self.variables)

    def refuted(self, by: str) -> None:
        if self._proof is not None:
            self._proof.write(b"0\n")
            self._proof.commit()
        self.status, self.stats.answered_by = Status.UNSATISFIABLE, by

    def give_up(self, reason: str) -> None:
        self.executor.reason = reason

    @property
    def seconds(self) -> float:
        """Search time, without reading."""
        return 0.0 if self._search_started is None else time.perf_counter() - self._search_started

    def result(self) -> Result:
        """The result as it stands now."""
        cnf = vars(self).get("cnf")
        has_core = self.status is Status.UNSATISFIABLE and self.assumed
        return Result._packed(
            self._model,
            self.variables,
            status=self.status,
            algorithm=self.algorithm,
            seed=self._shown_seed,
            reason=self.executor.reason,
            stats=self.current_stats(),
            guarantee=self.outlook.guarantee(),
            core=(self.assumed if self.core is None else self.core) if has_core else None,
            best=None if self._best is None else _core.model_literals(self._best, self.variables),
            file=self._file,
            variables=None if cnf is None else cnf.variables,
            clauses=None if cnf is None else len(cnf),
        )

    def _last_result(self) -> Result:
        if self._proof is not None and self.status is not Status.UNSATISFIABLE:
            self._proof.remove_old_proof()
        return self.result()

    def current_stats(self) -> Stats:
        """The counters. Until there is an answer, they include the work of the tasks that still run."""
        stats = Stats(seconds=self.seconds, **self.stats)
        for name, count in () if self.decided else self.executor.control.counts().items():
            if name in stats:
                stats[name] = max(stats[name], count)
        return stats

    def _describe(self) -> Progress:
        from pyksat._base.progress import Progress

        executor, outlook = self.executor, self.outlook
        is_reading = executor.phase == "reading"
        stats = Stats(bytes=executor.control.counts()["bytes"]) if is_reading else self.current_stats()
        return Progress(
            executor.phase, executor.seconds, stats, self._shown_seed, outlook.guarantee(), outlook.seconds_left()
        )
