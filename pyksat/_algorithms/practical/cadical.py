"""CaDiCaL, as a part of `solve`. It keeps its learnt clauses between tasks, so it always runs in this process."""

from __future__ import annotations

from collections.abc import Callable

from pyksat import _core
from pyksat._engine import sizes
from pyksat._engine.pool import Pool
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Runner, Turn

# The mean length of learnt clauses looks back over about this part of all conflicts.
MEMORY = 0.25
# Takes a run and its problem, and gives the search of a CaDiCaL that knows the formula from earlier runs.
Resume = Callable[[Run, _core.Problem], _core.Cadical]


class Cadical(Runner):
    name = "cadical"
    local = True

    def __init__(
        self,
        run: Run,
        problem: _core.Problem,
        listed: bytes | None,
        prove: Callable[[bytes], None],
        resume: Resume | None,
    ) -> None:
        self._run, self._problem, self._listed, self._prove = run, problem, listed, prove
        self._resume, self.setup = resume, 220 * problem.literals if resume is None else 0
        # The mean length of the clauses that it learnt lately.
        self.learnt_length = 0.0
        self._solver: _core.Cadical | None = None

    def ready(self, pool: Pool) -> bool:
        return not self.running

    def budget(self, pool: Pool) -> int:
        # It does not pause while it first propagates and tries some simple assignments.
        opening = 0 if self.work else _core.cadical_call_work(self._problem)
        return max(sizes.brisk_budget(pool, self.work), 100 * self._problem.literals, opening)

    def start(self, pool: Pool, turn: Turn) -> None:
        work = self.budget(pool)
        turn.step(lambda: self._advance(work), self._absorb)

    def retire(self) -> None:
        super().retire()
        self._solver = None

    def _advance(self, work: int) -> _core.Portion:
        solver = self._solver = self._solver or self._open()
        return solver.advance(work)

    def _open(self) -> _core.Cadical:
        run, problem = self._run, self._problem
        if self._resume is not None:
            return self._resume(run, problem)
        return _core.Cadical(
            run.executor.control, problem, self._listed, run.proving, run.blame() if run.assumed else None
        )

    def _absorb(self, portion: _core.Portion) -> Gain:
        self.exhausted = portion.exhausted
        if portion.conflicts:
            weight = portion.conflicts / (portion.conflicts + self._run.stats.conflicts * MEMORY)
            self.learnt_length += weight * (portion.learnt_length - self.learnt_length)
        self._run.stats.conflicts += portion.conflicts
        self._prove(portion.lemmas)
        if portion.core is not None:
            self._run.core = portion.core
        return Gain(portion.work, portion.models)
