"""The race among the parts of `solve`."""

from __future__ import annotations

from pyksat import _core
from pyksat._engine.job import Job
from pyksat._engine.race import Race, Runner
from pyksat._practical.cadical import Cadical
from pyksat._practical.listing import Listing
from pyksat._practical.lookahead import LookaheadTree
from pyksat._practical.probsat import Walkers
from pyksat._practical.survey import Decimation
from pyksat._proven.ppsz.resolve import Closing
from pyksat._solve.shares import Shares, looks_random, suits_surveys

# Without CaDiCaL, a closure of a few tenths of a second at most decides some structured formulas.
CHEAP_WIDTH, CHEAP_BUDGET, CHEAP_LITERALS = 3, 20_000, 100_000


def run_portfolio(job: Job, listing: Listing, problem: _core.Problem) -> None:
    if not _core.HAS_CADICAL and problem.literals <= CHEAP_LITERALS and not looks_random(problem):
        closure = Closing(job, problem, CHEAP_WIDTH, CHEAP_BUDGET).close()
        if closure is None:
            return
        problem = closure
    spools = {"lookahead": job.spool(), "cadical": job.spool()}
    walkers, decimation = Walkers(job, problem), Decimation(job, problem, suits_surveys(problem))
    tree = LookaheadTree(job, problem, listing, spools["lookahead"].write)
    cadical = Cadical(job, problem, listing.listed, spools["cadical"]) if _core.HAS_CADICAL else None
    race = Race(job.supervisor, job.pool(problem), Shares(problem, walkers, tree, decimation, cadical))
    # The tree gives each model once. Those of the other parts must be remembered, so they stop when memory is full.
    others: list[Runner] = [walkers, decimation, *([cadical] if cadical else [])]
    for finder, model in race:
        if finder.retired:
            continue
        is_new = listing.is_new(model, remember=any(not other.retired for other in others))
        if is_new and listing.take(model, finder.name):
            return
        # A walk that repeats a model will mostly do so again.
        finder.retired = finder is decimation or (finder is walkers and not is_new)
        if listing.memory_is_full:
            for other in others:
                other.retired = True
    winner = race.winner.name
    if not listing.count:
        spools[winner].move_to_proof(job.supervisor)
    listing.end(winner)
