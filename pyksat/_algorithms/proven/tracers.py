"""What `trace` records of each kind of algorithm: one try, and the curves of many."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Mapping
from random import Random
from typing import NamedTuple, Protocol

from pyksat import _core
from pyksat._algorithms.proven import stepwise
from pyksat._algorithms.proven.derandomized.space import SampleSpace
from pyksat._algorithms.proven.resolve import Closure
from pyksat._algorithms.proven.stepwise import Assignment
from pyksat._base.errors import FormulaError
from pyksat._base.figures import Figures
from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import Formula
from pyksat._theory import ppsz, walk
from pyksat._theory.patterns import Branching


class WalkStep(Figures):
    """One flip."""

    step: int
    false_clause: list[int]
    """The false clause that it took."""
    flip: int
    """Its literal that became true."""
    distance: int | None
    """Afterwards, the variables that differ from the reference."""


class ModifyStep(Figures):
    """One variable's turn in PPZ or PPSZ."""

    step: int
    literal: int
    """The literal that became true."""
    how: str
    """"guessed" or "forced"."""
    clause: list[int] | None
    """The clause that forced it."""
    resolvent: bool
    """Whether that clause comes from resolution."""


class BranchStep(Figures):
    """One node on a path of Monien and Speckenmeyer's tree."""

    step: int
    clause: list[int]
    """The free literals of a shortest clause."""
    how: str
    """"autark", "unit" or "branch"."""
    branches: int
    """The node's number of them."""
    fixed: list[int]
    """The literals that the path's branch made true."""


class DescentStep(Figures):
    """The way from one node of a combined walk's search to the next."""

    branches: list[str]
    """The branches of the paper's pseudocode that it took."""
    probability: float
    """Of its random choices."""
    fixed: list[int]
    """The literals that it made true, by choice or by propagation."""
    clauses: list[list[int]]
    """The clauses that it added to the patterns."""


class TracedPattern(Figures):
    """A few clauses that share no variable with another pattern."""

    type: str
    clauses: list[list[int]]
    start: list[int]
    """The values that the walk's start drew for its variables."""
    probability: float
    """Of that draw."""


class Curves(NamedTuple):
    """Many tries, each with one value for each of `places`, and what the theory says of their mean."""

    x_label: str
    y_label: str
    places: list[float]
    tries: list[list[float]]
    theory_label: str
    # Empty if the theory does not cover these tries.
    theory: list[float]
    # Whether a single try's values make a line worth drawing.
    has_paths: bool


class Tracer(Protocol):
    """Follows an algorithm in plain Python. `known` is a model of the formula, against which it is measured."""

    def one_try(self, random: Random, known: list[int] | None) -> Figures: ...

    def curves(self, random: Random, known: list[int], tries: Iterable[object]) -> Curves: ...


class WalkTracer:
    def __init__(
        self,
        formula: Formula,
        steps: int | None,
        rule: str = "first",
        chances: Mapping[int, float] | None = None,
        draw_start: Callable[[Random], Assignment] | None = None,
    ) -> None:
        """The start comes from `draw_start`, or else each variable is drawn by its chance."""
        self._rule = rule
        self.draw_start = draw_start or functools.partial(stepwise.draw_start, formula.variables, chances or {})
        self._clauses, self._n = [list(dict.fromkeys(clause)) for clause in formula], formula.variables
        self._k = max([2, *map(len, self._clauses)])
        self._steps = walk.default_steps(self._n, self._k) if steps is None else steps

    def one_try(self, random: Random, known: list[int] | None) -> Figures:
        return self.walk_from(self.draw_start(random), random, known)

    def walk_from(self, assignment: Assignment, random: Random, known: list[int] | None) -> Figures:
        def distance() -> int | None:
            return None if known is None else sum(not stepwise.is_true(literal, assignment) for literal in known)

        record = Figures(reference=known, start=_literals(assignment), start_distance=distance())
        record["steps"] = [
            WalkStep(step=number, false_clause=list(flip.false_clause), flip=flip.literal, distance=distance())
            for number, flip in enumerate(stepwise.walk(self._clauses, assignment, self._steps, random, self._rule), 1)
        ]
        record.update(ending(self._clauses, assignment))
        return record

    def curves(self, random: Random, known: list[int], tries: Iterable[object]) -> Curves:
        paths: list[list[float]] = []
        for _ in tries:
            record = self.one_try(random, known)
            path = [record["start_distance"], *(step.distance for step in record["steps"])]
            paths.append(path + [0] * (self._steps + 1 - len(path)))
        chain = walk.mean_distances([int(path[0]) for path in paths], self._k, self._steps)
        places = list(map(float, range(self._steps + 1)))
        label = "the proof's chain from the same starts: an upper bound"
        return Curves("flips", "distance from a model (0 after a success)", places, paths, label, chain, True)


class CombinedTracer(WalkTracer):
    """One descent by the native search, and then the plain walk from the start that its patterns give."""

    def __init__(self, supervisor: Supervisor, formula: Formula, search: Branching) -> None:
        super().__init__(formula, 3 * formula.variables)
        root = supervisor.call(lambda control: _core.simplify(control, formula._cnf, []), formula._cnf.literals)
        if root is None:
            raise FormulaError("unit propagation refutes this formula, so there is no descent to show")
        if root.problem.width > 3:
            raise FormulaError("this algorithm takes 3-CNF only; trace schoening, ppz or ppsz")
        self._control, self._root, self._search = supervisor.control, root, search

    def one_try(self, random: Random, known: list[int] | None) -> Figures:
        descent = _core.trace_descent(self._control, self._root.problem, self._search.name, random.getrandbits(64))
        assignment = self.draw_start(random)
        found = [self._bias(pattern, assignment, random) for pattern in descent.patterns]
        steps = [
            DescentStep(
                branches=list(dict.fromkeys(step.branches)),
                probability=step.probability,
                fixed=step.fixed,
                clauses=step.clauses,
            )
            for step in descent.steps
            if step.branches or step.fixed or step.clauses
        ]
        record = Figures(descent=steps, descent_model=None, patterns=found, **self.walk_from(assignment, random, known))
        if descent.model is not None:
            record["descent_model"] = _core.model_literals(self._root.lift(descent.model, []), self._n)
            record.update(success=True, model=record["model"] or record["descent_model"])
        return record

    def _bias(self, pattern: _core.TracedPattern, assignment: Assignment, random: Random) -> TracedPattern:
        """Draws the start of a pattern's variables."""
        weights, _ = _core.start_distribution(pattern.links)
        (values,) = random.choices(range(len(weights)), weights)
        start = [literal if values >> at & 1 else -literal for at, literal in enumerate(pattern.literals)]
        assignment.update({abs(literal): literal > 0 for literal in start})
        name = self._search.pattern_name(pattern.links)
        return TracedPattern(type=name, clauses=pattern.clauses, start=start, probability=weights[values])


class ModifyTracer:
    """PPZ's try, on the formula or on its `closure`. With a `space`, the order is a member of that."""

    def __init__(
        self,
        formula: Formula,
        closure: Closure | None = None,
        space: SampleSpace | None = None,
        *,
        eager: bool = False,
        chances: Mapping[int, float] | None = None,
        rates: Mapping[int, float] | None = None,
    ) -> None:
        self._chances, self._rates = chances or {}, rates
        self._input, self._n, self._k = formula.clauses, formula.variables, max(formula.width, 3)
        self._clauses, self._width = (self._input, 0) if closure is None else (closure.clauses, closure.width_reached)
        self._given = {frozenset(clause) for clause in self._input}
        self._space, self._eager = space, eager

    def one_try(self, random: Random, known: list[int] | None) -> Figures:
        return self.with_guesses(lambda at: stepwise.draw_value(at, self._chances, random), random, known)

    def with_guesses(self, guess: Callable[[int], bool], random: Random, known: list[int] | None) -> Figures:
        settings = self._modify(self._order(random), guess)
        steps = [
            ModifyStep(
                step=number,
                literal=literal,
                how="guessed" if clause is None else "forced",
                clause=clause and list(clause),
                resolvent=clause is not None and frozenset(clause) not in self._given,
            )
            for number, (literal, clause) in enumerate(settings, 1)
        ]
        assignment = {abs(literal): literal > 0 for literal, _ in settings}
        return Figures(reference=known, steps=steps, **ending(self._input, assignment))

    def curves(self, random: Random, known: list[int], tries: Iterable[object]) -> Curves:
        """As in the proof, every guess follows the known model."""
        forced = []
        for order in (self._order(random) for _ in tries):
            settings = self._modify(order, lambda variable: known[variable - 1] > 0)
            guessed = {abs(setting.literal) for setting in settings if setting.forced_by is None}
            forced.append([float(variable not in guessed) for variable in order])
        places = [(turn + 0.5) / self._n for turn in range(self._n)]
        theory = [ppsz.forced_at_width(self._k, self._width, place) for place in places if self._rates is None]
        label = "the proof's lower bound for one model, as n grows"
        return Curves("place in the order", "share of forced variables", places, forced, label, theory, False)

    def _order(self, random: Random) -> list[int]:
        if (rates := self._rates) is not None:
            return sorted(range(1, self._n + 1), key=lambda variable: random.expovariate(rates.get(variable, 1)))
        if self._space is None:
            return random.sample(range(1, self._n + 1), self._n)
        return self._space.order(random.getrandbits(round(math.log2(self._space.size))))

    def _modify(self, order: list[int], guess: Callable[[int], bool]) -> list[stepwise.Setting]:
        return list((stepwise.modify_eagerly if self._eager else stepwise.modify)(self._clauses, order, guess))


class SharedStartTracer:
    """A pass whose guesses come from the start of a walk. The walk is made if the pass fails."""

    def __init__(self, modify: ModifyTracer, walk: WalkTracer) -> None:
        self._modify, self._walk = modify, walk

    def curves(self, random: Random, known: list[int], tries: Iterable[object]) -> Curves:
        return self._walk.curves(random, known, tries)

    def one_try(self, random: Random, known: list[int] | None) -> Figures:
        start = self._walk.draw_start(random)
        passed = self._modify.with_guesses(start.__getitem__, random, known)
        record = Figures(self._walk.walk_from(start, random, known), modify=passed["steps"])
        return Figures(record | passed, steps=[]) if passed["success"] else record


def _literals(assignment: Assignment) -> list[int]:
    return [variable if value else -variable for variable, value in sorted(assignment.items())]


def ending(clauses: list[list[int]], assignment: Assignment) -> Figures:
    false_clause = stepwise.first_false_clause(clauses, assignment)
    model = _literals(assignment) if false_clause is None else None
    return Figures(success=model is not None, model=model, false_clause=false_clause)
