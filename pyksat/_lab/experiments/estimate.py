"""The measured success probability of one try, beside the proven one."""

from __future__ import annotations

import functools
import math

from pyksat._algorithms.proven.proven import Restarting
from pyksat._algorithms.specs import Named, choose_one
from pyksat._base.checks import MAX_COUNT, whole
from pyksat._base.figures import AboutInput, Guarantee, Stats
from pyksat._base.result import Result, Status
from pyksat._base.supervisor import OnProgress
from pyksat._engine.executor import Cluster, Options
from pyksat._engine.run import Goal
from pyksat._formula.formula import FormulaLike
from pyksat._lab.experiments.statistics import CONFIDENCE, binomial_interval

DEFAULT_TRIES = 1_000_000


class EstimateReport(AboutInput):
    """The measured chance of one try, beside the proven one."""

    __module__ = "pyksat"
    algorithm: str
    """Its label: the name, with any options that were given in it."""
    seed: int
    """The seed of the run."""
    tries: int
    """Completed tries."""
    successes: int
    """Tries that found a model."""
    rate: float | None
    """Their share, or None without a try."""
    interval: list[float]
    """The two ends of the rate's exact confidence interval."""
    confidence: float
    """The level of that interval."""
    proven: float | None
    """The theorem's lower bound on the rate, if the formula is satisfiable."""
    ratio: float | None
    """`rate / proven`."""
    reason: str | None
    """Why the run ended: "refuted", or as in a `Result`."""
    stats: Stats
    """The solver's counters."""
    guarantee: Guarantee | None
    """The solver's guarantee."""


def estimate(
    algorithm: str,
    formula: FormulaLike,
    *,
    tries: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    client: Cluster | None = None,
    relaxed: bool = False,
    progress: OnProgress | None = None,
    **settings: object,
) -> EstimateReport:
    """Runs a restarting algorithm without stopping at models, and counts the tries that succeed.

    It runs `tries` tries, or until `timeout`; with neither, a million. The algorithm's own options are keywords, or
    stand in its name, as in "ppsz:width=4". The report has `tries`, `successes`, `rate`, its exact 95% `interval`, the
    `proven` lower bound for a satisfiable formula, and their `ratio`.
    """
    named = choose_one("algorithm", algorithm, settings, Restarting)
    usual = DEFAULT_TRIES if timeout is None else MAX_COUNT
    options = Options(seed=seed, threads=threads, timeout=timeout, client=client, progress=progress, relaxed=relaxed)
    return count_successes(named, formula, usual if tries is None else whole("tries", tries, 1), options)


def count_successes(named: Named[Restarting], formula: FormulaLike, tries: int, options: Options) -> EstimateReport:
    algorithm = named.algorithm
    run = algorithm.new_run(options, named.label)
    run.goal, run.stats.successes = Goal(tries, counting=True), 0
    return run.report(formula, functools.partial(algorithm.begin, run), _report)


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
