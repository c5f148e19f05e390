"""The parts of `solve`. Each has a runner, and says from that alone whether it is gaining.

To add a part, write its class, enter it in `PARTS`, and give it weights in the schedule.
"""

from __future__ import annotations

import abc
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pyksat import _core
from pyksat._algorithms.practical.cadical import Cadical, Resume
from pyksat._algorithms.practical.listing import Listing
from pyksat._algorithms.practical.lookahead import LookaheadTree
from pyksat._algorithms.practical.probsat import Walkers
from pyksat._algorithms.practical.survey import Decimation
from pyksat._algorithms.practical.swarm import Swarms, lanes_pay
from pyksat._algorithms.practical.tree_size import ProbedTree
from pyksat._base.errors import OptionError
from pyksat._engine.run import Run
from pyksat._engine.runner import Runner
from pyksat._solve.schedule import FLOW, Report
from pyksat._solve.shape import Regime, Shape, regime_of

# A walk that has come within this many false clauses often wins, even if it stays there for long.
NEAR = 3
# A tree's end is within reach at this many times its work so far. Early estimates can be 20 times too high. One that
# outlasts its estimate is taken to be the second number of times its work.
REACH, OVERRUN = 200, 1.5
# On a random formula CaDiCaL's learnt clauses have about sqrt(n) literals, and fewer if it is dense. They count as
# short below this part of that. From the second length on, a clause hardly ever propagates again, whatever n is.
SHORT, LONG = 0.75, 30


class Setting(NamedTuple):
    run: Run
    listing: Listing
    problem: _core.Problem
    shape: Shape
    # Whether the part has no rival.
    alone: bool
    resume: Resume | None


class Part(abc.ABC):
    # Whether it can show that there are no more models. Such a part never repeats one, and finds them in bursts.
    complete = False
    runner: Runner

    def __init__(self, setting: Setting) -> None:
        self.lemmas = setting.run.spool()
        # The models that have brought it nearer to the end of a list.
        self.models = 0
        self._work_at_last_gain = self._work_before_models = 0

    @abc.abstractmethod
    def is_gaining(self) -> bool | None:
        """None if it cannot tell yet."""

    def size(self) -> float:
        """The work in which it expects to finish for certain."""
        return math.inf

    def report(self) -> Report:
        is_gaining, work = self.is_gaining(), self.runner.work
        if is_gaining is not False:
            self._work_at_last_gain = work
        if self.complete and self.models < FLOW:
            self._work_before_models = work
        idle, listing_work = work - self._work_at_last_gain, max(work - self._work_before_models, 1)
        return Report(work, is_gaining, idle, self.size(), self.models, listing_work, self.complete)


class Walk(Part):
    runner: Walkers | Swarms

    def is_gaining(self) -> bool:
        return self.runner.still_gains or self.runner.fewest <= NEAR


class LaneWalk(Walk):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.runner = Swarms(setting.run, setting.problem)


class SingleWalk(Walk):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        # A random formula seldom has traps, so a restart would only repeat the descent.
        self.runner = Walkers(setting.run, setting.problem, restarts=not setting.shape.looks_random)


class Tree(Part):
    complete = True
    runner: LookaheadTree

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        arguments = setting.run, setting.problem, setting.listing, self.lemmas.write
        is_favourite = regime_of(setting.shape) is Regime.OVERFULL
        self.runner = LookaheadTree(*arguments) if setting.alone else ProbedTree(*arguments, is_favourite)

    def is_gaining(self) -> bool | None:
        """It is while its end is within reach."""
        return None if self.runner.size is None else self.runner.size < REACH * self.runner.work

    def size(self) -> float:
        return max(self.runner.size or math.inf, OVERRUN * self.runner.work)


class Surveys(Part):
    runner: Decimation

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        leads = setting.alone or regime_of(setting.shape) is Regime.HARD_AND_LARGE
        self.runner = Decimation(setting.run, setting.problem, leads)

    def is_gaining(self) -> bool | None:
        """It is during its first attempt, unless the surveys say nothing."""
        return not self.runner.failures and self.runner.informed


class Learning(Part):
    complete = True
    runner: Cadical

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.runner = Cadical(setting.run, setting.problem, setting.listing.listed, self.lemmas.write, setting.resume)
        density = max(setting.shape.density, 1) if setting.shape.looks_random else 1
        self._short = min(SHORT * math.sqrt(setting.shape.variables / density), LONG)

    def is_gaining(self) -> bool | None:
        """It is while its learnt clauses are short."""
        return self.runner.learnt_length < self._short if self.runner.learnt_length else None


PARTS: dict[str, type[Part]] = {
    "swarm": LaneWalk,
    "probsat": SingleWalk,
    "lookahead": Tree,
    "cadical": Learning,
    "survey": Surveys,
}


def available() -> list[str]:
    return [name for name in PARTS if name != "cadical" or _core.HAS_CADICAL]


def fitting(names: Sequence[str], problem: _core.Problem) -> list[str]:
    """As in `swarm` itself, a formula that is too large for lanes goes to `probsat`."""
    stand_in = "swarm" if lanes_pay(problem) else "probsat"
    return list(dict.fromkeys(stand_in if name == "swarm" else name for name in names))


def choose(parts: Iterable[str]) -> tuple[str, ...]:
    """Checks a user's choice. It is a set, so its order does not change the run."""
    known = ", ".join(PARTS)
    if isinstance(parts, str):
        parts = parts.replace(",", " ").split()
    if not isinstance(parts, Iterable) or not (names := list(parts)):
        raise OptionError("parts", f"must name one or more of {known}")
    for name in names:
        if not isinstance(name, str) or name not in PARTS:
            raise OptionError("parts", f"has {name!r}, but the parts are {known}")
        if name not in available():
            raise OptionError("parts", f"has {name!r}, but this build is without it")
    return tuple(name for name in PARTS if name in names)
