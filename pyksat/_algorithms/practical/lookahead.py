"""The look-ahead search: a tree that tests literals before it branches, and finishes small subtrees in lanes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.practical.listing import Lister, Listing, Models, OnModel
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine import sizes
from pyksat._engine.executor import Options
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race
from pyksat._engine.run import Run
from pyksat._engine.runner import Gain, Runner, Turn, window
from pyksat._engine.tree import Tree, count_nodes
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Projection

if TYPE_CHECKING:
    from typing_extensions import Unpack

MODELS_A_TASK = 4096


@dataclass(frozen=True)
class Lookahead(Lister):
    """The look-ahead as an algorithm of its own."""

    name = "lookahead"
    summary = "Refute a formula, or list its models, by a complete search."
    example = "f.cnf --proof f.drat"
    counters = ("nodes", "lane_nodes", "propagations", "explored")

    def search_models(self, run: Run, listing: Listing, problem: _core.Problem) -> Models:
        tree = LookaheadTree(run, problem, listing, run.prove)
        for _, model in Race(run, problem, [tree]):
            if listing.is_new(model):
                yield model, self.name
        listing.end(self.name, tree.work)


def lookahead(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    models: int = 1,
    project: Projection | None = None,
    on_model: OnModel | None = None,
    proof: Writable | None = None,
    **options: Unpack[Options],
) -> Result:
    """A complete search with failed literals. It is quick to refute random formulas. The keywords are `solve`'s."""
    return Lookahead().list_models(formula, options, assume, models, project, on_model, proof)


class LookaheadTree(Runner):
    """The look-ahead as a runner. A task searches one piece of the tree, and splits it if threads are idle."""

    name = "lookahead"

    def __init__(self, run: Run, problem: _core.Problem, listing: Listing, prove: Callable[[bytes], None]) -> None:
        self.setup = 20 * problem.literals
        # The work that went into the search itself.
        self.searched = 0
        self._run, self._literals = run, problem.literals
        self._models = min(listing.wanted or MODELS_A_TASK, MODELS_A_TASK)
        self._kernel = _core.Lookahead(listed=listing.listed)
        self._tree = Tree(run, prove)

    @property
    def size(self) -> float | None:
        """The estimated work of the whole tree. This class makes no estimate."""
        return None

    def ready(self, pool: Pool) -> bool:
        return bool(self._tree.waiting)

    def budget(self, pool: Pool) -> int:
        return max(self._budget_after(pool, self.searched), sizes.brisk_budget(pool, self.searched))

    def _budget_after(self, pool: Pool, work: float) -> int:
        # Twice the usual length holds a few of the subtrees that suit the lanes best.
        return max(2 * sizes.budget(pool, work / 2), 100 * self._literals)

    def start(self, pool: Pool, turn: Turn) -> None:
        work, part = self.budget(pool), self._tree.waiting.pop()

        def absorb(explored: _core.Explored) -> Gain:
            count_nodes(self._run.stats, explored)
            self._run.stats.explored += explored.share
            self.searched += explored.work
            self._tree.absorb(part, explored)
            self.exhausted = not self._tree.open
            return Gain(explored.work, explored.models)

        turn.submit(self._kernel, self._tree.request(part, work, window(pool), self._models), absorb)
