"""Many queries about one formula that may grow. `Solver`, `backbone` and `count` ask through this.

One CaDiCaL lasts from query to query, and first gets each for itself. That answers an easy one without any set-up. If
it has not answered soon, it goes on in the race of `solve`, beside new copies of the other parts.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

from pyksat import _core
from pyksat._algorithms.practical.cadical import Cadical
from pyksat._base.result import Status
from pyksat._base.supervisor import DeadlinePassed, Supervisor
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula
from pyksat._solve.solve import Solve

# CaDiCaL has a query to itself for about as long as the race would take to begin: this work, and this for each literal.
LEAST_WORK, WORK_A_LITERAL = 1_000_000, 200
# After a query that it has answered, it has the next to itself for this many times as long.
TRUST = 2


class Answer(NamedTuple):
    model: bytes | None
    # Without a model: assumptions that suffice for that.
    core: list[int]
    work: int


class Session:
    def __init__(self, *, simplifies: bool) -> None:
        """A CaDiCaL that never `simplifies` is quicker on easy queries. In the race a new one then takes its place."""
        self.formula, self._simplifies = _core.Incremental(simplifies), simplifies
        # The work that CaDiCaL has earned by the last hard query.
        self._trusted_work = 0

    def ask(
        self, supervisor: Supervisor, options: Options, assumptions: Sequence[int], one_of: Sequence[int] = ()
    ) -> Answer:
        """Looks for a model with all the assumptions, and with `one_of` some literals unless there are none.

        `options` are for the race. It raises `DeadlinePassed` if the supervisor's time ends.
        """
        work = max(LEAST_WORK + WORK_A_LITERAL * self.formula.sizes()[2], self._trusted_work) * _core.HAS_CADICAL
        alone = functools.partial(self.formula.answer, assumptions=assumptions, one_of=one_of, work=work)
        if work and (portion := supervisor.call_linear(alone, work // WORK_A_LITERAL)) is not None:
            return Answer(next(iter(portion.models), None), portion.core or [], portion.work)
        answer = self._race(supervisor, options, assumptions, one_of, work)
        if answer.model is not None:
            supervisor.call_linear(functools.partial(self.formula.move_to, model=answer.model), work // WORK_A_LITERAL)
        elif not one_of:
            self.formula.learn([-literal for literal in answer.core])
        return answer

    def _race(
        self, supervisor: Supervisor, options: Options, assumptions: Sequence[int], one_of: Sequence[int], work: int
    ) -> Answer:
        """`work` is what CaDiCaL has had of this query so far."""

        def resume(run: Run, problem: _core.Problem) -> _core.Cadical:
            return self.formula.resume(run.executor.control, assumptions, one_of, problem)

        cnf = self.formula.to_cnf()
        formula = Formula._around(cnf.joined(Formula([one_of])._cnf) if one_of else cnf)
        algorithm = Solve(eliminates=True, resume=resume if self._simplifies else None)
        run = algorithm.new_run(options | Options(progress=lambda _: supervisor.tick()))
        run.executor.deadline = supervisor.deadline
        result = run.solve(formula, functools.partial(algorithm.begin, run), assume=assumptions)
        if result.status is Status.UNKNOWN:
            raise DeadlinePassed
        self._trusted_work = TRUST * (work + run.work) if result.stats.answered_by == Cadical.name else 0
        return Answer(result._bits, result.core or [], work + run.work)
