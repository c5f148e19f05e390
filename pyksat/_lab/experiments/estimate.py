"""The measured success probability of one try, beside the proven one."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from pyksat._algorithms.proven import randomized, schoening
from pyksat._algorithms.proven.combined import combined
from pyksat._base.checks import MAX_COUNT, one_of, refuse_given, whole
from pyksat._base.result import Result, Status
from pyksat._engine.batches import Goal, Restarting
from pyksat._engine.run import Job, Options
from pyksat._formula.formula import FormulaLike
from pyksat._lab.experiments.methods import command_name
from pyksat._lab.experiments.statistics import CONFIDENCE, binomial_interval
from pyksat._lab.reports import EstimateReport

if TYPE_CHECKING:
    from typing_extensions import Unpack

DEFAULT_TRIES = 1_000_000
RESTARTING: dict[str, Callable[..., Restarting]] = {
    "schoening": schoening.restarting_walk,
    "hssw": combined.restarting_hssw,
    "baumer-schuler": combined.restarting_baumer_schuler,
    "rolf": combined.restarting_rolf,
    "ppz": randomized.restarting_ppz,
    "ppsz": randomized.restarting_ppsz,
}


def estimate(
    algorithm: str,
    formula: FormulaLike,
    *,
    tries: int | None = None,
    steps: int | None = None,
    variant: str | None = None,
    width: int | None = None,
    budget: int | None = None,
    propagate: bool = True,
    **options: Unpack[Options],
) -> EstimateReport:
    """Runs a restarting algorithm without stopping at models, and counts the tries that succeed.

    It runs `tries` tries, or until `timeout`; with neither, a million. The keywords from `steps` to `propagate` go to
    the algorithms that have them. The report has `tries`, `successes`, `rate`, its exact 95% `interval`, the `proven`
    lower bound for a satisfiable formula, and their `ratio`.
    """
    make = RESTARTING[algorithm_name("algorithm", algorithm)]
    own = {
        "steps": steps,
        "variant": variant,
        "width": width,
        "budget": budget,
        "propagate": None if propagate else False,
    }
    taken = inspect.signature(make).parameters
    refuse_given(f"is not an option of {algorithm}", **{name: own[name] for name in own if name not in taken})
    restarting = make(**{name: value for name, value in own.items() if value is not None})
    default = DEFAULT_TRIES if options.get("timeout") is None else MAX_COUNT
    limit = default if tries is None else whole("tries", tries, 1)
    job = Job(restarting.name, options, counters=[*restarting.counters, "successes"])
    goal = Goal(limit, None, counting=True)
    return job.report(formula, lambda problem: restarting.search(job, problem, goal), _report)


def algorithm_name(option: str, name: str) -> str:
    return one_of(option, command_name(name), RESTARTING)


def _report(result: Result) -> EstimateReport:
    tries, successes = result.stats.tries, result.stats.successes
    rate = successes / tries if tries else None
    log2_proven = result.guarantee.log2_success_per_try if result.guarantee else None
    return EstimateReport(
        algorithm=result.algorithm,
        seed=result.seed,
        tries=tries,
        successes=successes,
        rate=rate,
        interval=list(binomial_interval(successes, tries)),
        confidence=CONFIDENCE,
        proven=None if log2_proven is None else math.pow(2, log2_proven),
        ratio=rate * 2**-log2_proven if rate is not None and log2_proven is not None and log2_proven > -1000 else None,
        reason="refuted" if result.status is Status.UNSATISFIABLE else result.reason,
        stats=result.stats,
        guarantee=result.guarantee,
        **result._about_the_input(),
    )
