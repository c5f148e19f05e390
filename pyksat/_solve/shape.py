"""What a formula looks like before any search. It says which parts of `solve` begin with most of the work."""

from __future__ import annotations

import enum
import math
from typing import NamedTuple

from pyksat import _core
from pyksat._theory.thresholds import threshold

# By k, the measured density at which decimation overtakes the walk on a random formula of 3,000 variables.
SLOW_WALK = {3: 0.945, 4: 0.915, 5: 0.855, 6: 0.8, 7: 0.76}


# Above this density a random formula mostly has no model, at the sizes at which a tree can be finished.
OVERFULL = 1.02
# Decimation overtakes the swarm on a 3-CNF of this many variables. The swarm's work on a literal grows with k - 1.
LARGE = 1600


class Regime(enum.Enum):
    """A formula with structure, or one of four kinds of random formula."""

    STRUCTURED = enum.auto()
    # Far below the threshold, where one descent of a walk finds a model.
    SPARSE = enum.auto()
    # Near the threshold.
    HARD = enum.auto()
    HARD_AND_LARGE = enum.auto()
    # Above it.
    OVERFULL = enum.auto()


class Shape(NamedTuple):
    variables: int
    k: int
    """The mean length of a clause, and 3 at least."""
    density: float
    """Its clauses, as a part of those at which random k-CNF turns unsatisfiable."""
    looks_random: bool
    """Whether clauses are not short, and the literals' counts vary as independent Poisson variables do."""


def shape_of(problem: _core.Problem) -> Shape:
    variables, length = max(problem.variables, 1), problem.literals / max(problem.clauses, 1)
    k = max(round(length), 3)
    # Four standard deviations, and some room for what unit propagation has changed.
    tolerance = 0.2 + 4 * math.sqrt(2 / variables)
    return Shape(
        variables,
        k,
        density=problem.clauses / variables / threshold(k),
        looks_random=length >= 2.9 and all(abs(dispersion - 1) < tolerance for dispersion in problem.dispersions),
    )


def regime_of(shape: Shape) -> Regime:
    if not shape.looks_random:
        return Regime.STRUCTURED
    if shape.density <= _slows_a_walk(shape):
        return Regime.SPARSE
    if shape.density >= OVERFULL:
        return Regime.OVERFULL
    is_large = shape.variables * (shape.k - 1) / 2 > LARGE
    return Regime.HARD_AND_LARGE if is_large and shape.density < 1 else Regime.HARD


def _slows_a_walk(shape: Shape) -> float:
    """The density from which decimation is quicker. It falls with size, since a walk suffers more from the cache."""
    return SLOW_WALK.get(shape.k, 0.7) - 0.015 * math.log10(shape.variables / 3000)
