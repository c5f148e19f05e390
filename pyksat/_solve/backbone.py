"""The backbone: the literals that every model satisfies.

A first model gives the *candidates*, and each further one takes some away. Short walks find models near the last.
Then a complete search looks for a model that falsifies any candidate. If there is none, they are the backbone.
That question only gets stricter, so what a search has refuted stays refuted.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.figures import AboutInput, Stats
from pyksat._base.result import Result, Status
from pyksat._engine.executor import Options
from pyksat._engine.kernel import simd_level
from pyksat._engine.run import Run
from pyksat._formula.formula import Formula, FormulaLike
from pyksat._solve import parity
from pyksat._solve.session import Answer, Session
from pyksat._solve.shape import shape_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

# After a model, the walks get this part of the work that it cost. They go on while they clear a candidate for this part
# of what the model did. The second number is the work of a call itself.
WALK_SHARE, CALL_WORK = 1 / 8, 200_000
# A query asks whether any of some candidates can be false. Their number grows by this factor after each refutation, up
# to the second number, since a longer clause slows all the parts. It is halved after each model.
GROWTH, MOST_ASKED = 4, 64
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
    """`seconds`, the `calls` of `solve`, and `answered_by` if no search was needed."""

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
            stats=result.stats,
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
        # The models since the walks last cleared more candidates than the model that they started from.
        self._poor_models = 0
        self._proven_candidates, self._is_finished = 0, False

    def undecided(self) -> list[int]:
        return (
            []
            if self._is_finished
            else [literal for literal in self._candidates.literals() if literal not in self.proven]
        )

    def find(self, problem: _core.Problem) -> bool:
        """Searches until all of the backbone is `proven`. Returns False if there is no model."""
        self._run.executor.phase, self.proven = "searching", set(self._run.root.fixed())
        if (equations := parity.eliminated(self._run, problem)) is not None:
            return self._read_off(problem, equations)
        stats, looks_random = self._run.stats, shape_of(problem).looks_random
        stats.unsettled = stats.variables = problem.variables
        try:
            if problem.literals > TREE_LITERALS or not self._search_tree(problem, looks_random):
                self._ask_session(problem)
        finally:
            del stats["unsettled"], stats["variables"]
        if self.has_model:
            self.proven.update(self._candidates.literals())
        return self.has_model

    def _read_off(self, problem: _core.Problem, equations: _core.Parity) -> bool:
        """Takes the backbone from parity equations that have been eliminated."""
        run = self._run
        if equations.freedom is not None:
            varying = _core.model_literals(run.executor.call(equations.varying, problem.literals), problem.variables)
            self._candidates, self.has_model = (
                _core.Candidates(problem, run.root.lift(equations.solution(0, 0), [])),
                True,
            )
            self.proven.update(
                literal for literal, varies in zip(self._candidates.literals(), varying, strict=True) if varies < 0
            )
        self._is_finished, run.stats.answered_by = True, parity.NAME
        return self.has_model

    def _ask_session(self, problem: _core.Problem) -> None:
        """Asks for models that falsify a candidate, until every one that is left is in the backbone."""
        if not self.has_model:
            if (first := self.ask([])).model is None:
                return
            self._take(problem, first.model, first.work)
        # The last is the next. In a circuit the gates near the inputs come first, and each settles many later ones.
        waiting, size, formula = self.undecided()[::-1], 1, self._session.formula
        while waiting:
            asked = waiting[-size:]
            if not (known := formula.implied_among(asked)):
                answer = self.ask([], one_of=[-literal for literal in asked])
                if answer.model is not None:
                    self._take(problem, answer.model, answer.work)
                    waiting, size = self.undecided()[::-1], -(-size // 2)
                    continue
                known, size = asked, min(GROWTH * size, MOST_ASKED)
                formula.add_formula(Formula([[literal] for literal in known])._cnf)
            self.proven.update(known)
            waiting[-len(asked) :] = [literal for literal in asked if literal not in self.proven]
            self._proven_candidates += len(known)
            self._tell_progress()

    @functools.cached_property
    def _session(self) -> Session:
        session, run = Session(simplifies=False), self._run
        session.formula.add_formula(run.cnf)
        session.formula.add_formula(Formula([[literal] for literal in sorted({*run.assumed, *self.proven})])._cnf)
        return session

    def ask(self, assumptions: list[int], one_of: Sequence[int] = ()) -> Answer:
        """A query about the run's formula, with its assumptions and the proven literals."""
        executor = self._run.executor
        executor.tick()
        self._run.stats.calls += 1
        return self._session.ask(executor, executor.inner_options(), assumptions, one_of)

    def _take(self, problem: _core.Problem, model: bytes, work: int) -> None:
        """Takes a model of the input, which cost this work, and walks from it."""
        # The first model rules out one of the two literals of each variable.
        before = len(self._candidates) if self.has_model else 2 * problem.variables
        self._candidates = self._candidates.agreeing_with(model) if self.has_model else _core.Candidates(problem, model)
        self.has_model, left = True, len(self._candidates)
        self._poor_models += 1
        # While the walks achieve little, they pause for twice as many models each time.
        if self._poor_models.bit_count() == 1:
            share, price = (int(WALK_SHARE * (work / parts + CALL_WORK)) for parts in (1, max(before - left, 1)))
            walks = functools.partial(self._candidates.after_walks, seed=self._run.seed, work=share, price=price)
            self._candidates = self._run.executor.call(walks, problem.literals)
            if left - len(self._candidates) > before - left:
                self._poor_models = 0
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
                # A model makes the tree start again, so the walks never pause here.
                self._poor_models = 0
                self._take(problem, self._run.root.lift(models[0], []), budget)
                if not self._candidates:
                    return True
                tree = kernel.prepare(supervisor.control, self._candidates.contested(), level)
            else:
                cubes[-1:], finished = explored.rest, finished + explored.share
        return not cubes
