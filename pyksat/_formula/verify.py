"""Checks models against a formula."""

from __future__ import annotations

from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import FormulaLike, load
from pyksat._formula.solutions import Solution, checked_text


def verify(
    formula: FormulaLike,
    solution: Solution,
    *,
    relaxed: bool = False,
) -> int:
    """Checks one model or several, and returns their number.

    A model is a list of literals, the words of a solver's output, a 0 or 1 for each variable, or a mapping from
    variables to values. A solver's output, as text or as pyksat's JSON, is given as a path, an open file or bytes.
    Raises `SolutionError`, saying why, unless there is a model and every model satisfies every clause.
    """
    with Supervisor() as supervisor:
        return checked_text(supervisor, load(supervisor, formula, relaxed)._cnf, solution)[1]
