"""The race among the parts of `solve`."""

from __future__ import annotations

import collections
import warnings
from collections.abc import Sequence

from pyksat import _core
from pyksat._algorithms.practical.listing import Listing
from pyksat._engine.race import Race
from pyksat._engine.run import Run
from pyksat._engine.runner import Runner
from pyksat._solve import schedule
from pyksat._solve.parts import PARTS, Setting, available, fitting
from pyksat._solve.shape import shape_of

# Without CaDiCaL, a closure of a few tenths of a second at most decides some structured formulas.
CHEAP_WIDTH, CHEAP_BUDGET, CHEAP_LITERALS = 3, 20_000, 100_000
# The seconds after a part ran out of memory in which the others often do too. The error then says it all.
GOES_ON = 2


def run_portfolio(run: Run, listing: Listing, problem: _core.Problem, chosen: Sequence[str] | None) -> None:
    """`chosen` names the parts, or is None for all."""
    if not (chosen or _core.HAS_CADICAL) and problem.literals <= CHEAP_LITERALS and not shape_of(problem).looks_random:
        from pyksat._algorithms.proven.resolve import Closing

        closure = Closing(run, problem, CHEAP_WIDTH, CHEAP_BUDGET).close()
        if closure is None:
            return
        problem = closure
    portfolio = Portfolio(run, listing, problem, fitting(chosen or available(), problem))
    try:
        portfolio.run()
    except MemoryError:
        portfolio.unsaid.clear()
        raise
    finally:
        run.stats.time_shares = portfolio.time_shares()
        for runner in portfolio.active:
            runner.retire()
        portfolio.warn()


class Portfolio(Race):
    def __init__(self, run: Run, listing: Listing, problem: _core.Problem, names: Sequence[str]) -> None:
        setting = Setting(run, listing, problem, shape_of(problem), alone=len(names) == 1, parts=[])
        parts = [PARTS[name](setting) for name in names]
        super().__init__(run, problem, [part.runner for part in parts])
        self._listing, self._parts = listing, {part.runner: part for part in parts}
        # For each runner, the models that bring it nearer to the end, and its work at the last of them.
        self._models: collections.Counter[Runner] = collections.Counter()
        self._last_model = dict.fromkeys(self.runners, 0)
        # For each complete runner, its work before the task in which its models began to flow.
        self._latency: dict[Runner, int] = {}
        # The warnings that wait until it is clear that the run goes on, and when that is.
        self.unsaid: list[str] = []
        self._said_at = 0.0

    def run(self) -> None:
        for finder, model in self:
            if not finder.retired and self._take(finder, model):
                return
        if not self._listing.count:
            self._parts[self.winner].lemmas.move_to_proof(self._run.executor)
        self._listing.end(self.winner.name, self.winner.work)

    def shares(self, active: Sequence[Runner]) -> Sequence[float]:
        if self.unsaid and self._run.seconds > self._said_at:
            self.warn()
        return schedule.shares([self._report(runner) for runner in active])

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

    def _report(self, runner: Runner) -> schedule.Report:
        part, models = self._parts[runner], self._models[runner]
        if part.complete and models < schedule.FLOW:
            self._latency[runner] = runner.work
        dry = runner.work - self._last_model[runner]
        passes_all = part.complete and not self._listing.wanted
        return part.report()._replace(models=models, dry=dry, latency=self._latency.get(runner), passes_all=passes_all)

    def _take(self, finder: Runner, model: bytes) -> bool:
        """True when there are enough models."""
        listing, is_complete = self._listing, self._parts[finder].complete
        has_rivals = len(self.active) > 1
        is_new = listing.is_new(model, remember=has_rivals or not is_complete)
        if is_new and listing.take(model, finder.name):
            return True
        # A complete part must pass every model on its way to the end, also one that another has listed.
        if is_new or is_complete:
            self._models[finder] += 1
            self._last_model[finder] = finder.work
        elif not listing.wanted and self._complete_runners():
            # The repeat shows that the list has an end within reach, and this part cannot get there.
            finder.retire()
        if has_rivals and listing.memory_is_full:
            self._keep_one_complete_part()
        return False

    def _keep_one_complete_part(self) -> None:
        """One alone repeats no model, so no more need be remembered."""
        if complete := self._complete_runners():
            kept = max(complete, key=self._models.__getitem__)
            for runner in self.active:
                if runner is not kept:
                    runner.retire()
