"""The solvers for getting an answer: probSAT, look-ahead, and both together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._checks import between, whole
from pyksat._engine.files import Path
from pyksat._engine.job import Job, Options
from pyksat._engine.race import Lookahead, Runner, Walkers, race
from pyksat._formula import FormulaLike
from pyksat._result import Result, Status
from pyksat._solvers.resolve import close_for_search

if TYPE_CHECKING:
    from typing_extensions import Unpack

OnModel = Callable[[Result], object]
# Balint and Schöning's constants: for the weight (eps + break)^-cb, and by clause length for cb^-break.
POLYNOMIAL_CB, POLYNOMIAL_EPS = 2.06, 0.9
EXPONENTIAL_CB = {4: 2.85, 5: 3.7, 6: 5.1, 7: 5.4}
# The closure before `solve` takes a few tenths of a second at most.
CHEAP_WIDTH, CHEAP_BUDGET, CHEAP_LITERALS = 3, 20_000, 100_000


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
        _, model = next(race(job, job.pool(problem), [_walkers(job, problem, cb, eps)]))
        job.found(model, "probsat")

    return job.solve(formula, search)


def lookahead(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    models: int = 1,
    on_model: OnModel | None = None,
    proof: Path | None = None,
    **options: Unpack[Options],
) -> Result:
    """A complete search with failed literals. It is quick to refute random formulas. The keywords are `solve`'s."""
    job = Job("lookahead", options, counters=["nodes", "propagations", "explored"])
    return _Decision(job, models, on_model, walk=False).solve(formula, assume, proof)


def solve(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    models: int = 1,
    on_model: OnModel | None = None,
    proof: Path | None = None,
    **options: Unpack[Options],
) -> Result:
    """Decides a formula as quickly as pyksat can: cheap resolution, then `probsat` and `lookahead` side by side.

    The literals of `assume` are taken as true. The search ends after `models` distinct models, or with 0 after all;
    `on_model` gets each as a `Result`, and the returned one holds the last.
    `proof` is a path for the DRAT proof of an UNSATISFIABLE answer.
    """
    job = Job("solve", options, counters=["resolvents", "flips", "nodes", "propagations", "explored"])
    return _Decision(job, models, on_model, walk=True).solve(formula, assume, proof)


def _walkers(job: Job, problem: _core.Problem, cb: float | None = None, eps: float | None = None) -> Walkers:
    if eps is None and problem.width > 3:
        return Walkers(job, cb or EXPONENTIAL_CB[min(problem.width, 7)], None)
    return Walkers(job, cb or POLYNOMIAL_CB, eps or POLYNOMIAL_EPS)


class _Decision:
    def __init__(self, job: Job, models: int, on_model: OnModel | None, walk: bool) -> None:
        self._job, self._on_model, self._walk = job, on_model, walk
        self._wanted = whole("models", models, 0)
        self._count = 0

    def solve(self, formula: FormulaLike, assume: Iterable[int], proof: Path | None) -> Result:
        job = self._job
        if self._wanted != 1:
            job.stats.update(models=0, all_models=False)
        result = job.solve(formula, self._search, proof=proof, assume=assume)
        if self._wanted != 1 and result.status is Status.UNSATISFIABLE:
            result.stats["all_models"] = True
        return result

    def _search(self, problem: _core.Problem) -> None:
        job = self._job
        model, lemma = job.watch.call(lambda: _core.decide_tractable(job.watch.control, problem))
        if lemma is not None:
            job.prove(lemma)
            return job.refuted("2-sat")
        if model is not None and self._wanted == 1:
            self._take(model, "2-sat" if problem.width <= 2 else "horn")
            return
        runners: list[Runner] = [Lookahead(job, self._wanted)]
        if self._walk:
            runners.insert(0, _walkers(job, problem))
            if problem.literals <= CHEAP_LITERALS:
                closed = close_for_search(job, problem, CHEAP_WIDTH, CHEAP_BUDGET)
                if closed is None:
                    return
                problem = closed[0]
        self._race(problem, runners)

    def _race(self, problem: _core.Problem, runners: Sequence[Runner]) -> None:
        """The tree gives each model once, but a walk repeats them. So walkers stop at their first repeat."""
        job = self._job
        walkers = [runner for runner in runners if isinstance(runner, Walkers)]
        seen: set[bytes] = set()
        for finder, model in race(job, job.pool(problem), runners):
            if isinstance(finder, Walkers):
                finder.retired |= model in seen or len(seen) >= _memory_for(model)
                if finder.retired:
                    continue
            if model not in seen and self._take(model, finder.name):
                return
            if any(not walker.retired for walker in walkers):
                seen.add(model)
        if self._count:
            job.stats["all_models"] = True
        else:
            job.refuted("lookahead")

    def _take(self, model: bytes, by: str) -> bool:
        """Reports `model` with each assignment of the variables that are in no clause. True when there are enough."""
        job = self._job
        for free_values in range(1 << min(job.root.free, 63)):
            job.found(model, by, free_values)
            self._count += 1
            if self._wanted != 1:
                job.stats["models"] = self._count
            if self._on_model is not None:
                self._on_model(job.result())
            if self._count == self._wanted:
                return True
            job.watch.tick()
        return False


def _memory_for(model: bytes) -> int:
    """How many models of this size to remember, in about 100 MB."""
    return 10**8 // (len(model) + 100)
