"""An algorithm as a value: a frozen dataclass whose fields are its options, and whose base says what it can do."""

from __future__ import annotations

import abc
import dataclasses
import functools
from collections.abc import Sequence
from typing import Any, ClassVar

from pyksat import _core
from pyksat._algorithms.options import Option
from pyksat._base.checks import MAX_COUNT, between, refuse_given, whole
from pyksat._base.errors import FormulaError
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._engine.kernel import Prepared
from pyksat._engine.run import Goal, Run
from pyksat._formula.formula import Formula, FormulaLike

# Makes the runs of a span, and measures them in steps.
Runs = Prepared[_core.RunSpan, _core.RunEnds]


class Algorithm(abc.ABC):
    """A way to search for a model. A subclass gives the attributes below, its options, and `search`."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]]

    # The name of its command.
    name: str
    # For the help: one line on it, the arguments of an example, and "answer", "proven" or "practical".
    summary: ClassVar[str]
    example: ClassVar[str] = "f.cnf --seed 1"
    group: ClassVar[str] = "practical"
    # The statistics that start at 0.
    counters: ClassVar[Sequence[str]]
    # What `cost` counts: "steps", "nodes", "leaves" or "work".
    unit: ClassVar[str] = "nodes"
    # Whether it decides every formula, given time.
    is_complete: ClassVar[bool] = False
    # Whether it uses no randomness, and so gives one answer on any threads.
    is_deterministic: ClassVar[bool] = False
    only_3_cnf: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for name, option in self.options().items():
            if (value := getattr(self, name)) is not option.default:
                object.__setattr__(self, name, option.check(name, value))

    @classmethod
    @functools.cache
    def options(cls) -> dict[str, Option]:
        """The declaration of each option, by its name."""
        return {field.name: field.metadata["option"] for field in dataclasses.fields(cls) if field.metadata}

    def form(self) -> Algorithm:
        """The algorithm that really runs. An option may turn one into another, which can do other things."""
        return self

    @abc.abstractmethod
    def search(self, run: Run, problem: _core.Problem) -> None:
        """Searches what unit propagation has left of the run's formula, and tells the run how that ended."""

    def check_options(self, formula: Formula) -> None:  # noqa: B027
        """Refuses options that do not fit this formula. It is called as soon as that is read."""

    def searched(self, run: Run, problem: _core.Problem) -> _core.Problem:
        """The problem in the form that `search` takes, if the algorithm takes it at all."""
        self.refuse_wide(problem)
        return problem

    def begin(self, run: Run, problem: _core.Problem) -> None:
        self.search(run, self.searched(run, problem))

    def refuse_wide(self, problem: _core.Problem) -> None:
        if self.only_3_cnf and problem.width > 3:
            raise FormulaError(
                f"{self.name} takes 3-CNF only, and this formula has a clause of {problem.width} literals; "
                "use solve, schoening, ppz, ppsz, probsat or lookahead"
            )

    def cost(self, run: Run) -> int:
        """What a finished run has cost, in `unit`."""
        return run.current_stats().nodes

    def ends_by_itself(self) -> bool:
        """Whether a run ends on every formula without a limit."""
        return self.is_complete

    def new_run(self, options: Options, label: str | None = None) -> Run:
        """A run of this algorithm. It is reported under `label`, or else under the name."""
        run = Run(label or self.name, options, self.counters, seeded=not self.is_deterministic)
        run.on_read = self.check_options
        return run

    def error_target(self, error: float | None) -> float | None:
        """The chance of a missed model at which it gives up, if the caller has asked for `error`."""
        return None if error is None else between("error", error, 0, 1)

    def solve_and_cost(self, formula: FormulaLike, options: Options) -> tuple[Result, int]:
        """One run without a goal of its own, and what it cost."""
        run = self.new_run(options)
        return run.solve(formula, functools.partial(self.begin, run)), self.cost(run)

    def solve(
        self,
        formula: FormulaLike,
        options: Options,
        *,
        tries: int | None = None,
        error: float | None = None,
        proof: Writable | None = None,
    ) -> Result:
        """One run on `formula`. This is the body of the algorithm's public function."""
        form = self.form()
        if form.is_deterministic:
            complaint = "has no meaning for an algorithm without randomness"
            refuse_given(complaint, seed=options.get("seed"), tries=tries, error=error)
        most_tries = MAX_COUNT if tries is None else whole("tries", tries, 1)
        goal, run = Goal(most_tries, form.error_target(error)), form.new_run(options)
        run.goal = goal
        return run.solve(formula, functools.partial(form.begin, run), proof=proof)


class Stepping(Algorithm):
    """An algorithm that cannot refute a formula, and whose runs an experiment cuts off after a number of steps."""

    unit = "steps"

    def runs_problem(self, control: _core.Control, cnf: _core.Cnf) -> _core.Problem | None:
        """What its measured runs search: the formula as it is. None if it is refuted, so that no run could succeed."""
        return None if _core.simplify(control, cnf, []) is None else _core.tidy(control, cnf)

    @abc.abstractmethod
    def prepare_runs(self, control: _core.Control, problem: _core.Problem, simd: str) -> Runs:
        """Sets up the measuring of run lengths on that problem."""
