"""probSAT: the walk of Balint and Schöning."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.checks import between
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.job import Job, Options
from pyksat._engine.kernel import Done
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race, Report, Runner

if TYPE_CHECKING:
    from typing_extensions import Unpack


def probsat(
    formula: FormulaLike, *, cb: float | None = None, eps: float | None = None, **options: Unpack[Options]
) -> Result:
    """The walk of Balint and Schöning. It is quick to find models of random formulas, but cannot refute them.

    A literal's weight is (eps + break)^-cb for 3-CNF or if `eps` is given, and else cb^-break.
    The defaults are the published ones for the longest clause.
    """
    cb = None if cb is None else between("cb", cb, 0)
    eps = None if eps is None else between("eps", eps, 0)
    job = Job("probsat", options, counters=["flips"])

    def search(problem: _core.Problem) -> None:
        walkers = Walkers(job, problem, cb, eps)
        _, model = next(iter(Race(job.supervisor, job.pool(problem), lambda: {walkers: 1})))
        job.found(model, "probsat")

    return job.solve(formula, search)


class Walkers(Runner):
    """One walker a thread. Between tasks a walker is just its assignment."""

    name = "probsat"

    def __init__(self, job: Job, problem: _core.Problem, cb: float | None = None, eps: float | None = None) -> None:
        # With `eps` the weight is that of 3-CNF, whatever the width.
        published_cb, published_eps = _core.probsat_constants(problem.width if eps is None else 3)
        self._kernel = _core.Probsat(cb=cb or published_cb, eps=eps or published_eps)
        self.first_work = 250 * problem.literals
        self._job = job
        self._resting: list[bytes] = []
        self._walking = self._tasks = 0

    def ready(self, pool: Pool) -> bool:
        return self._walking < pool.size

    def start(self, pool: Pool, work: int, report: Report) -> None:
        def finish(done: Done[_core.StretchEnd]) -> None:
            end = done.outcome
            self._walking -= 1
            self._job.stats.flips += end.flips
            if not end.solved:
                self._resting.append(end.assignment)
            report(end.work, [end.assignment] if end.solved else [])

        self._walking += 1
        self._tasks += 1
        start = self._resting.pop() if self._resting else None
        pool.submit(
            self._kernel, _core.Stretch(seed=self._job.seed, stream=self._tasks, start=start, work=work), finish
        )
