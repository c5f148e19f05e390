"""The assumptions to blame, after a search that does not tell which clauses it used."""

from __future__ import annotations

from pyksat import _core
from pyksat._engine.kernel import simd_level
from pyksat._engine.run import Run

# Each way to a smaller core gets this work, this much for each literal, and this part of the refutation's work.
LEAST_WORK, WORK_A_LITERAL, SHARE = 3 * 10**6, 1000, 1 / 8


def narrow_core(run: Run, refutation_work: int) -> None:
    """CaDiCaL tries the refutation again, briefly. Failing that, a walk finds clauses that no refutation needs."""
    supervisor, problem = run.executor, run.root.problem
    work = LEAST_WORK + WORK_A_LITERAL * problem.literals + int(SHARE * refutation_work)

    def by_learning(control: _core.Control) -> list[int] | None:
        return _core.Cadical(control, problem, None, False, run.blame()).advance(work).core

    def by_walking(control: _core.Control) -> list[int]:
        walk = _core.Probsat(cb=None, eps=None).prepare(control, problem, simd_level())
        end = walk.run(control, _core.Stretch(seed=run.seed, stream=0, start=None, work=work // 4))
        return run.blame().core_beside(control, problem, end.assignment)

    with run.narrowing():
        run.core = supervisor.call_linear(lambda _: run.blame().core(), run.cnf.literals)
        if run.core:
            learnt = supervisor.call(by_learning, problem.literals) if _core.HAS_CADICAL else None
            run.core = supervisor.call(by_walking, problem.literals) if learnt is None else learnt
