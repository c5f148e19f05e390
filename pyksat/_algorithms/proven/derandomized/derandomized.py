"""Derandomized PPSZ: its parameters and its guarantee. `orders.py` schedules its trees."""

from __future__ import annotations

import math
import warnings

from pyksat import _core
from pyksat._algorithms.proven.derandomized.orders import Schedule
from pyksat._algorithms.proven.derandomized.space import MAX_PRECISION
from pyksat._algorithms.proven.resolve import Closing, check_limits
from pyksat._base.checks import whole
from pyksat._base.figures import Guarantee, OneModel
from pyksat._base.files import Writable
from pyksat._base.result import Result
from pyksat._engine.run import Job, Options, Proven
from pyksat._formula.formula import FormulaLike
from pyksat._theory.ppsz import depth_for, derandomized_share, independence, width_for

DEFAULT_PRECISION = 8
MAX_DEPTH = 16


def derandomized_ppsz(
    formula: FormulaLike,
    width: int | None,
    budget: int | None,
    depth: int | None,
    precision: int | None,
    guesses: int | None,
    proof: Writable | None,
    options: Options,
) -> Result:
    chosen_width, resolvents = check_limits(width, budget)
    wanted_depth = 1 if depth is None else whole("depth", depth, 1, MAX_DEPTH)
    bits = DEFAULT_PRECISION if precision is None else whole("precision", precision, 1, MAX_PRECISION)
    fixed = None if guesses is None else whole("guesses", guesses, 0)
    counters = ["resolvents", "nodes", "lane_nodes", "propagations", "orders", "probes", "side_tries"]
    job = Job("ppsz", options, counters=counters, seeded=False)

    def search(problem: _core.Problem) -> None:
        n, k = problem.variables, max(problem.width, 3)
        _set_parameters(job, n, k, wanted_depth, bits, fixed)
        closing = Closing(job, problem, chosen_width or width_for(k, wanted_depth), resolvents)
        schedule = Schedule(job, problem, paper_only=fixed is not None)
        closure = closing.close(schedule.search_input if fixed is None else None)
        if job.stats.get("answered_by") == "resolution":
            return
        d = min(wanted_depth, depth_for(k, closing.width))
        if d < wanted_depth:
            cause = " before the search answered" if job.decided else "; raise --budget or --width"
            warnings.warn(
                f"depth {wanted_depth} needs a closure of width {width_for(k, wanted_depth)}, so this run falls back "
                f"to depth {d}: only width {closing.width} was complete{cause}",
                stacklevel=2,
            )
            _set_parameters(job, n, k, d, bits, fixed)
        claims = Guarantee(variables=n, k=k, width=closing.width, closure_complete=closing.complete)
        stats = job.stats
        if stats.t >= n - stats["lambda"] * n:
            base = 2 ** (1 - stats["lambda"]) if fixed is None or not n else 2 ** (min(fixed, n) / n)
            claims.if_one_model = OneModel(
                depth=d, base=base, log2_guess_strings=stats.log2_space_size + min(stats.t, n)
            )
        job.follow(Proven(claims))
        if closure is not None:
            schedule.search_closure(closure)

    return job.solve(formula, search, proof=proof)


def _set_parameters(job: Job, n: int, k: int, depth: int, precision: int, guesses: int | None) -> None:
    w, share = independence(k, depth), derandomized_share(k, depth, precision)
    space = job.supervisor.call(lambda control: _core.SampleSpace(control, n, min(w, n), precision), n)
    t = math.ceil(n - share * n) if guesses is None else guesses
    job.stats.update({"w": w, "L": precision, "lambda": share, "t": t, "log2_space_size": space.log2_size})
