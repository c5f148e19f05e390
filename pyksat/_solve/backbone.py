"""The backbone: the literals that every model satisfies.

A first model gives the *candidates*, and each further one takes some away. Short walks find models near the last.
Then a complete search looks for a model that falsifies any candidate. If there is none, they are the backbone.
That question only gets stricter, so what a search has refuted stays refuted.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.figures import AboutInput, Stats
from pyksat._base.result import Result, Status
from pyksat._engine.executor import Options
from pyksat._engine.kernel import simd_level
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._solve.shape import shape_of
from pyksat._solve.solve import Solve

if TYPE_CHECKING:
    from typing_extensions import Unpack

# After a model, the walks get this part of the work that it cost. The second is that of a call itself.
WALK_SHARE, CALL_WORK = 1 / 8, 200_000
# On a formula with structure, CaDiCaL goes on from model to model. One may take this many times the last call of
# `solve`, and this work in any case.
PATIENCE, LEAST_PATIENCE = 4, 10**8
# A call of `solve` asks about these many candidates at most, since a longer clause slows all its parts.
MOST_ASKED = 256
# The look-ahead goes first, on up to these many literals. It gets this work, or the second on a random formula.
TREE_LITERALS, TREE_WORK, RANDOM_TREE_WORK = 50_000, 10**6, 30 * 10**6
# On a random formula it then goes on while its finished share promises an end within this work.
WHOLE_TREE_WORK = 10**9
# A piece of the tree has this part of the work so far, within bounds. It runs in the calling thread, which
# must stay free for Ctrl-C, and a model makes it start again.
PIECE_SHARE, LEAST_PIECE, MOST_PIECE = 1 / 4, 500_000, 10**7


class BackboneReport(AboutInput):
    """The literals that every model satisfies."""

    __module__ = "pyksat"
    status: Status
    """UNKNOWN if the run was cut short."""
    backbone: list[int] | None
    """In the order of their variables. None unless the status is SATISFIABLE."""
    proven: list[int]
    """The literals that are known to hold in every model, also in a run that was cut short."""
    undecided: list[int] | None
    """The only others that may be in the backbone. None unless a model was found."""
    reason: str | None
    """Why the run was cut short, as in a `Result`."""
    seed: int
    """It changes the time, but not the answer."""
    stats: Stats
    """`seconds`, and the `calls` of `solve`."""

    def __bool__(self) -> bool:
        """As for a `Result`: true only if the status is SATISFIABLE."""
        return self.status is Status.SATISFIABLE


def backbone(formula: FormulaLike, *, assume: Iterable[int] = (), **options: Unpack[Options]) -> BackboneReport:
    """The literals that are true in every model. Those of `assume` are taken as true, and so are among them.

    The report's `backbone` is None if the formula is unsatisfiable, or if the run was cut short. `status` tells which.
    """
    run = Run("backbone", options, counters=["calls"])
    search = Backbone(run)

    def find(problem: _core.Problem) -> None:
        run.status = Status.SATISFIABLE if search.find(problem) else Status.UNSATISFIABLE

    def report(result: Result) -> BackboneReport:
        proven = [] if result.status is Status.UNSATISFIABLE else sorted(search.proven, key=abs)
        return BackboneReport(
            status=result.status,
            backbone=list(proven) if result else None,
            proven=proven,
            undecided=search.undecided() if search.has_model else None,
            reason=result.reason,
            seed=result.seed,
            stats=Stats(seconds=result.stats.seconds, calls=result.stats.calls),
            **result._about_the_input(),
        )

    return run.report(formula, find, report, assume=assume)


class Backbone:
    """The search for the backbone of a run's problem."""

    # Set with the first model.
    _candidates: _core.Candidates

    def __init__(self, run: Run) -> None:
        self._run = run
        self.has_model = False
        # The literals that are known to be in the backbone, in the input's numbering.
        self.proven: set[int] = set()
        self._proven_candidates = 0

    def undecided(self) -> list[int]:
        return [literal for literal in self._candidates.literals() if literal not in self.proven]

    def find(self, problem: _core.Problem) -> bool:
        """Searches until all of the backbone is `proven`. Returns False if there is no model."""
        self._run.executor.phase, self.proven = "searching", set(self._run.root.fixed())
        stats, looks_random = self._run.stats, shape_of(problem).looks_random
        stats.unsettled = stats.variables = problem.variables
        if problem.literals > TREE_LITERALS or not self._search_tree(problem, looks_random):
            self._ask_solve(problem, learns=_core.HAS_CADICAL and not looks_random)
        if self.has_model:
            self.proven.update(self._candidates.literals())
        del stats["unsettled"], stats["variables"]
        return self.has_model

    def _ask_solve(self, problem: _core.Problem, learns: bool) -> None:
        """Asks `solve` for models that falsify a candidate, until every one that is left is in the backbone."""
        work = 0
        if not self.has_model:
            model, work = self.solve([])
            if model is None:
                return
            self._take(problem, model, work)
        while self.undecided() and not (learns and self._learn(problem, max(PATIENCE * work, LEAST_PATIENCE))):
            if not (asked := self.undecided()[:MOST_ASKED]):
                return
            model, work = self.solve([[-literal for literal in asked]])
            if model is None:
                self.proven.update(asked)
                self._proven_candidates += len(asked)
                self._tell_progress()
            else:
                self._take(problem, model, work)

    def solve(self, clauses: list[list[int]]) -> tuple[bytes | None, int]:
        """A model of the formula, the proven literals and these clauses, if there is one, and the work for that."""
        run = self._run
        run.stats.calls += 1
        more = Formula(clauses + [[literal] for literal in sorted(self.proven)])
        result, work = Solve().solve_and_cost(Formula._around(run.cnf.joined(more._cnf)), run.executor.inner_options())
        run.executor.tick()
        assert result.status is not Status.UNKNOWN, "only the run's own limit ends it"
        return result._bits, work

    def _take(self, problem: _core.Problem, model: bytes, work: int) -> None:
        """Takes a model of the input, which cost this work, and walks from it."""
        self._candidates = self._candidates.agreeing_with(model) if self.has_model else _core.Candidates(problem, model)
        self.has_model = True
        walks = functools.partial(
            self._candidates.after_walks, seed=self._run.seed, work=int(WALK_SHARE * (work + CALL_WORK))
        )
        self._candidates = self._run.executor.call(walks, problem.literals)
        self._tell_progress()

    def _tell_progress(self) -> None:
        self._run.stats.unsettled = len(self._candidates) - self._proven_candidates

    def _search_tree(self, problem: _core.Problem, looks_random: bool) -> bool:
        """One tree serves all the questions. True once it is finished, or no candidate is left."""
        supervisor, kernel, level = self._run.executor, _core.Lookahead(listed=None), simd_level()
        tree, cubes = kernel.prepare(supervisor.control, problem, level), [b""]
        work, finished = 0, 0.0
        while cubes and work < (max(RANDOM_TREE_WORK, finished * WHOLE_TREE_WORK) if looks_random else TREE_WORK):
            supervisor.tick()
            budget = min(max(int(PIECE_SHARE * work), LEAST_PIECE), MOST_PIECE)
            # The lanes lose time on the shortest pieces, and a piece that writes lemmas does without them.
            piece = _core.Piece(cube=cubes[-1], work=budget, spare=0, models=1, prove=budget == LEAST_PIECE)
            explored = tree.run(supervisor.control, piece)
            work += explored.work
            if models := explored.models:
                self._take(problem, self._run.root.lift(models[0], []), budget)
                if not self._candidates:
                    return True
                tree = kernel.prepare(supervisor.control, self._candidates.contested(), level)
            else:
                cubes[-1:], finished = explored.rest, finished + explored.share
        return not cubes

    def _learn(self, problem: _core.Problem, patience: int) -> bool:
        """CaDiCaL keeps its learnt clauses from one question to the next. False if it stalls before their end."""
        run = self._run
        while self._candidates:
            # It does not hear of what the walks clear, so it starts again once they have halved its candidates.
            own, removed = self._candidates, 0
            solver = _core.Cadical(run.executor.control, problem, None, False, None, own)
            while 2 * len(self._candidates) > len(own):
                portion = run.executor.call(functools.partial(_advance, solver, patience))
                for model in portion.models:
                    run.executor.tick()
                    lifted = run.root.lift(model, [])
                    own, self._candidates = own.agreeing_with(lifted), self._candidates.agreeing_with(lifted)
                if portion.exhausted or not (portion.models or portion.removed > removed):
                    return portion.exhausted
                if portion.models:
                    self._take(problem, lifted, portion.work // len(portion.models))
                removed = portion.removed
        return True


def _advance(solver: _core.Cadical, work: int, _: _core.Control) -> _core.Portion:
    return solver.advance(work)
