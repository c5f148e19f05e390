"""The hidden variables that the projected ones define. Projecting on them too changes no count.

This is Padoa's test. Take two copies of the formula that share the projected variables. A variable is defined if no
model gives its two copies different values.
"""

from __future__ import annotations

import functools

from pyksat import _core
from pyksat._base.supervisor import Supervisor
from pyksat._engine.sizes import MILLISECOND
from pyksat._formula.projection import as_bytes, as_set

# The work for one variable, and for all. A variable that is not settled within it stays hidden.
WORK_A_VARIABLE, MOST_WORK = 20 * MILLISECOND, 1000 * MILLISECOND
# A question costs this much for each literal, even if it needs no search.
WORK_A_LITERAL = 20


def with_defined(supervisor: Supervisor, problem: _core.Problem, projected: bytes) -> bytes:
    """Both sets are the problem's variables, as bits."""
    n, work, defined = problem.variables, 0, list[int]()
    hidden = [-literal for literal in _core.model_literals(projected, n) if literal < 0]
    if not _core.HAS_CADICAL or len(hidden) in (0, n) or WORK_A_LITERAL * problem.literals > WORK_A_VARIABLE:
        return projected
    twins = _core.Incremental(False)
    twins.add_formula(_core.twinned(problem, projected))
    # The variables whose copies have differed in a model, as bits.
    differing = 0
    for variable in hidden:
        if work > MOST_WORK:
            break
        if differing >> variable - 1 & 1:
            continue
        ask = functools.partial(twins.answer, assumptions=[variable, -variable - n], one_of=[], work=WORK_A_VARIABLE)
        portion = supervisor.call(ask)
        work += WORK_A_LITERAL * problem.literals + (WORK_A_VARIABLE if portion is None else portion.work)
        if portion is not None and portion.models:
            model = int.from_bytes(portion.models[0], "little")
            differing |= model ^ model >> n
        elif portion is not None:
            defined.append(variable)
            twins.add_clause([variable, -variable - n])
            twins.add_clause([-variable, variable + n])
    return as_bytes(int.from_bytes(projected, "little") | as_set(defined))
