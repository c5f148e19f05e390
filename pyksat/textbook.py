"""One try of each classic algorithm in plain Python, as its paper writes it.

Each function takes a formula and a `random.Random`, and returns a model or None. `estimate` and `scaling` measure any
such function. So copy one, change a line, and compare the two.
"""

from __future__ import annotations

import functools
from random import Random

import pyksat

__all__ = ["ppsz", "ppz", "schoening"]


def schoening(formula: pyksat.Formula, random: Random) -> list[int] | None:
    """Starts anywhere, and 3n times flips a random variable of the first false clause."""
    clauses, n = formula.clauses, formula.variables
    # The literals that are true.
    true = {random.choice((variable, -variable)) for variable in range(1, n + 1)}
    for _ in range(3 * n):
        clause = next((clause for clause in clauses if true.isdisjoint(clause)), None)
        if clause is None:
            break
        literal = random.choice(sorted(set(clause)))
        true.remove(-literal)
        true.add(literal)
    return None if any(map(true.isdisjoint, clauses)) else sorted(true, key=abs)


def ppz(formula: pyksat.Formula, random: Random) -> list[int] | None:
    """Sets the variables in a random order: as a unit clause demands if there is one, and else by a guess."""
    clauses, n = [set(clause) for clause in formula], formula.variables
    true = set()
    for variable in random.sample(range(1, n + 1), n):
        if {variable} in clauses:
            literal = variable
        elif {-variable} in clauses:
            literal = -variable
        else:
            literal = random.choice((variable, -variable))
        true.add(literal)
        clauses = [clause - {-literal} for clause in clauses if literal not in clause]
    return None if clauses else sorted(true, key=abs)


def ppsz(formula: pyksat.Formula, random: Random, width: int | None = None) -> list[int] | None:
    """Adds the resolvents of up to `width` literals, and then makes a try of PPZ."""
    return ppz(_closure(formula, width), random)


@functools.lru_cache(maxsize=8)
def _closure(formula: pyksat.Formula, width: int | None) -> pyksat.Formula:
    """All tries on a formula share it."""
    return pyksat.resolve(formula, width=width)
