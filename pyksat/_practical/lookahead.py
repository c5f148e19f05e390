"""The look-ahead search."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.files import Path
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.job import Job, Options
from pyksat._engine.kernel import Done
from pyksat._engine.pool import Pool
from pyksat._engine.race import Race, Report, Runner, window
from pyksat._engine.tree import Tree, count_nodes
from pyksat._practical.listing import Listing, OnModel, Projection

if TYPE_CHECKING:
    from typing_extensions import Unpack

MODELS_A_TASK = 4096


def lookahead(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    models: int = 1,
    project: Projection | None = None,
    on_model: OnModel | None = None,
    proof: Path | None = None,
    **options: Unpack[Options],
) -> Result:
    """A complete search with failed literals. It is quick to refute random formulas. The keywords are `solve`'s."""
    job = Job("lookahead", options, counters=["nodes", "lane_nodes", "propagations", "explored"])
    listing = Listing(job, models, project, on_model)

    def search(problem: _core.Problem) -> None:
        tree = LookaheadTree(job, problem, listing, job.prove)
        for _, model in Race(job.supervisor, job.pool(problem), lambda: {tree: 1}):
            if listing.is_new(model) and listing.take(model, "lookahead"):
                return
        listing.end("lookahead")

    return listing.solve(formula, search, assume, proof)


class LookaheadTree(Runner):
    name = "lookahead"

    def __init__(self, job: Job, problem: _core.Problem, listing: Listing, prove: Callable[[bytes], None]) -> None:
        self.first_work = 200 * problem.literals
        self._job, self._models = job, min(listing.wanted or MODELS_A_TASK, MODELS_A_TASK)
        self._kernel = _core.Lookahead(listed=listing.listed)
        self._tree = Tree(job, prove)

    @property
    def explored(self) -> float:
        return self._job.stats.explored

    def ready(self, pool: Pool) -> bool:
        return bool(self._tree.waiting)

    def start(self, pool: Pool, work: int, report: Report) -> None:
        part = self._tree.waiting.pop()

        def finish(done: Done[_core.Explored]) -> None:
            explored, stats = done.outcome, self._job.stats
            count_nodes(stats, explored)
            stats.explored += explored.share
            self._tree.absorb(part, explored)
            self.exhausted = not self._tree.open
            report(explored.work, explored.models)

        pool.submit(self._kernel, self._tree.request(part, work, window(pool), self._models), finish)
