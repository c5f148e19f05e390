"""The exact number of models."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.figures import AboutInput, Stats
from pyksat._base.result import Result, Status
from pyksat._engine import sizes
from pyksat._engine.executor import Options
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Runner, Turn
from pyksat._engine.sizes import WORK_A_SECOND
from pyksat._formula import question
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._formula.projection import (
    Choice,
    Projection,
    as_bytes,
    as_set,
    checked_projection,
    is_projected,
    projected_variables,
)
from pyksat._solve import parity
from pyksat._solve.backbone import Backbone
from pyksat._solve.terms import Term

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A task has at least this work, and this much for each literal, since it begins with a pass over the formula.
LEAST_WORK, WORK_A_LITERAL = WORK_A_SECOND // 100, 1000


class CountReport(AboutInput):
    """The number of models."""

    __module__ = "pyksat"
    status: Status
    """UNKNOWN if the run was cut short."""
    count: int | None
    """The exact number, or None if the run was cut short."""
    at_least: int
    """A proven lower bound. It is the count, if that is known."""
    at_most: int | None
    """A proven upper bound, unless the run ended before the formula was read."""
    type: str | None
    """"mc" for the count over all variables, and "pmc" for a projected one. None if the formula was not read."""
    projected: int | None
    """The number of variables that the count is over."""
    multiplier: int
    """The factor of the formula's `c MUST MULTIPLY BY` line that is in these numbers, or 1."""
    reason: str | None
    """Why the run was cut short, as in a `Result`."""
    seed: int
    """It changes the time, but not the answer."""
    stats: Stats
    """`seconds`, the counter's `nodes`, the `calls` of `solve`, and `answered_by` if no counting was needed."""

    def __bool__(self) -> bool:
        """As for a `Result`: true only if the status is SATISFIABLE."""
        return self.status is Status.SATISFIABLE


def count(
    formula: FormulaLike, *, assume: Iterable[int] = (), project: Projection | None = None, **options: Unpack[Options]
) -> CountReport:
    """Counts the models exactly, without listing them. A declared variable in no clause doubles the count.

    Models count as one if they agree on the variables of `project`, which is the formula's own projection by default.
    It and `assume` are as in `solve`. A formula that asks for a weighted count is refused.
    If the run is cut short, the report's `count` is None, and `at_least` and `at_most` say what is proven.
    """
    census = _Census(Run("count", options, counters=["nodes", "calls"]), checked_projection(project))
    return census.run.report(formula, census.search, census.report, assume=assume)


class _Census(Runner):
    """Hands out the terms of a count as tasks. A task that does not finish its term splits it into smaller ones."""

    name = "count"

    def __init__(self, run: Run, project: Choice | None) -> None:
        self.run, self._project = run, project
        run.on_read = self._read_question
        # Once the formula is read: the kind of count, its variables as bits, and the file's multiplier.
        self._type: str | None = None
        self._chosen, self._multiplier = 0, 1
        self._backbone = Backbone(run)
        # The count is that of this term, doubled for each projected variable that is in no clause.
        self._whole: Term | None = None
        self._doublings = 0
        # The terms to count, the last first, and those that only need a model.
        self._waiting: list[Term] = []
        self._undecided: list[Term] = []

    def _read_question(self, formula: Formula) -> None:
        question.refuse_weights(formula._comment_text)
        self._chosen = projected_variables(self._project, formula, self.run.assumed)
        self._type = "pmc" if is_projected(self._project, formula) else "mc"
        # A preprocessor's multiplier belongs to the count that its output asks for, and to no other.
        own = (1 << formula.variables) - 1 if formula.projection is None else as_set(formula.projection)
        self._multiplier = question.multiplier(formula._comment_text) if self._chosen == own else 1

    def search(self, problem: _core.Problem) -> None:
        """The counter learns no clauses. So unless one task ends it, it gets the backbone from solvers that do."""
        run, self._problem, self._projected = self.run, problem, self._project_on_problem()
        race, whole = Race(run, problem, [self]), self._begin([])
        if (equations := parity.eliminated(run, problem)) is not None:
            return self._read_off(equations, whole)
        race.start_tasks()
        while self.running:
            run.executor.wait()
        if whole.matters:
            if not self._backbone.find(problem):
                return run.refuted(self.name)
            if forced := self._backbone.proven - set(run.root.fixed()):
                whole = self._begin(sorted(forced))
        while whole.matters:
            run.stats.explored = whole.explored
            race.start_tasks()
            if self._undecided:
                self._decide(self._undecided.pop())
            else:
                run.executor.wait()
        run.status = Status.SATISFIABLE if whole.low else Status.UNSATISFIABLE

    def _read_off(self, equations: _core.Parity, whole: Term) -> None:
        """Takes the count from parity equations that have been eliminated."""
        run = self.run
        if equations.freedom is None:
            return run.refuted(parity.NAME)
        freedom = run.executor.call(
            lambda control: equations.freedom_of(control, self._projected), self._problem.literals
        )
        whole.settle(1 << freedom)
        run.status, run.stats.answered_by = Status.SATISFIABLE, parity.NAME

    def _project_on_problem(self) -> bytes:
        """The problem's projected variables, as bits."""
        root = self.run.root
        projected, _ = root.split(as_bytes(self._chosen))
        unfixed = self._chosen & ~as_set(map(abs, root.fixed()))
        self._doublings = unfixed.bit_count() - _ones(projected)
        return projected

    def _begin(self, cube: list[int]) -> Term:
        """Starts the count anew, with the literals of `cube` true."""
        n = self._problem.variables
        everything = ((1 << n) - 1).to_bytes(n // 8 + 1, "little")
        self._whole = Term(_core.Share(cube=cube, variables=everything, projected=_ones(self._projected)))
        self._waiting, self._undecided = [self._whole], []
        return self._whole

    def ready(self, pool: Pool) -> bool:
        while self._waiting and not self._waiting[-1].matters:
            self._waiting.pop()
        return bool(self._waiting) and self.running < pool.size

    def budget(self, pool: Pool) -> int:
        # Long tasks split less. Their price is that a time limit leaves older bounds.
        return max(LEAST_WORK + WORK_A_LITERAL * self._problem.literals, sizes.budget(pool, self.work, capped=False))

    def start(self, pool: Pool, turn: Turn) -> None:
        term = self._waiting.pop()
        request = _core.CountRequest(share=term.share, work=self.budget(pool))
        turn.submit(_core.ModelCounter(projected=self._projected), request, functools.partial(self._absorb, term))

    def _absorb(self, term: Term, counted: _core.Counted) -> Gain:
        self.run.stats.nodes += counted.nodes
        if term.matters:
            self._waiting += term.expand(counted)
            if term.innermost is not None and not term.innermost.share.projected:
                self._undecided.append(self._waiting.pop())
        return Gain(counted.work)

    def _decide(self, term: Term) -> None:
        """Lets `solve` settle a term without projected variables, whose count is 1 or 0.

        If another component is to blame for a refutation, their product is 0 all the same.
        """
        if term.matters:
            term.settle(int(self._backbone.ask(term.share.cube).model is not None))

    def report(self, result: Result) -> CountReport:
        low, high = 0, None
        if result.status is Status.UNSATISFIABLE:
            high = 0
        elif self._whole is not None:
            low = max(self._whole.low, int(self._backbone.has_model)) * self._multiplier << self._doublings
            high = self._whole.high * self._multiplier << self._doublings
        return CountReport(
            status=result.status,
            count=None if result.status is Status.UNKNOWN else low,
            at_least=low,
            at_most=high,
            type=self._type,
            projected=self._chosen.bit_count() if self._type else None,
            multiplier=self._multiplier,
            reason=result.reason,
            seed=result.seed,
            stats=Stats({name: value for name, value in result.stats.items() if name != "explored"}),
            **result._about_the_input(),
        )


def _ones(bits: bytes) -> int:
    return int.from_bytes(bits, "little").bit_count()
