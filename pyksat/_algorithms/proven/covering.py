"""The deterministic twin of Schöning's walk, by Dantsin and others (2002).

Every assignment is within some radius of a word of a *covering code*. The ball around each word is searched by taking a
false clause, and trying each of its literals. The bound is for the code that was really built. `docs/derivations.md`
derives it.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.proven.proven import AlgorithmBound, Exhaustive, Exploring
from pyksat._base.checks import MAX_COUNT
from pyksat._base.errors import FormulaError
from pyksat._base.figures import Guarantee
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._engine.executor import Options
from pyksat._engine.kernel import Done
from pyksat._engine.ordered import OrderedTasks
from pyksat._engine.run import Run
from pyksat._engine.sizes import Pace
from pyksat._formula.formula import Formula, FormulaLike

if TYPE_CHECKING:
    from random import Random

    from typing_extensions import Unpack

    from pyksat._algorithms.proven.tracers import Tracer

# The open nodes take memory in proportion to n^2: up to about 200 MB for each thread at this size.
MOST_VARIABLES = 2000


@dataclass(frozen=True)
class Covering(Exhaustive):
    """It has no options."""

    name = "covering"
    summary = "Deterministic local search around a covering code."
    counters = ("balls", "leaves")

    def searched(self, run: Run, problem: _core.Problem) -> _core.Problem:
        if problem.variables > MOST_VARIABLES:
            has = f"this formula has {problem.variables}"
            raise FormulaError(f"covering takes at most {MOST_VARIABLES} variables, and {has}; use solve")
        return problem

    def search(self, run: Run, problem: _core.Problem) -> None:
        n, k = problem.variables, max(problem.width, 2)
        code = run.executor.call(lambda control: _core.covering_code(control, n, k), n)
        run.outlook = Exploring(run, _guarantee(code, n, k))
        # A run never comes near the limit of a counter.
        words, size = 1 << len(code.rows), code.batch_tries(problem)
        balls = min(words, MAX_COUNT)
        tasks, pace, pool, planned = OrderedTasks(run.executor), Pace(run.executor), run.pool(problem), 0

        def count(done: Done[_core.Tally]) -> None:
            tally = done.outcome
            pace.note(tally.batches, done.seconds)
            run.stats.balls += tally.tries
            run.stats.leaves += tally.descents
            run.stats.explored = run.stats.balls / words
            if tally.model is not None:
                run.found(tally.model, "search")
            elif run.stats.balls == words:
                run.refuted("search")

        while not run.decided:
            while tasks.has_room(pool) and (left := -(-balls // size) - planned):
                first, planned = planned, planned + pace.units(pool, left)
                tasks.plan(
                    pool, code, _core.Span(seed=0, first=first, end=planned, tries=balls, count_all=False), count
                )
            tasks.advance()

    def tracer(self, supervisor: Supervisor, formula: Formula) -> Tracer:
        """One path of one ball is a walk of as many steps as the radius, from a word of the code."""
        from pyksat._algorithms.proven.tracers import WalkTracer

        code = _core.covering_code(supervisor.control, formula.variables, max(formula.width, 2))
        return WalkTracer(formula, code.radius, draw_start=functools.partial(_random_word, code, formula.variables))

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        length = min(n or MOST_VARIABLES, MOST_VARIABLES)
        proven = _guarantee(_core.covering_code(_core.Control(), length, k), length, k)
        row = AlgorithmBound(algorithm=cls.name, base=proven.base, source="Dantsin and others 2002", log2_tries=None)
        row.update(condition=f"every formula; with the code built for n = {length}")
        return [AlgorithmBound(row, log2_leaves=proven.log2_leaves if length == n else None)]


def _guarantee(code: _core.Covering, n: int, k: int) -> Guarantee:
    log2_words = len(code.rows)
    # The last factor covers the rounding.
    log2_leaves = (log2_words + code.radius * math.log2(k)) * (1 + 1e-12)
    base = 2 ** (log2_leaves / n) if n else 1.0
    return Guarantee(base=base, variables=n, k=k, log2_leaves=log2_leaves, log2_words=log2_words, radius=code.radius)


def _random_word(code: _core.Covering, n: int, random: Random) -> dict[int, bool]:
    true = set[int]()
    for row in code.rows:
        true ^= set(row) if random.getrandbits(1) else set()
    return {variable: variable - 1 in true for variable in range(1, n + 1)}


def covering(formula: FormulaLike, **options: Unpack[Options]) -> Result:
    """The deterministic local search of Dantsin and others. It uses no randomness, and decides every formula.

    It searches the ball around each word of a covering code. The result's `guarantee` has that code's `log2_words` and
    `radius`, and the bound on the `leaves` that follows from them. It takes up to 2,000 variables.
    """
    return Covering().solve(formula, options)
