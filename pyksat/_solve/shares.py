"""How `solve` shares its work among its parts: by the formula's shape at first, and then by their progress."""

from __future__ import annotations

import math
from collections.abc import Mapping

from pyksat import _core
from pyksat._engine.race import WORK_A_SECOND, Runner
from pyksat._practical.cadical import Cadical
from pyksat._practical.lookahead import LookaheadTree
from pyksat._practical.probsat import Walkers
from pyksat._practical.survey import Decimation
from pyksat._theory.thresholds import threshold

# A part's claim on the work, beside the others'. None is zero, so no part starves.
LEADING, FOLLOWING, TRAILING = 1.0, 0.12, 0.025
# On a random formula, the look-ahead has explored this much after a few percent of its time.
TREE_WILL_END = 5e-4
# By clause length, the variables on which the look-ahead can finish a random formula in minutes.
TREE_VARIABLES = {3: 500, 4: 190, 5: 115, 6: 80, 7: 62}
# The work after which the look-ahead has a first estimate, and that in which a walk finds an easy model.
FIRST_LOOK, FIRST_WALK = WORK_A_SECOND // 100, WORK_A_SECOND // 250
# Survey propagation needs this many variables to beat a walk.
LARGE = 4000
# CaDiCaL has found structure if it removes this share of the variables.
STRUCTURE = 0.25


class Shares:
    def __init__(
        self,
        problem: _core.Problem,
        walkers: Walkers,
        tree: LookaheadTree,
        decimation: Decimation,
        cadical: Cadical | None,
    ) -> None:
        self._walkers, self._tree, self._decimation, self._cadical = walkers, tree, decimation, cadical
        self._even_lengths = problem.literals >= 0.95 * problem.width * problem.clauses
        self._random = looks_random(problem)
        k = max(round(problem.literals / max(problem.clauses, 1)), 3)
        self._small = problem.variables <= TREE_VARIABLES.get(k, 50)
        self._above_threshold = problem.clauses > 1.025 * threshold(k) * problem.variables

    def __call__(self) -> Mapping[Runner, float]:
        shares: dict[Runner, float] = dict.fromkeys([self._walkers, self._tree, self._decimation], TRAILING)
        cadical = self._cadical
        if cadical is not None:
            shares[cadical] = TRAILING
        if self._tree.found > max(self._walkers.found, cadical.found if cadical else 0, 1):
            shares[self._tree] = LEADING
        elif cadical is None or (self._random and cadical.simplified < STRUCTURE):
            shares.update(self._for_random())
        else:
            shares[cadical] = LEADING
            # A regular random formula has clauses of one length too, and no structure to find.
            if self._even_lengths and cadical.simplified < STRUCTURE and cadical.work > WORK_A_SECOND:
                shares[self._walkers] = shares[self._tree] = FOLLOWING * 2
        return shares

    def _for_random(self) -> dict[Runner, float]:
        if self._decimation.promising:
            return {self._decimation: LEADING}
        if self._tree.explored > TREE_WILL_END:
            return {self._tree: LEADING}
        if self._small and self._walkers.work > FIRST_WALK:
            if self._above_threshold:
                return {self._tree: LEADING, self._walkers: FOLLOWING}
            if self._tree.work < FIRST_LOOK:
                return {self._tree: LEADING, self._walkers: LEADING}
        hopeless = self._tree.explored < TREE_WILL_END**2 and self._tree.work > WORK_A_SECOND / 4
        return {self._walkers: LEADING, self._tree: TRAILING if hopeless else FOLLOWING}


def looks_random(problem: _core.Problem) -> bool:
    """Whether clauses are long, and the literals' counts vary as those of a Poisson distribution."""
    long_clauses = problem.literals >= 2.9 * problem.clauses
    return long_clauses and abs(problem.dispersion - 1) < 0.25 + 4 / math.sqrt(max(problem.variables, 1))


def suits_surveys(problem: _core.Problem) -> bool:
    """Whether it is large, random and dense enough for its models to lie in clusters."""
    if problem.variables < LARGE or not looks_random(problem):
        return False
    k = round(problem.literals / problem.clauses)
    return max(0.93 - 0.05 * (k - 3), 0.6) < problem.clauses / problem.variables / threshold(k) < 1
