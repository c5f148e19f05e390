"""Rolf's derandomization of PPSZ (2005).

In place of random orders it takes the members of a small sample space, and for each order it tries every string of t
guesses. With exactly one model, some order needs no more guesses than that. `orders.py` schedules this search.
"""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyksat import _core
from pyksat._algorithms.proven.derandomized.orders import Schedule
from pyksat._algorithms.proven.derandomized.space import SampleSpace
from pyksat._algorithms.proven.proven import AlgorithmBound, Proven
from pyksat._algorithms.proven.resolve import Closing, resolve
from pyksat._base.checks import refuse_given
from pyksat._base.figures import Guarantee, OneModel
from pyksat._base.supervisor import Supervisor
from pyksat._engine.run import Outlook, Run
from pyksat._formula.formula import Formula
from pyksat._theory.ppsz import depth_for, derandomized_share, independence, limit_share, width_for

if TYPE_CHECKING:
    from pyksat._algorithms.proven.tracers import Tracer


DEFAULT_PRECISION = 8


@dataclass(frozen=True)
class Derandomized(Proven):
    """The form that `ppsz` takes with `derandomize`. That class declares and checks these options."""

    name = "ppsz"
    counters = ("resolvents", "nodes", "lane_nodes", "propagations", "orders", "probes", "side_tries")
    is_complete = is_deterministic = True

    width: int | None
    budget: int | None
    depth: int
    precision: int
    guesses: int | None

    def search(self, run: Run, problem: _core.Problem) -> None:
        n, k = problem.variables, max(problem.width, 3)
        self._set_parameters(run, n, k, self.depth)
        closing = Closing(run, problem, self.width or width_for(k, self.depth), self.budget)
        schedule = Schedule(run, problem, paper_only=self.guesses is not None)
        closure = closing.close(schedule.search_input if self.guesses is None else None)
        if run.stats.get("answered_by") == "resolution":
            return
        depth = min(self.depth, depth_for(k, closing.width))
        if depth < self.depth:
            cause = " before the search answered" if run.decided else "; raise --budget or --width"
            warnings.warn(
                f"depth {self.depth} needs a closure of width {width_for(k, self.depth)}, so this run falls back "
                f"to depth {depth}: only width {closing.width} was complete{cause}",
                stacklevel=2,
            )
            self._set_parameters(run, n, k, depth)
        claims, stats = Guarantee(variables=n, k=k, width=closing.width, closure_complete=closing.complete), run.stats
        if stats.t >= n - stats["lambda"] * n:
            base = 2 ** (1 - stats["lambda"]) if self.guesses is None or not n else 2 ** (min(self.guesses, n) / n)
            strings = stats.log2_space_size + min(stats.t, n)
            claims.if_one_model = OneModel(depth=depth, base=base, log2_guess_strings=strings)
        run.outlook = Outlook(claims)
        if closure is not None:
            schedule.search_closure(closure)

    def _set_parameters(self, run: Run, n: int, k: int, depth: int) -> None:
        """Enters the paper's w, L, lambda and t for this depth in the statistics, where the schedule reads them."""
        w, share = independence(k, depth), derandomized_share(k, depth, self.precision)
        space = run.executor.call(lambda control: _core.SampleSpace(control, n, min(w, n), self.precision), n)
        t = math.ceil(n - share * n) if self.guesses is None else self.guesses
        run.stats.update({"w": w, "L": self.precision, "lambda": share, "t": t, "log2_space_size": space.log2_size})

    def tracer(self, supervisor: Supervisor, formula: Formula) -> Tracer:
        from pyksat._algorithms.proven.tracers import ModifyTracer

        refuse_given("limits a whole search, and trace shows one string of guesses", guesses=self.guesses)
        n, k = formula.variables, max(formula.width, 3)
        closure = resolve(formula, width=self.width or width_for(k, self.depth), budget=self.budget)
        space = SampleSpace(n, min(independence(k, self.depth), n), self.precision) if n else None
        return ModifyTracer(formula, closure, space)

    @classmethod
    def bounds(cls, k: int, n: int | None, error: float) -> list[AlgorithmBound]:
        row = AlgorithmBound(algorithm="ppsz --derandomize", base=2 ** (1 - limit_share(max(k, 3))), source="Rolf 2005")
        return [AlgorithmBound(row, condition="one model; a limit as depth and precision grow", log2_tries=None)]
