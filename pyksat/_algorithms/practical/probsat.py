"""probSAT, the walk of Balint and Schöning (2012): alone, and as a part of `solve`."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.drawing import Values, start_option
from pyksat._algorithms.options import positive, switch
from pyksat._algorithms.practical.walks import BEST, OnImprovement, SingleWalk, Walks
from pyksat._base.result import Result
from pyksat._engine.executor import Options
from pyksat._engine.pool import Pool
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Turn
from pyksat._formula.formula import FormulaLike

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Probsat(SingleWalk):
    """probSAT with its options."""

    name = "probsat"
    summary = "Find a model of a random formula by one walk."

    cb: float | None = positive("X", "The weight's constant. Default: suited to the clause lengths.")
    eps: float | None = positive("X", "Use the weight (eps + break)^-cb. Default: 0.9 for 3-CNF.")
    start: Values | None = start_option()
    best: bool = switch(BEST, False)

    def kernel(self, problem: _core.Problem) -> _core.Probsat:
        return _core.Probsat(cb=self.cb, eps=self.eps)


def probsat(
    formula: FormulaLike,
    *,
    cb: float | None = None,
    eps: float | None = None,
    start: Values | None = None,
    flips: int | None = None,
    best: bool = False,
    on_improvement: OnImprovement | None = None,
    **options: Unpack[Options],
) -> Result:
    """The walk of Balint and Schöning. It is quick to find models of random formulas, but cannot refute them.

    A literal's weight is (eps + break)^-cb for 3-CNF or if `eps` is given, and else cb^-break.
    The defaults are the published ones for the median clause length, adapted if short and long clauses mix.
    `start` is as in `schoening`, and the later keywords are as in `walksat`.
    """
    return Probsat(cb, eps, start, best).walk(formula, options, flips, on_improvement)


class _Walker:
    """One walk, between two of its tasks."""

    # It counts as trapped once its try is this many times as long as the way to its fewest false clauses, or as many
    # times as those are. So a restart repeats a third of that try at most, and a walk that is far off seldom has one.
    STALL = 3
    # A try is at least this part of all its work, so tries grow, and any length is reached in the end.
    LEAST_TRY = 1 / 4

    def __init__(self) -> None:
        self._all_work = 0
        self.restart()

    def restart(self) -> None:
        self.assignment: bytes | None = None
        self._work = self._work_to_fewest = 0
        self._fewest = math.inf

    def advance(self, end: _core.StretchEnd) -> None:
        self.assignment, self._work, self._all_work = end.assignment, self._work + end.work, self._all_work + end.work
        if end.fewest < self._fewest:
            self._fewest, self._work_to_fewest = end.fewest, self._work

    @property
    def is_trapped(self) -> bool:
        patience = max(self.STALL, self._fewest) * self._work_to_fewest
        return self._work > max(patience, self.LEAST_TRY * self._all_work)


class Walkers(Walks[_Walker]):
    """probSAT as a runner. With `restarts`, a walker that seems trapped starts again from a random assignment."""

    name = "probsat"

    def __init__(self, run: Run, problem: _core.Problem, *, restarts: bool) -> None:
        # Each task begins with a pass over the formula.
        super().__init__(run, problem, 50 * problem.literals, 200 * problem.literals)
        self._kernel, self._restarts = Probsat().kernel(problem), restarts
        self.setup = 30 * problem.literals

    def start(self, pool: Pool, turn: Turn) -> None:
        stream, walker = self._next_task()
        walker = walker or _Walker()
        stretch = _core.Stretch(seed=self._run.seed, stream=stream, start=walker.assignment, work=self.budget(pool))
        turn.submit(self._kernel, stretch, functools.partial(self._absorb, walker))

    def _absorb(self, walker: _Walker, end: _core.StretchEnd) -> Gain:
        self._run.stats.flips += end.flips
        self._note_fewest(end.fewest)
        if end.solved:
            return Gain(end.work, [end.assignment])
        walker.advance(end)
        if self._restarts and walker.is_trapped:
            walker.restart()
        self._resting.append(walker)
        return Gain(end.work)
