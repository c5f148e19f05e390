"""Other projections with the same count. A variable that the projected ones define may be projected or not.

Padoa's test finds such variables. Take two copies of the formula that agree on some variables. Those define another if
no model gives its two copies different values. All sets here are of the problem's variables, as bits.
"""

from __future__ import annotations

import functools

from pyksat import _core
from pyksat._base.supervisor import Supervisor
from pyksat._engine.sizes import MILLISECOND
from pyksat._formula.formula import Formula
from pyksat._formula.projection import as_bytes, as_set

# The work for one variable, and for all. A variable that is not settled within it stays as it is.
WORK_A_VARIABLE, MOST_WORK = 20 * MILLISECOND, 500 * MILLISECOND
# A question costs this much for each literal, even if it needs no search.
WORK_A_LITERAL = 50


def with_defined(supervisor: Supervisor, problem: _core.Problem, projected: bytes) -> bytes:
    """Adds the hidden variables that are defined. The counter may then set any of them first."""
    hidden = [-literal for literal in _core.model_literals(projected, problem.variables) if literal < 0]
    if len(hidden) in (0, problem.variables) or not _Twins.suit(problem):
        return projected
    twins, defined = _Twins(supervisor, problem, projected), list[int]()
    for variable in hidden:
        if not twins.differing >> variable - 1 & 1 and twins.must_agree(variable, []):
            defined.append(variable)
            twins.tie(variable)
    return as_bytes(int.from_bytes(projected, "little") | as_set(defined)) if defined else projected


def without_defined(supervisor: Supervisor, problem: _core.Problem, projected: bytes) -> bytes:
    """Hides each variable that the remaining ones define, the last first. More components are then alike."""
    if not _Twins.suit(problem):
        return projected
    left = [literal for literal in _core.model_literals(projected, problem.variables) if literal > 0]
    twins, needed = _Twins(supervisor, problem, b""), list[int]()
    twins.offer_ties(left)
    while left and twins.has_work:
        if not twins.must_agree(variable := left.pop(), left):
            needed.append(variable)
            twins.tie(variable)
    return as_bytes(as_set([*left, *needed]))


class _Twins:
    """Of n variables, v has the copy v + n, and the switch v + 2n can tie the two together."""

    def __init__(self, supervisor: Supervisor, problem: _core.Problem, shared: bytes) -> None:
        self._supervisor, self._problem, self._n = supervisor, problem, problem.variables
        self._solver, self._work = _core.Incremental(False), 0
        self._solver.add_formula(_core.twinned(problem, shared))
        # The variables whose copies have differed in a model.
        self.differing = 0

    @staticmethod
    def suit(problem: _core.Problem) -> bool:
        return _core.HAS_CADICAL and WORK_A_LITERAL * problem.literals < WORK_A_VARIABLE

    @property
    def has_work(self) -> bool:
        return self._work < MOST_WORK

    def tie(self, variable: int) -> None:
        self._solver.add_clause([variable, -variable - self._n])
        self._solver.add_clause([-variable, variable + self._n])

    def offer_ties(self, variables: list[int]) -> None:
        n = self._n
        clauses = [[sign * own, -sign * (own + n), -own - 2 * n] for own in variables for sign in (1, -1)]
        self._solver.add_formula(Formula(clauses)._cnf)

    def must_agree(self, variable: int, switched: list[int]) -> bool:
        """Whether its copies are proven to be equal, once those of `switched` are tied."""
        if not self.has_work:
            return False
        assumptions = [*(own + 2 * self._n for own in switched), variable, -variable - self._n]
        ask = functools.partial(self._solver.answer, assumptions=assumptions, one_of=[], work=WORK_A_VARIABLE)
        portion = self._supervisor.call_linear(ask, self._problem.literals)
        self._supervisor.tick()
        self._work += WORK_A_LITERAL * self._problem.literals + (WORK_A_VARIABLE if portion is None else portion.work)
        for bits in portion.models if portion else ():
            model = int.from_bytes(bits, "little")
            self.differing |= model ^ model >> self._n
        return portion is not None and not portion.models
