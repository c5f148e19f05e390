"""An incremental solver with the names of PySAT's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.checks import seed_or_fresh, whole
from pyksat._base.errors import FormulaError
from pyksat._base.supervisor import DeadlinePassed, Supervisor
from pyksat._engine.executor import MAX_THREADS, Options
from pyksat._formula.formula import FormulaLike, load
from pyksat._formula.values import option_literals
from pyksat._solve.session import Answer, Session

if TYPE_CHECKING:
    from typing_extensions import Self


class Solver:
    """Answers many queries about a formula that may grow between them, and keeps what it learns.

    `bootstrap_with` is the first formula, in any form that `solve` takes. `name` is there for programs that were
    written for PySAT, and chooses nothing. `seed` and `threads` are for hard queries, which go to all the parts of
    `solve`. One thread at a time may use a solver.
    """

    __module__ = "pyksat"

    def __init__(
        self,
        name: str | None = None,
        bootstrap_with: FormulaLike | None = None,
        *,
        seed: int | None = None,
        threads: int | None = None,
    ) -> None:
        if name is not None and not isinstance(name, str):
            raise TypeError("the first argument is a solver's name, as in PySAT; give clauses as bootstrap_with=")
        threads = None if threads is None else whole("threads", threads, 1, MAX_THREADS)
        self._options = Options(seed=seed_or_fresh(seed), threads=threads)
        self._open_session: Session | None = Session(simplifies=True)
        # The answer to the last query, and the variables that its model has.
        self._last: Answer | None = None
        self._variables = 0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Frees its memory. It cannot be used afterwards."""
        self._open_session = self._last = None

    @property
    def _session(self) -> Session:
        if self._open_session is None:
            raise ValueError("this solver has been deleted")
        return self._open_session

    def add_clause(self, clause: Iterable[int]) -> None:
        """Adds a clause for good. One that is refused changes nothing."""
        try:
            self._session.formula.add_clause(clause)
        except _core.InputError as error:
            raise FormulaError(f"this is no clause: {error}") from None

    def append_formula(self, formula: FormulaLike) -> None:
        """Adds all the clauses of a formula, or none if it is refused."""
        with Supervisor() as supervisor:
            cnf = load(supervisor, formula)._cnf
        try:
            self._session.formula.add_formula(cnf)
        except _core.InputError as error:
            raise FormulaError(str(error)) from None

    def set_phases(self, literals: Iterable[int] = ()) -> None:
        """Asks for these values wherever a variable is guessed. A hard query may be answered without regard to them."""
        self._session.formula.prefer(self._declared("literals", literals))

    def solve(self, assumptions: Iterable[int] = (), *, timeout: float | None = None) -> bool | None:
        """Whether there is a model with the literals of `assumptions`. None if `timeout` seconds pass first."""
        literals, self._last = self._declared("assumptions", assumptions), None
        try:
            with Supervisor(timeout) as supervisor:
                self._last = self._session.ask(supervisor, self._options, literals)
        except DeadlinePassed:
            return None
        self._variables = self.nof_vars()
        return self._last.model is not None

    def get_model(self) -> list[int] | None:
        """After a `solve` that gave True: one literal for each variable, checked against the clauses. Else None."""
        if self._last is None or self._last.model is None:
            return None
        return _core.model_literals(self._last.model, self._variables)

    def get_core(self) -> list[int] | None:
        """After a `solve` that gave False: some of the assumptions that suffice for that. Else None.

        A core need not be minimal. An empty one means that the clauses alone have no model.
        """
        return None if self._last is None or self._last.model is not None else list(dict.fromkeys(self._last.core))

    def enum_models(self, assumptions: Iterable[int] = ()) -> Iterator[list[int]]:
        """Yields every model that has the assumptions. As in PySAT, each is ruled out for good by a new clause.

        `pyksat.models` lists them far sooner, and leaves the formula as it is.
        """
        literals = self._declared("assumptions", assumptions)
        while self.solve(literals):
            model = self.get_model() or []
            self.add_clause([-literal for literal in model])
            yield model

    def nof_vars(self) -> int:
        """The highest variable of a clause, an assumption or a phase so far, or the most that a formula declared."""
        return self._session.formula.sizes()[0]

    def nof_clauses(self) -> int:
        """The clauses that were added."""
        return self._session.formula.sizes()[1]

    def _declared(self, option: str, given: Iterable[int]) -> list[int]:
        """Checks literals. Later models have their variables too."""
        literals = option_literals(option, given)
        self._session.formula.declare(max(map(abs, literals), default=0))
        return literals
