"""The branching algorithm of Monien and Speckenmeyer (1985), the first to decide k-SAT in fewer than 2^n steps.

It branches on a shortest clause, unless one of the branches is *autark*: it satisfies every clause that it touches.
`docs/derivations.md` derives the bound on its leaves.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.proven.proven import AlgorithmBound, Exhaustive, Exploring
from pyksat._base.figures import Figures, Guarantee
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor
from pyksat._engine.executor import Options
from pyksat._engine.run import Run
from pyksat._engine.tree import search_in_order
from pyksat._formula.formula import Formula, FormulaLike

if TYPE_CHECKING:
    from random import Random

    from typing_extensions import Unpack

    from pyksat._algorithms.proven.tracers import Curves, Tracer


def base(k: int) -> float:
    """The root above 1 of x^(k-1) = x^(k-2) + ... + 1. The steps fall towards it, so they stay upper bounds."""
    root = 2.0
    for _ in range(100):
        root = 2 - root ** (1 - k)
    return min(root + 1e-12, 2)


def log2_leaves(n: int, k: int) -> float:
    return n * math.log2(base(k)) + math.log2(1 + base(k) ** -k)


@dataclass(frozen=True)
class MonienSpeckenmeyer(Exhaustive):
    """It has no options."""

    name = "monien-speckenmeyer"
    summary = "Deterministic branching: 1.6181^n for 3-CNF."

    def search(self, run: Run, problem: _core.Problem) -> None:
        n, k = problem.variables, max(problem.width, 3)
        run.outlook = Exploring(run, Guarantee(base=base(k), variables=n, k=k, log2_leaves=log2_leaves(n, k)))
        search_in_order(run, problem, _core.MonienSpeckenmeyer(), "leaves")

    def tracer(self, supervisor: Supervisor, formula: Formula) -> Tracer:
        return _PathTracer(formula)

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        row = AlgorithmBound(algorithm=cls.name, base=base(max(k, 3)), source="Monien, Speckenmeyer 1985")
        return [
            AlgorithmBound(row, condition="every formula", log2_tries=None, log2_leaves=n and log2_leaves(n, max(k, 3)))
        ]


class _PathTracer:
    """One random path from the root to a leaf."""

    def __init__(self, formula: Formula) -> None:
        self._n, self._k = formula.variables, max(formula.width, 3)
        self._clauses = [list(dict.fromkeys(own)) for own in formula if not any(-literal in own for literal in own)]

    def one_try(self, random: Random, known: list[int] | None) -> Figures:
        from pyksat._algorithms.proven.tracers import BranchStep, ending

        left, true, steps = self._clauses, set[int](), list[BranchStep]()
        while left and (clause := min(left, key=len)):
            branches = [[*(-other for other in clause[:at]), literal] for at, literal in enumerate(clause)]
            autark = [own for own in branches if _is_autark(own, left)][:1]
            fixed = random.choice(autark or branches)
            how = "autark" if autark else "unit" if len(clause) == 1 else "branch"
            steps.append(
                BranchStep(step=len(steps) + 1, clause=clause, how=how, branches=len(autark or branches), fixed=fixed)
            )
            true.update(fixed)
            left = [[literal for literal in own if -literal not in true] for own in left if true.isdisjoint(own)]
        # At a leaf without a model, the clause to show is the one that has lost all its literals.
        emptied = [own for own in self._clauses if all(-literal in true for literal in own)]
        return Figures(
            reference=known, steps=steps, **ending(emptied, {at: at in true for at in range(1, self._n + 1)})
        )

    def curves(self, random: Random, known: list[int], tries: Iterable[object]) -> Curves:
        """The product of a path's numbers of branches is on average the number of leaves (Knuth, 1975)."""
        from pyksat._algorithms.proven.tracers import Curves

        paths = []
        for _ in tries:
            path = [0.0]
            for step in self.one_try(random, known)["steps"]:
                path += [path[-1] + math.log2(step.branches)] * len(step.fixed)
            paths.append(path + path[-1:] * (self._n + 1 - len(path)))
        places, bound = list(map(float, range(self._n + 1))), [log2_leaves(self._n, self._k)] * (self._n + 1)
        return Curves("variables set", "log2 of the product of the branches", places, paths, "the bound", bound, True)


def _is_autark(literals: list[int], clauses: list[list[int]]) -> bool:
    true = set(literals)
    return not any(true.isdisjoint(clause) and any(-literal in true for literal in clause) for clause in clauses)


def monien_speckenmeyer(formula: FormulaLike, **options: Unpack[Options]) -> Result:
    """The algorithm of Monien and Speckenmeyer. It uses no randomness, and decides every formula.

    Its tree has fewer than 1.24 times 1.6181^n `leaves` for a 3-CNF. The result's `guarantee` has the bound for its own
    k.
    """
    return MonienSpeckenmeyer().solve(formula, options)
