"""The parts of `solve`. Each has a runner, and turns what that has seen into a report for the schedule.

To add a part, write its class and enter it in `PARTS`.
"""

from __future__ import annotations

import abc
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pyksat import _core
from pyksat._algorithms.practical.cadical import Cadical
from pyksat._algorithms.practical.listing import Listing
from pyksat._algorithms.practical.lookahead import LookaheadTree
from pyksat._algorithms.practical.probsat import Walkers
from pyksat._algorithms.practical.survey import Decimation
from pyksat._algorithms.practical.swarm import Swarms, lanes_pay
from pyksat._algorithms.practical.tree_size import ProbedTree
from pyksat._base.errors import OptionError
from pyksat._engine.run import Run
from pyksat._engine.runner import Runner
from pyksat._engine.sizes import WORK_A_SECOND
from pyksat._solve.schedule import Report
from pyksat._solve.shape import Shape, slows_a_walk

# The densities below which a random formula nearly always has a model, and above which it mostly and nearly always
# has none. They are wide enough for a formula whose tree can be finished.
BELOW, ABOVE, FAR_ABOVE = 0.985, 1.02, 1.05
# With more variables, the shape of a random formula says well which part is the quickest, even far below the threshold.
LARGE = 3000


class Setting(NamedTuple):
    run: Run
    listing: Listing
    problem: _core.Problem
    shape: Shape
    # Whether the part has no rival.
    alone: bool
    # Each part adds itself.
    parts: list[Part]


class Part(abc.ABC):
    # Whether it can show that there are no more models. Such a part never repeats one, and finds them in bursts.
    complete = False
    runner: Runner

    def __init__(self, setting: Setting) -> None:
        self.shape, self._parts = setting.shape, setting.parts
        self._parts.append(self)
        self.lemmas = setting.run.spool()

    @abc.abstractmethod
    def report(self) -> Report:
        """Without the models, which the race counts."""

    def is_on_its_way(self) -> bool:
        """Whether it clearly suits a random formula of this shape and size, and has met no obstacle."""
        return False

    def is_opening(self) -> bool:
        """Whether it is in a first turn that often ends the run on a random formula."""
        return False

    def rivals(self) -> list[Part]:
        return [part for part in self._parts if part is not self and not part.runner.retired]

    def may_yield(self) -> bool:
        """Whether a rival is on its way on a random formula below the threshold."""
        shape = self.shape
        return shape.looks_random and shape.density < 1 and any(rival.is_on_its_way() for rival in self.rivals())


class Walk(Part):
    """Its evidence is the fewest false clauses that it has reached. That is weak: only a rival rules it out."""

    runner: Walkers | Swarms
    # On a formula with structure, a walk that comes this near often wins, and others seldom.
    NEAR = 3
    # The promise of one that is near or still descending, and of one that is stuck further off.
    HOPEFUL, STUCK = 2.4, 0.16
    # Its promise on a random formula. Around the threshold a model is as likely as not, and the walk finds it long
    # before a tree would. Above it, a model has mostly been planted, and a short walk finds that.
    AROUND_THRESHOLD, ABOVE_THRESHOLD = 0.2, 0.03
    # A walk that succeeds on a formula with structure mostly does so within this work.
    EARLY = WORK_A_SECOND / 10
    # After that, its promise falls as this power of its work.
    FADING = 0.5
    # It keeps this much for ever, if it is near and if not. With only its least share, a late win would cost ten times.
    LASTING, LASTING_IF_STUCK = 0.25, 0.0
    # Two walks have one promise between them. The one with fewer false clauses has it, or else the one that wins ties.
    WINS_TIES = False
    # A walk is ruled out if it has stalled with this many times its rival's false clauses, after half its early work.
    BEHIND = 2

    @abc.abstractmethod
    def suits_random(self) -> bool:
        """Whether it is the better of the two walks on a random formula of this shape."""

    def is_on_its_way(self) -> bool:
        return self.shape.variables > LARGE and self.runner.still_gains

    def report(self) -> Report:
        walk, work, shape = self.runner, self.runner.work, self.shape
        rival = next((other.runner for other in self.rivals() if isinstance(other, Walk)), None)
        if shape.looks_random:
            if (rival and not self.suits_random()) or self.may_yield():
                return Report(work, ruled_out=True)
            if shape.density < BELOW:
                return Report(work, 1)
            return Report(work, self.AROUND_THRESHOLD if shape.density < ABOVE else self.ABOVE_THRESHOLD)
        promise = self._promise_with_structure()
        if rival is None:
            return Report(work, promise)
        if walk.is_descending or rival.is_descending:
            return Report(work, promise / 2)
        if walk.fewest < rival.fewest or (walk.fewest == rival.fewest and self.WINS_TIES):
            return Report(work, promise)
        is_behind = walk.fewest > max(self.NEAR, self.BEHIND * rival.fewest)
        return Report(work, ruled_out=is_behind and walk.has_stalled and 2 * work > self.EARLY)

    def _promise_with_structure(self) -> float:
        walk = self.runner
        is_near = walk.fewest <= self.NEAR
        first = self.HOPEFUL if walk.is_descending or is_near else self.STUCK
        faded: float = first / (1 + walk.work / self.EARLY) ** self.FADING
        return max(faded, self.LASTING if is_near else self.LASTING_IF_STUCK)


class LaneWalk(Walk):
    # Around the threshold it finds most models within this many sweeps, long before a tree could.
    OPENING_SWEEPS, OPENING_PROMISE = 300, 8
    # The best of its lanes comes near on most formulas, with a model or without.
    FADING = 1.0
    # In a long run it wins more often than one walk does.
    LASTING_IF_STUCK, WINS_TIES = Walk.STUCK, True
    # With structure its main rival is CaDiCaL, whose work takes 1.2 times as long with AVX2, and twice with AVX-512.
    CHEAPNESS = 1.45

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.runner = swarms = Swarms(setting.run, setting.problem)
        self._opening = self.OPENING_SWEEPS * swarms.sweep_size

    def report(self) -> Report:
        report = super().report()
        if not self.shape.looks_random:
            return report._replace(cheapness=self.CHEAPNESS)
        return report._replace(promise=self.OPENING_PROMISE) if self.is_opening() and not self.may_yield() else report

    def is_opening(self) -> bool:
        return self.suits_random() and self.shape.density < ABOVE and self.runner.work < self._opening

    def suits_random(self) -> bool:
        return self.shape.density > slows_a_walk(self.shape)


class SingleWalk(Walk):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        # A random formula seldom has traps, so a restart would only repeat the descent.
        self.runner = Walkers(setting.run, setting.problem, restarts=not self.shape.looks_random)

    def suits_random(self) -> bool:
        """An easy formula is solved by one descent, which every lane would repeat."""
        return self.shape.density <= slows_a_walk(self.shape)


class Tree(Part):
    """Its evidence is its size."""

    complete = True
    runner: LookaheadTree
    # Its promise on a formula with structure, where a tree seldom wins but may not be left without a claim.
    LEAST = 0.05
    # It gains this much by the time it has done WITHIN_REACH of its size, since a small tree is cheap to try.
    # It needs no more, since it gets all the work once the others have had their turns.
    GAIN, WITHIN_REACH = 0.5, 0.02
    # A tree larger than this will not be finished soon.
    VAST = 10 * WORK_A_SECOND
    # With structure, even a vast tree often has a model within this much search. So long, it has this promise.
    LUCKY, LUCKY_PROMISE = WORK_A_SECOND / 10, 0.2

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._starts = self.shape.looks_random and self.shape.density >= FAR_ABOVE
        arguments = setting.run, setting.problem, setting.listing, self.lemmas.write
        self.runner = LookaheadTree(*arguments) if setting.alone else ProbedTree(*arguments, self._starts)

    def report(self) -> Report:
        tree = self.runner
        size = tree.size if isinstance(tree, ProbedTree) else None
        if size is None and self.may_yield():
            return Report(tree.work, ruled_out=True)
        if self.shape.looks_random:
            # Unless the walk is the favourite, everything waits on the first estimate.
            promise = float(self._starts or (size is None and self.shape.density >= BELOW))
        elif (size or 0) > self.VAST and tree.searched < self.LUCKY:
            return Report(tree.work, self.LUCKY_PROMISE)
        else:
            # One that has overrun its size is lopsided, and no longer within reach.
            done = tree.work / (size or math.inf)
            promise = self.LEAST + self.GAIN * min(done / self.WITHIN_REACH, 1) / max(done, 1)
        return Report(tree.work, promise, ruled_out=size == math.inf, size=size or math.inf)


class Surveys(Part):
    """Ruled out when the surveys say nothing, or when what they leave is no quick work for a walk."""

    runner: Decimation
    # On these many variables the first attempt draws level with one walk. With more it pulls ahead fast.
    LEVEL = 600
    # At these sizes it draws level with the swarm's opening, and the careful later attempts do with the whole swarm.
    OPENING_LEVEL, LATER_LEVEL = 1400, 3000

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        shape = self.shape
        self._leads = shape.looks_random and shape.variables > self.LEVEL and slows_a_walk(shape) < shape.density < 1
        # The variables of a 3-CNF that is as hard for the swarm, whose work on a literal grows with k - 1.
        self._size = shape.variables * (shape.k - 1) / 2
        self.runner = Decimation(setting.run, setting.problem, self._leads or setting.alone)

    def is_on_its_way(self) -> bool:
        goes_first = self._leads and self._size > self.OPENING_LEVEL
        return goes_first and self.runner.informed is not False and not self._has_stalled()

    def report(self) -> Report:
        runner = self.runner
        # Where it does not lead, it gains little on a walk unless the formula is large.
        is_out_of_place = self.shape.variables <= LARGE or (runner.informed is None and self.may_yield())
        if runner.informed is False or (is_out_of_place and not self._leads) or self._waits():
            return Report(runner.work, ruled_out=True)
        promise = (self.shape.variables / self.LEVEL) ** 2
        if self._has_stalled():
            # Each attempt takes twice as long as the last.
            promise = (self._size / self.LATER_LEVEL) ** 4 / 2 ** max(runner.failures - 1, 0)
        return Report(runner.work, promise if self._leads else 0, ruled_out=self._has_stalled())

    def _waits(self) -> bool:
        """An opening and a first attempt are both short, so the likelier one goes first and has nearly all work."""
        return self._size <= self.OPENING_LEVEL and any(rival.is_opening() for rival in self.rivals())

    def _has_stalled(self) -> bool:
        return self.runner.failures > 0 or 2 * self.runner.walked > self.runner.work


class Learning(Part):
    """CaDiCaL's evidence is what it has simplified, and how long its learnt clauses are.

    It never yields: only it finds a small hard part, or a local structure, in a large formula that looks random.
    """

    complete = True
    runner: Cadical
    # On a random formula it removes a few percent of the variables. Where it removes more, it mostly wins.
    SIMPLIFIED, GAIN = 0.15, 3
    # On a random formula at the threshold, learnt clauses have about the square root of the number of variables as
    # their length, and fewer if it is denser. At this part of that length it draws level with a tree or a walk.
    LEVEL = 0.75
    # Its promise grows as this power of how much shorter they are.
    STEEPNESS = 3
    # A clause of this length hardly ever propagates again. With up to these many variables it may win all the same.
    LONG, SMALL = 40, 3000
    # Its evidence is often wrong either way. These bounds on its promise keep that within about six times.
    LEAST, MOST = 0.7, 3
    # It decides many formulas with structure within this work, before its evidence says much.
    OPENING = WORK_A_SECOND / 30

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.runner = Cadical(setting.run, setting.problem, setting.listing.listed, self.lemmas.write)

    def report(self) -> Report:
        runner, shape = self.runner, self.shape
        density = max(shape.density, 1) if shape.looks_random else 1
        level = min(self.LEVEL * math.sqrt(shape.variables / density), self.LONG)
        simplifies = runner.simplified >= self.SIMPLIFIED
        evidence = (level / (runner.learnt_length or level)) ** self.STEEPNESS * (self.GAIN if simplifies else 1)
        learns_little = runner.learnt_length >= self.LONG and not simplifies
        if shape.looks_random:
            # It starts with no promise, and has only what the evidence adds.
            return Report(runner.work, max(evidence - 1, 0), ruled_out=learns_little)
        if max(runner.work, runner.setup) < self.OPENING:
            return Report(runner.work, self.MOST)
        if learns_little and shape.variables > self.SMALL:
            return Report(runner.work, evidence, ruled_out=True)
        return Report(runner.work, min(max(evidence, self.LEAST), self.MOST))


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
