"""The families of random formulas. A clause is a row of DIMACS literals.

The families with a known model are built around the model "all true"; `disguise` then renames and negates variables.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from pyksat._algorithms.practical.lookahead import lookahead
from pyksat._base.errors import OptionError
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import Formula
from pyksat._theory.thresholds import threshold

Rows = NDArray[np.int32]
# By width, the most variables on which a search for a second model stays quick.
SEARCHED_CORE = {2: 150, 3: 150, 4: 60, 5: 40, 6: 28, 7: 20}
ELIMINATED_CORE = 2000
LITERALS_A_PIECE = 1 << 20
# Distinct clauses may take this many draws for each, and this many more.
DRAWS_A_CLAUSE, SPARE_DRAWS = 100, 10**6


class Families:
    def __init__(self, width: int, seed: int, supervisor: Supervisor) -> None:
        self._k, self._supervisor = width, supervisor
        # numpy keeps this class's streams the same in every release.
        self._random = np.random.RandomState(np.random.PCG64(seed))

    def uniform(self, n: int, m: int) -> Rows:
        return self._clauses(n, m, lambda count: self._random.random_sample((count, self._k)) < 0.5)

    def planted(self, n: int, m: int, chance: float = 0.5) -> Rows:
        """Each literal is true with this chance, and a clause without such a literal gets new signs."""

        def signs(count: int) -> NDArray[np.bool_]:
            positive = np.zeros((count, self._k), bool)
            while len(redo := np.flatnonzero(~positive.any(axis=1))):
                positive[redo] = self._random.random_sample((len(redo), self._k)) < chance
            return positive

        return self._clauses(n, m, signs)

    def weighted(self, n: int, m: int, weights: Sequence[float]) -> Rows:
        """Planted clauses, in which each choice of signs with t true literals has the weight `weights[t - 1]`."""
        k = self._k
        logs = np.array(
            [
                math.log(math.comb(k, t)) + math.log(weight) if weight else -math.inf
                for t, weight in enumerate(weights, 1)
            ]
        )
        chances = np.exp(logs - logs.max())

        def signs(count: int) -> NDArray[np.bool_]:
            true_literals = 1 + self._random.choice(k, (count, 1), p=chances / chances.sum())
            return self._random.random_sample((count, k)).argsort(axis=1) < true_literals

        return self._clauses(n, m, signs)

    def poisson(self, n: int, mean: float) -> Rows:
        """The number of clauses has a Poisson distribution, and each literal is drawn on its own."""
        rows = np.empty((self._random.poisson(mean), self._k), np.int32)
        for piece in np.array_split(rows, rows.size // LITERALS_A_PIECE + 1):
            self._supervisor.tick()
            drawn = self._random.randint(-n, n, piece.shape, np.int32)
            piece[:] = drawn + (drawn >= 0)
        return rows

    def distinct(self, draw: Callable[[int], Rows], m: int) -> Rows:
        """The first m different clauses that `draw` gives."""
        rows, drawn = draw(0), 0
        while len(rows) < m:
            if drawn > DRAWS_A_CLAUSE * m + SPARE_DRAWS:
                raise OptionError("distinct", f"found only {len(rows)} different clauses; the others are too rare")
            # The more draws a new clause has taken so far, the more are made at once.
            more = min(max((m - len(rows)) * (drawn + 1) // (len(rows) + 1), m - len(rows), drawn // 8), m + 10**5)
            rows, drawn = np.vstack([rows, draw(more)]), drawn + more
            _, firsts = np.unique(rows.view(f"V{4 * self._k}").ravel(), return_index=True)
            rows = rows[np.sort(firsts)[:m]]
        return rows

    def unique(self, n: int, m: int) -> Rows:
        """A core with one model, a clause that forces each later variable, and planted clauses for the rest."""
        size = min(n, SEARCHED_CORE.get(self._k, self._k))
        while (core := self._unique_core(size, m - (n - size))) is None:
            size = max(size * 9 // 10, self._k)
        forcing = self._successors(size, n) * np.array([1] + [-1] * (self._k - 1), np.int32)
        return np.vstack([core, forcing, self.planted(n, m - len(core) - len(forcing))])

    def xor(self, n: int) -> list[Rows]:
        """n independent equations: a core found by elimination, and one more for each later variable.

        Equations of even length all hold for "all false" too, so then one equation is a variable shorter.
        """
        size, k = min(n, max(ELIMINATED_CORE, self._k + 1)), self._k
        basis: dict[int, int] = {}
        full = self._independent(size, k, size - (1 - k % 2), basis)
        systems = [np.vstack([full, self._successors(size, n)]), self._independent(size, k - 1, size, basis)]
        return [_parity_clauses(equations) for equations in systems if len(equations)]

    def regular_xor(self, n: int) -> Rows:
        """n equations of three variables, with each variable in three. Their columns are random permutations."""
        while True:
            self._supervisor.tick()
            equations = np.sort(np.column_stack([self._random.permutation(n) + 1 for _ in range(3)]), axis=1)
            # About one draw in 20 repeats no variable within an equation.
            if np.diff(equations, axis=1).all():
                return _parity_clauses(equations.astype(np.int32))

    def disguise(self, n: int, parts: list[Rows]) -> tuple[list[Rows], NDArray[np.int64]]:
        """The clauses under new names, and the literals that the model "all true" has become."""
        model = (self._random.permutation(n) + 1) * self._random.choice([-1, 1], n)
        names = np.concatenate([[0], model, -model[::-1]]).astype(np.int32)
        shuffled = (rows[self._random.permutation(len(rows))] for rows in parts)
        return [_by_variable(names[rows]) for rows in shuffled], model

    def _clauses(self, n: int, m: int, signs: Callable[[int], NDArray[np.bool_]]) -> Rows:
        rows = np.empty((m, self._k), np.int32)
        step = LITERALS_A_PIECE // self._k + 1
        for first in range(0, m, step):
            self._supervisor.tick()
            count = min(step, m - first)
            variables = self._subsets(np.full(count, n), self._k)
            rows[first : first + count] = np.where(signs(count), variables, -variables)
        return rows

    def _subsets(self, tops: NDArray[np.int64], size: int) -> Rows:
        """For each top, `size` different numbers from 1 to it, ascending. This is Floyd's method."""
        if size > 64:
            return np.array([np.sort(self._random.permutation(top)[:size]) + 1 for top in tops], np.int32)
        chosen = np.zeros((len(tops), size), np.int32)
        for column in range(size):
            highest = tops - size + column + 1
            drawn = (self._random.random_sample(len(tops)) * highest).astype(np.int32) + 1
            chosen[:, column] = np.where((chosen[:, :column] == drawn[:, None]).any(axis=1), highest, drawn)
        return np.sort(chosen, axis=1)

    def _successors(self, first: int, n: int) -> Rows:
        """Each variable after the first ones, followed by k - 1 earlier variables."""
        earlier = np.arange(first, n)
        return np.column_stack([earlier + 1, self._subsets(earlier, self._k - 1)]).astype(np.int32)

    def _unique_core(self, n: int, most_clauses: int) -> Rows | None:
        """Starts below the threshold, and adds a clause against each other model that a search finds."""
        if n == self._k:
            return _signed(np.arange(1, n + 1)[None, :], np.arange((1 << n) - 1))
        rows = self.planted(n, min(int(0.7 * threshold(self._k) * n), most_clauses))
        while True:
            self._supervisor.tick()
            found: list[Result] = []
            lookahead(Formula(rows, variables=n), models=2, project=range(1, n + 1), on_model=found.append, threads=1)
            others = [np.array(result.model) for result in found if min(result.model or [0]) < 0]
            if not others:
                return rows
            if len(rows) >= most_clauses:
                return None
            wrong = self._random.choice(np.flatnonzero(others[0] < 0))
            rest = self._random.choice(np.delete(np.arange(n), wrong), self._k - 1, replace=False)
            rows = np.vstack([rows, -others[0][[wrong, *rest]]]).astype(np.int32)

    def _independent(self, n: int, length: int, rank: int, basis: dict[int, int]) -> Rows:
        """Draws equations, and keeps those that raise the rank of `basis`, until it is `rank`."""
        kept = []
        while len(basis) < rank:
            self._supervisor.tick()
            for equation in self._subsets(np.full(64, n), length).tolist():
                row = sum(1 << variable for variable in equation)
                while row.bit_length() in basis:
                    row ^= basis[row.bit_length()]
                if row and len(basis) < rank:
                    basis[row.bit_length()] = row
                    kept.append(equation)
        return np.array(kept, np.int32).reshape(-1, length)


def _signed(variables: NDArray[np.integer], masks: NDArray[np.integer]) -> Rows:
    """Each row of `variables` with each mask, whose set bits negate."""
    length = variables.shape[1]
    signs = (1 - 2 * (masks[:, None] >> np.arange(length) & 1)).astype(np.int32)
    return (variables.astype(np.int32)[:, None, :] * signs).reshape(-1, length)


def _parity_clauses(equations: Rows) -> Rows:
    """An equation says that an even number of its variables are false. A clause forbids its positive ones false."""
    length = equations.shape[1]
    masks = np.arange(1 << length)
    positives = length - sum(masks >> bit & 1 for bit in range(length))
    return _signed(equations, masks[positives % 2 == 1])


def _by_variable(rows: Rows) -> Rows:
    return np.take_along_axis(rows, np.argsort(np.abs(rows), axis=1), axis=1)
