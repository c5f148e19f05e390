"""`solve`: every part that pyksat has, side by side."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.practical.listing import Listing, OnModel
from pyksat._base.checks import MAX_COUNT
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.run import Job, Options
from pyksat._formula.formula import FormulaLike
from pyksat._formula.projection import Projection

if TYPE_CHECKING:
    from typing_extensions import Unpack

COUNTERS = ("resolvents", "flips", "nodes", "lane_nodes", "propagations", "explored", "conflicts")
# The nanoseconds of the brief search. It also gets a few passes over the formula.
BRIEF_WORK = 300_000
# On more literals it would take milliseconds, in which nothing watches the time.
BRIEF_LITERALS = 100_000


def solve(
    formula: FormulaLike,
    *,
    assume: Iterable[int] = (),
    models: int = 1,
    project: Projection | None = None,
    on_model: OnModel | None = None,
    proof: Writable | None = None,
    parts: Iterable[str] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Decides any formula: a brief search, then `swarm`, `probsat`, `survey`, `lookahead` and CaDiCaL side by side.

    The literals of `assume` are taken as true; it may also map variables to values. The search ends after `models`
    distinct models, or with 0 after all. `on_model` gets each as a `Result`, and the returned one holds the last.
    The models differ on the variables of `project`: a list of variables and ranges, "used" for those in a clause,
    "all", or "file" for the formula's own projection, which is the default if it has one. `proof` is a path or file
    for the DRAT proof of an UNSATISFIABLE answer. `parts` runs only these of "swarm", "probsat", "lookahead",
    "cadical" and "survey", and no brief search.
    """
    job = Job("solve", options, counters=COUNTERS)
    listing = Listing(job, models, project, on_model)
    chosen = None
    if parts is not None:
        from pyksat._solve.parts import choose

        chosen = choose(parts, proof=proof is not None, all_models=listing.wanted == 0)
    return listing.solve(formula, lambda problem: _search(job, listing, problem, chosen), assume, proof)


def solve_and_count_work(formula: FormulaLike, options: Options) -> tuple[Result, int]:
    """As `solve`, and the work of all its parts. With one thread, a seed repeats that."""
    job = Job("solve", options, counters=COUNTERS)
    listing = Listing(job, 1, None, None)
    return listing.solve(formula, lambda problem: _search(job, listing, problem, None), (), None), job.work


def dpll(formula: FormulaLike, options: Options) -> Result:
    """The brief search alone, to its end. Its nodes are the classic measure of how hard a formula is."""
    job = Job("dpll", options, counters=["nodes"])

    def search(problem: _core.Problem) -> None:
        outcome = job.supervisor.call(
            lambda control: _core.search_briefly(control, problem, job.seed, MAX_COUNT, False), problem.literals
        )
        job.stats.nodes = outcome.nodes
        if models := outcome.models:
            job.found(models[0], "dpll")
        elif not outcome.rest:
            job.refuted("dpll")

    return job.solve(formula, search)


def has_cadical() -> bool:
    """Whether CaDiCaL is among the parts of `solve` in this build."""
    return _core.HAS_CADICAL


def _search(job: Job, listing: Listing, problem: _core.Problem, chosen: Sequence[str] | None) -> None:
    if chosen is None:
        if listing.wanted == 1 and problem.literals <= BRIEF_LITERALS and _search_briefly(job, listing, problem):
            return
        if not _core.HAS_CADICAL:
            warnings.warn(
                "this build has no CaDiCaL, so solve is slow on most formulas that are not random", stacklevel=2
            )
    # A call that the brief search answers should not wait for these imports.
    from pyksat._solve.portfolio import run_portfolio

    run_portfolio(job, listing, problem, chosen)


def _search_briefly(job: Job, listing: Listing, problem: _core.Problem) -> bool:
    outcome = _core.search_briefly(job.supervisor.control, problem, job.seed, BRIEF_WORK, job.proving)
    job.stats.update(nodes=outcome.nodes, propagations=outcome.propagations)
    job.work += outcome.work
    if models := outcome.models:
        listing.take(models[0], "dpll")
    elif not outcome.rest:
        job.prove(outcome.lemmas)
        job.refuted("dpll")
    return job.decided
