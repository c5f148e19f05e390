"""The steps of an exact count, which `count` and `sample` share."""

from __future__ import annotations

from collections.abc import Sequence

from pyksat import _core
from pyksat._base.result import Status
from pyksat._engine.race import Race
from pyksat._engine.run import Run
from pyksat._engine.runner import Runner
from pyksat._formula import question
from pyksat._formula.formula import Formula
from pyksat._formula.projection import Choice, as_bytes, as_set, projected_variables
from pyksat._solve import counters, parity
from pyksat._solve.backbone import Backbone
from pyksat._solve.counters import Counter, Recorder, Shares
from pyksat._solve.defined import with_defined, without_defined
from pyksat._solve.shape import shape_of

# An encoding mostly numbers its variables in an order that makes it easy, and that its structure does not show. Where
# that order wins it wins by far, so it needs only this part of the work.
SHARE_BY_NUMBER = 1 / 4


class Census:
    """Counts the models of a run's problem. After that, it has a `recording` if it was to keep one, or `equations`."""

    # Once the formula is read: the input's projected variables, as bits.
    chosen: int
    # Once the search has begun: the problem's projected variables, as bits.
    projected: bytes
    recording: _core.Recording
    equations: _core.Parity | None = None

    def __init__(self, run: Run, project: Choice | None, *, records: bool = False, keeps_gates: bool = False) -> None:
        """If it `keeps_gates`, the recording has every projected variable."""
        self.run, self._project, self._keeps_gates = run, project, keeps_gates
        self._kind: type[Counter] = Recorder if records else Shares
        self._backbone, self._counters = Backbone(run), list[Counter]()
        # The count of the problem, if no counter was needed for it.
        self._count: int | None = None
        run.on_read = self.read_question

    def read_question(self, formula: Formula) -> None:
        question.refuse_weights(formula._comment_text)
        self.chosen = projected_variables(self._project, formula, self.run.assumed)

    def search(self, problem: _core.Problem) -> None:
        """The counter learns no clauses. So unless one task ends it, solvers that do are asked what they can tell."""
        run = self.run
        self.projected, _ = run.root.split(as_bytes(self.chosen))
        winner, race = self._begin(problem, self.projected, []), _Rivals(run, problem, [])
        if (equations := parity.eliminated(run, problem)) is not None:
            return self._read_off(problem, equations)
        if not self._ends_at_once(race, winner):
            if not self._backbone.find(problem):
                return run.refuted(Counter.name)
            forced = sorted(self._backbone.proven - set(run.root.fixed()))
            if not forced or not self._ends_at_once(race, winner := self._begin(problem, self.projected, forced)):
                winner = self._go_on(problem, race, winner)
        if isinstance(winner, Recorder):
            self.recording = winner.recording
        run.status = Status.SATISFIABLE if winner.whole.low else Status.UNSATISFIABLE

    def _ends_at_once(self, race: Race, counter: Counter) -> bool:
        """Gives it one task."""
        race.runners = [counter]
        race.start_tasks()
        while counter.running:
            self.run.executor.wait()
        return counter.is_finished

    def _go_on(self, problem: _core.Problem, race: Race, first: Counter) -> Counter:
        """Gives the counter that finishes. The first is begun anew if more can be projected, and may get a rival."""
        run, forced = self.run, first.whole.share.cube
        most = with_defined(run.executor, problem, self.projected)
        rivals = [first if most == self.projected else self._begin(problem, most, forced)]
        if not shape_of(problem).looks_random:
            fewest = self.projected if self._keeps_gates else without_defined(run.executor, problem, self.projected)
            rivals.append(self._begin(problem, fewest, forced, by_number=True))
        race.runners = rivals
        while not (finished := [rival for rival in rivals if rival.is_finished]):
            run.stats.explored = max(rival.whole.explored for rival in rivals)
            if not any(rival.decide(self._has_model) for rival in rivals):
                race.start_tasks()
                run.executor.wait()
        return finished[0]

    def _begin(self, problem: _core.Problem, projected: bytes, cube: list[int], *, by_number: bool = False) -> Counter:
        kept = self.projected if self._keeps_gates else b""
        kernel = _core.ModelCounter(projected=projected, kept=kept, by_number=by_number)
        self._counters.append(self._kind(self.run, problem, kernel, cube))
        return self._counters[-1]

    def _has_model(self, cube: list[int]) -> bool:
        return self._backbone.ask(cube).model is not None

    def _read_off(self, problem: _core.Problem, equations: _core.Parity) -> None:
        """Takes the count from parity equations that have been eliminated."""
        run = self.run
        if equations.freedom is None:
            return run.refuted(parity.NAME)
        self._count = 1 << run.executor.call(lambda own: equations.freedom_of(own, self.projected), problem.literals)
        self.equations, run.status, run.stats.answered_by = equations, Status.SATISFIABLE, parity.NAME

    def bounds(self) -> tuple[int, int | None]:
        """What is proven of the input's count. Each projected variable that is in no clause has doubled it."""
        if self.run.status is Status.UNSATISFIABLE:
            return 0, 0
        if not self._counters:
            return 0, None
        low = self._count or max(int(self._backbone.has_model), *(counter.whole.low for counter in self._counters))
        high = self._count or min(counter.whole.high for counter in self._counters)
        unfixed = self.chosen & ~as_set(map(abs, self.run.root.fixed()))
        doublings = unfixed.bit_count() - int.from_bytes(self.projected, "little").bit_count()
        return low << doublings, high << doublings


class _Rivals(Race):
    """Counters of the same models. The first to finish gives the count."""

    def shares(self, active: Sequence[Runner]) -> Sequence[float]:
        return [1 - SHARE_BY_NUMBER, SHARE_BY_NUMBER] if len(active) == 2 else [1]

    def lacked_memory(self, runner: Runner) -> None:
        if self.active:
            return
        if isinstance(runner, Recorder):
            raise MemoryError(
                "exact marginals and samples are out of reach for this formula: the counter's graph has passed its "
                f"limit of {counters.GRAPH_BYTES / 10**9:g} GB, or the memory that is free"
            )
        super().lacked_memory(runner)
