"""probSAT: the walk of Balint and Schöning."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.checks import between
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.job import Job, Options
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.runner import Gain, Runner, Turn, usual_budget

if TYPE_CHECKING:
    from typing_extensions import Unpack


def probsat(
    formula: FormulaLike, *, cb: float | None = None, eps: float | None = None, **options: Unpack[Options]
) -> Result:
    """The walk of Balint and Schöning. It is quick to find models of random formulas, but cannot refute them.

    A literal's weight is (eps + break)^-cb for 3-CNF or if `eps` is given, and else cb^-break.
    The defaults are the published ones for the median clause length, adapted if short and long clauses mix.
    """
    cb = None if cb is None else between("cb", cb, 0)
    eps = None if eps is None else between("eps", eps, 0)
    job = Job("probsat", options, counters=["flips"])

    def search(problem: _core.Problem) -> None:
        _, model = next(iter(Race(job, problem, [Walkers(job, problem, cb, eps)])))
        job.found(model, "probsat")

    return job.solve(formula, search)


class Walkers(Runner):
    """One walker a thread. Between tasks a walker is just its assignment."""

    name = "probsat"

    def __init__(self, job: Job, problem: _core.Problem, cb: float | None = None, eps: float | None = None) -> None:
        self._kernel = _core.Probsat(cb=cb, eps=eps)
        self.setup = 30 * problem.literals
        # The fewest false clauses that a walker has been seen with.
        self.fewest = problem.clauses
        # Whether the last task, if any, halved that.
        self.is_descending = True
        self._job, self._literals = job, problem.literals
        self._resting: list[bytes] = []
        self._tasks = 0

    def ready(self, pool: Pool) -> bool:
        return self.running < pool.size

    def budget(self, pool: Pool) -> int:
        # Each task begins with a pass over the formula, which must soon be a small part of it.
        return max(usual_budget(pool, self.work), min(50 * self._literals + self.work, 200 * self._literals))

    def start(self, pool: Pool, turn: Turn) -> None:
        self._tasks += 1
        start = self._resting.pop() if self._resting else None
        stretch = _core.Stretch(seed=self._job.seed, stream=self._tasks, start=start, work=self.budget(pool))
        turn.submit(self._kernel, stretch, self._absorb)

    def _absorb(self, end: _core.StretchEnd) -> Gain:
        self._job.stats.flips += end.flips
        self.is_descending = 2 * end.fewest < self.fewest
        self.fewest = min(self.fewest, end.fewest)
        if end.solved:
            return Gain(end.work, [end.assignment])
        self._resting.append(end.assignment)
        return Gain(end.work)
