"""The chance that one try succeeds, beside the proven one."""

from __future__ import annotations

import functools
import math

from pyksat._algorithms.algorithm import Algorithm
from pyksat._algorithms.own_try import OwnTry
from pyksat._algorithms.proven.proven import Calculable, Restarting
from pyksat._algorithms.specs import Chosen, Named, choose_tries, only
from pyksat._base.checks import MAX_COUNT, refuse_given, whole
from pyksat._base.figures import AboutInput, Guarantee, Stats
from pyksat._base.result import Result, Status
from pyksat._base.supervisor import OnProgress
from pyksat._engine.executor import Cluster, Options
from pyksat._engine.run import Goal, Run
from pyksat._formula.formula import FormulaLike
from pyksat._formula.solutions import Solution
from pyksat._lab.chance.calculation import Chance, log2
from pyksat._lab.chance.method import COUNTED, Method, checked_method
from pyksat._lab.experiments.statistics import CONFIDENCE, binomial_interval

# The tries that it counts by default: those of a kernel, and the calls of a Python function.
DEFAULT_TRIES, DEFAULT_CALLS = 1_000_000, 10_000
DEFAULT_TOLERANCE = 0.2


class EstimateReport(AboutInput):
    """The chance of one try, beside the proven one. A logarithm is None where the chance is 0 or not known."""

    __module__ = "pyksat"
    algorithm: str
    """Its label: the name, with any options that were given in it."""
    method: str
    """"counted", "exact" or "guided"."""
    seed: int
    """The seed of the run."""
    tries: int
    """If they were counted: the completed tries."""
    successes: int
    """Those that found a model."""
    rate: float | None
    """The chance of a try, or None if nothing is known of it."""
    interval: list[float]
    """The two ends of its confidence interval."""
    log2_rate: float | None
    """log2 of the rate."""
    log2_interval: list[float | None]
    """log2 of the interval's ends."""
    is_lower_bound: bool
    """Whether the rate is only the lower end of an interval that reaches up to 1."""
    confidence: float
    """The level of that interval."""
    models: int
    """The models that a calculation has summed over."""
    all_models: bool
    """For a guided estimate: whether the formula is known to have no others."""
    settled: bool
    """For a guided estimate: whether doubling its effort has stopped changing it."""
    proven: float | None
    """The theorem's lower bound on the rate, if the formula is satisfiable."""
    ratio: float | None
    """`rate / proven`."""
    reason: str | None
    """Why the run ended: "refuted", or as in a `Result`. It is None for a calculation that was finished."""
    stats: Stats
    """The solver's counters."""
    guarantee: Guarantee | None
    """The solver's guarantee."""


def estimate(
    algorithm: Chosen,
    formula: FormulaLike,
    *,
    tries: int | None = None,
    exact: bool = False,
    guided: bool = False,
    model: Solution | None = None,
    tolerance: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    client: Cluster | None = None,
    relaxed: bool = False,
    progress: OnProgress | None = None,
    **settings: object,
) -> EstimateReport:
    """The chance that one try of a restarting algorithm finds a model, with a 95% interval, beside the proven chance.

    The algorithm's own options are keywords, or stand in its name, as in "ppsz:width=4". It may also be a function of
    a formula and a `random.Random` that returns a model or None, such as those of `pyksat.textbook`.

    By default it counts the successes among `tries` tries, or until `timeout`. With neither it makes a million, or
    10,000 calls of a function. For "schoening", "ppz" and "ppsz", `exact` computes the chance on a small formula, and
    `guided` estimates even a tiny one to within `tolerance` bits (default 0.2). That sums over the models of `model`,
    or else over the planted one and those that `solve` finds. Unless they are all, the report `is_lower_bound`.
    """
    named = only("algorithm", choose_tries("algorithm", algorithm, settings, Restarting))
    options = Options(seed=seed, threads=threads, timeout=timeout, client=client, progress=progress, relaxed=relaxed)
    if (method := checked_method(exact, guided, tolerance, DEFAULT_TOLERANCE, model)) is not None:
        refuse_given(f"is for counting successes, and not for --{method.kind.name}", tries=tries)
        if not isinstance(named.algorithm, Calculable):
            raise method.refusal(named.label)
        return calculate(Named(named.label, named.algorithm), formula, method, options)
    if tries is None and timeout is None:
        tries = DEFAULT_CALLS if isinstance(named.algorithm, OwnTry) else DEFAULT_TRIES
    return count_successes(named, formula, MAX_COUNT if tries is None else whole("tries", tries, 1), options)


def count_successes(named: Named[Algorithm], formula: FormulaLike, tries: int, options: Options) -> EstimateReport:
    def report(result: Result) -> EstimateReport:
        tries, successes = result.stats.tries, result.stats.successes
        rate, interval = successes / tries if tries else None, list(binomial_interval(successes, tries))
        found = _report(result, COUNTED, Chance(log2(interval[0]), log2(rate or 0), log2(interval[1])))
        return EstimateReport(found, tries=tries, successes=successes, rate=rate, interval=interval)

    run = named.algorithm.new_run(options, named.label)
    run.goal, run.stats.successes = Goal(tries, counting=True), 0
    return run.report(formula, functools.partial(named.algorithm.begin, run), report)


def calculate(named: Named[Calculable], formula: FormulaLike, method: Method, options: Options) -> EstimateReport:
    def report(result: Result) -> EstimateReport:
        chance = Chance.exactly(-math.inf) if result.status is Status.UNSATISFIABLE else calculation.chance
        stats = Stats((key, value) for key, value in result.stats.items() if key in ("seconds", "resolvents"))
        return EstimateReport(_report(result, calculation.name, chance), **calculation.details, stats=stats)

    run = Run(named.label, options)
    run.goal = Goal(counting=True)
    calculation = method.start(run, named.algorithm, formula)
    return run.report(formula, calculation.search, report)


def _report(result: Result, method: str, chance: Chance) -> EstimateReport:
    def finite(logarithm: float) -> float | None:
        return logarithm if logarithm > -math.inf else None

    log2_proven = result.guarantee.log2_success_per_try if result.guarantee else None
    log2_ratio = math.inf if log2_proven is None else chance.value - log2_proven
    return EstimateReport(
        algorithm=result.algorithm,
        method=method,
        seed=result.seed,
        rate=None if chance.is_lower_bound and chance.value == -math.inf else 2**chance.value,
        # Far enough below the floats, the upper end would be rounded to 0.
        interval=[2**chance.low, 2 ** (max(chance.high, -1074) if finite(chance.high) else chance.high)],
        log2_rate=finite(chance.value),
        log2_interval=[finite(chance.low), finite(chance.high)],
        is_lower_bound=chance.is_lower_bound,
        confidence=CONFIDENCE,
        proven=None if log2_proven is None else math.pow(2, log2_proven),
        ratio=2**log2_ratio if log2_ratio < 1000 else None,
        reason="refuted" if result.status is Status.UNSATISFIABLE else result.reason,
        stats=result.stats,
        guarantee=result.guarantee,
        **result._about_the_input(),
    )
