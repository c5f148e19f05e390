"""The race among the parts of `solve`."""

from __future__ import annotations

import warnings
from collections.abc import Sequence

from pyksat import _core
from pyksat._algorithms.practical.cadical import Resume
from pyksat._algorithms.practical.listing import Listing, Models
from pyksat._engine.race import Race
from pyksat._engine.run import Run
from pyksat._engine.runner import Runner
from pyksat._solve import schedule
from pyksat._solve.parts import PARTS, Setting, available, fitting
from pyksat._solve.shape import regime_of, shape_of

# Without CaDiCaL, a closure of a few tenths of a second at most decides some structured formulas.
CHEAP_WIDTH, CHEAP_BUDGET, CHEAP_LITERALS = 3, 20_000, 100_000
# The seconds after a part ran out of memory in which the others often do too. The error then says it all.
GOES_ON = 2


def race_models(
    run: Run, listing: Listing, problem: _core.Problem, chosen: Sequence[str] | None, resume: Resume | None
) -> Models:
    """`chosen` names the parts, or is None for all."""
    if not (chosen or _core.HAS_CADICAL) and problem.literals <= CHEAP_LITERALS and not shape_of(problem).looks_random:
        from pyksat._algorithms.proven.resolve import Closing

        closure = Closing(run, problem, CHEAP_WIDTH, CHEAP_BUDGET).close()
        if closure is None:
            return
        problem = closure
    portfolio = Portfolio(run, listing, problem, fitting(chosen or available(), problem), resume)
    try:
        yield from portfolio.run()
    except MemoryError:
        portfolio.unsaid.clear()
        raise
    finally:
        run.stats.time_shares = portfolio.time_shares()
        for runner in portfolio.active:
            runner.retire()
        portfolio.warn()


class Portfolio(Race):
    def __init__(
        self, run: Run, listing: Listing, problem: _core.Problem, names: Sequence[str], resume: Resume | None
    ) -> None:
        setting = Setting(run, listing, problem, shape_of(problem), alone=len(names) == 1, resume=resume)
        parts = [PARTS[name](setting) for name in names]
        super().__init__(run, problem, [part.runner for part in parts])
        self._listing, self._parts = listing, {part.runner: part for part in parts}
        self._regime = regime_of(setting.shape)
        # The warnings that wait until it is clear that the run goes on, and when that is.
        self.unsaid: list[str] = []
        self._said_at = 0.0

    def run(self) -> Models:
        for finder, model in self:
            if not finder.retired and self._is_new(finder, model):
                yield model, finder.name
        if not self._listing.count:
            self._parts[self.winner].lemmas.move_to_proof(self._run.executor)
        self._listing.end(self.winner.name, self.winner.work)

    def shares(self, active: Sequence[Runner]) -> Sequence[float]:
        if self.unsaid and self._run.seconds > self._said_at:
            self.warn()
        return list(
            schedule.shares(self._regime, {runner.name: self._parts[runner].report() for runner in active}).values()
        )

    def lacked_memory(self, runner: Runner) -> None:
        can_refute = bool(self._complete_runners())
        if not self.active or not (can_refute or self._listing.wanted):
            super().lacked_memory(runner)
        lost = "" if can_refute or not self._parts[runner].complete else ", and no other part can refute the formula"
        self.unsaid.append(f"not enough memory for {runner.name}; solve goes on without it{lost}")
        self._said_at = self._run.seconds + GOES_ON

    def warn(self) -> None:
        while self.unsaid:
            warnings.warn(self.unsaid.pop(0), stacklevel=2)

    def time_shares(self) -> dict[str, float]:
        seconds = {runner.name: self.seconds(runner) for runner in self.runners}
        total = sum(seconds.values()) or 1
        return {name: own / total for name, own in seconds.items()}

    def _complete_runners(self) -> list[Runner]:
        return [runner for runner in self.active if self._parts[runner].complete]

    def _is_new(self, finder: Runner, model: bytes) -> bool:
        """Notes a part's model, and says whether it is yet to be listed."""
        listing, is_complete = self._listing, self._parts[finder].complete
        has_rivals = len(self.active) > 1
        is_new = listing.is_new(model, remember=has_rivals or not is_complete)
        # A complete part must pass every model on its way to the end, also one that another has listed.
        if is_new or is_complete:
            self._parts[finder].models += 1
        elif not listing.wanted and self._complete_runners():
            # The repeat shows that the list has an end within reach, and this part cannot get there.
            finder.retire()
        if has_rivals and listing.memory_is_full:
            self._keep_one_complete_part()
        return is_new

    def _keep_one_complete_part(self) -> None:
        """One alone repeats no model, so no more need be remembered."""
        if complete := self._complete_runners():
            kept = max(complete, key=lambda runner: self._parts[runner].models)
            for runner in self.active:
                if runner is not kept:
                    runner.retire()
