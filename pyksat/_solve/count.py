"""The exact number of models, and each variable's share of them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.figures import AboutInput, Stats
from pyksat._base.result import Result, Status
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._formula import question
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._formula.projection import Choice, Projection, as_bytes, as_set, checked_projection, is_projected
from pyksat._solve.census import Census

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
    marginals: list[float | None] | None
    """If they were asked for, and there are models: for each variable, the share of them in which it is true.

    A variable outside the projection has None."""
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
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    project: Projection | None = None,
    marginals: bool = False,
    **options: Unpack[Options],
) -> CountReport:
    """Counts the models exactly, without listing them. A declared variable in no clause doubles the count.

    Models count as one if they agree on the variables of `project`, which is the formula's own projection by default.
    It and `assume` are as in `solve`. A formula that asks for a weighted count is refused.
    If the run is cut short, the report's `count` is None, and `at_least` and `at_most` say what is proven.

    With `marginals` it keeps a graph of the count, on one thread, and raises `MemoryError` if that grows past 2 GB.
    """
    run = Run("count", options, counters=["nodes", "calls"])
    census = _Count(run, checked_projection(project), marginals)
    return run.report(formula, census.search, census.report, assume=assume)


class _Count(Census):
    def __init__(self, run: Run, project: Choice | None, wants_marginals: bool) -> None:
        super().__init__(run, project, records=wants_marginals, keeps_gates=wants_marginals)
        self._wants_marginals = wants_marginals
        # Once the formula is read: the kind of count, and the file's multiplier.
        self._type: str | None = None
        self._multiplier = 1
        self._marginals: list[float | None] | None = None

    def read_question(self, formula: Formula) -> None:
        super().read_question(formula)
        self._type = "pmc" if is_projected(self._project, formula) else "mc"
        # A preprocessor's multiplier belongs to the count that its output asks for, and to no other.
        own = (1 << formula.variables) - 1 if formula.projection is None else as_set(formula.projection)
        self._multiplier = question.multiplier(formula._comment_text) if self.chosen == own else 1

    def search(self, problem: _core.Problem) -> None:
        super().search(problem)
        if self._wants_marginals and self.run.status is Status.SATISFIABLE:
            shares = dict(zip(problem.names(), self._marginals_of(problem), strict=True))
            shares |= {abs(literal): float(literal > 0) for literal in self.run.root.fixed()}
            chosen = _core.model_literals(as_bytes(self.chosen), self.run.cnf.variables)
            self._marginals = [shares.get(variable, 0.5) if variable > 0 else None for variable in chosen]

    def _marginals_of(self, problem: _core.Problem) -> list[float]:
        if self.equations is None:
            return self.run.executor.call(self.recording.marginals, self.run.stats.nodes + problem.literals)
        varying = self.run.executor.call(self.equations.varying, problem.literals)
        literals = (_core.model_literals(bits, problem.variables) for bits in (varying, self.equations.solution(0, 0)))
        return [0.5 if varies > 0 else float(value > 0) for varies, value in zip(*literals, strict=True)]

    def report(self, result: Result) -> CountReport:
        low, high = self.bounds()
        # The time may end between the count and its marginals.
        status = Status.UNKNOWN if self._wants_marginals and result and self._marginals is None else result.status
        return CountReport(
            status=status,
            count=None if status is Status.UNKNOWN else low * self._multiplier,
            at_least=low * self._multiplier,
            at_most=None if high is None else high * self._multiplier,
            marginals=self._marginals,
            type=self._type,
            projected=self.chosen.bit_count() if self._type else None,
            multiplier=self._multiplier,
            reason=result.reason,
            seed=result.seed,
            stats=Stats({name: value for name, value in result.stats.items() if name != "explored"}),
            **result._about_the_input(),
        )
