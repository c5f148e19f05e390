"""CaDiCaL, as a part of `solve`. It keeps its learnt clauses between tasks, so it always runs in this process."""

from __future__ import annotations

from pyksat import _core
from pyksat._engine.job import Job
from pyksat._engine.pool import Pool
from pyksat._engine.proofs import Spool
from pyksat._engine.race import WORK_A_SECOND, Report, Runner


class Cadical(Runner):
    name = "cadical"

    def __init__(self, job: Job, problem: _core.Problem, listed: bytes | None, spool: Spool) -> None:
        self._job, self._problem, self._listed, self._spool = job, problem, listed, spool
        self.first_work = 600 * problem.literals
        # The share of the variables that it has fixed, eliminated or replaced.
        self.simplified = 0.0
        self._solver: _core.Cadical | None = None
        self._running = False

    def ready(self, pool: Pool) -> bool:
        return not self._running

    def start(self, pool: Pool, work: int, report: Report) -> None:
        def finish(portion: _core.Portion) -> None:
            self._running, self.exhausted = False, portion.exhausted
            self.simplified = 1 - portion.active / max(self._problem.variables, 1)
            self._job.stats.conflicts += portion.conflicts
            self._spool.write(portion.lemmas)
            report(portion.work, portion.models)

        # Each call restarts the search, so calls grow with the run. A list of models should flow.
        longest = WORK_A_SECOND if self._listed is None else WORK_A_SECOND // 10
        work = max(work, min(self.work // 3, longest), 300 * self._problem.literals)
        self._running = True
        self._job.threads.submit_step(lambda: self._advance(work), finish, work + self.first_work)

    def _advance(self, work: int) -> _core.Portion:
        if self._solver is None:
            self._solver = _core.Cadical(self._job.supervisor.control, self._problem, self._listed, self._job.proving)
        return self._solver.advance(work)
