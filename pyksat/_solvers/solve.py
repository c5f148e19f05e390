"""`solve`: every part that pyksat has, side by side."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._base.files import Path
from pyksat._base.formula import FormulaLike
from pyksat._base.result import Result
from pyksat._engine.job import Job, Options
from pyksat._engine.race import Race
from pyksat._solvers.listing import Listing, OnModel
from pyksat._solvers.lookahead import LookaheadTree
from pyksat._solvers.probsat import Walkers
from pyksat._solvers.resolve import Closing

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The closure before `solve` takes a few tenths of a second at most.
CHEAP_WIDTH, CHEAP_BUDGET, CHEAP_LITERALS = 3, 20_000, 100_000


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
    job = Job("solve", options, counters=["resolvents", "flips", "nodes", "lane_nodes", "propagations", "explored"])
    listing = Listing(job, models, on_model)
    return listing.solve(formula, lambda problem: _search(job, listing, problem), assume, proof)


def _search(job: Job, listing: Listing, problem: _core.Problem) -> None:
    """The tree gives each model once, but a walk repeats them. So walkers stop at their first repeat."""
    walkers = Walkers(job, problem)
    if problem.literals <= CHEAP_LITERALS:
        closed = Closing(job, problem, CHEAP_WIDTH, CHEAP_BUDGET).close()
        if closed is None:
            return
        problem = closed
    seen: set[bytes] = set()
    for finder, model in Race(job.supervisor, job.pool(problem), [walkers, LookaheadTree(job, listing.wanted)]):
        if finder is walkers:
            walkers.retired |= model in seen or len(seen) >= _memory_for(model)
            if walkers.retired:
                continue
        if model not in seen and listing.take(model, finder.name):
            return
        if not walkers.retired:
            seen.add(model)
    listing.end("lookahead")


def _memory_for(model: bytes) -> int:
    """How many models of this size to remember, in about 100 MB."""
    return 10**8 // (len(model) + 100)
