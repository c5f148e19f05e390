"""The share of random formulas that have a model, against the ratio."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import TypeVar

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm
from pyksat._algorithms.specs import choose_one
from pyksat._base.checks import one_of, whole, within
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable
from pyksat._base.result import Status
from pyksat._base.supervisor import OnProgress
from pyksat._engine.executor import Cluster, Options
from pyksat._lab.csv_file import CsvFile
from pyksat._lab.experiments.statistics import Figure, binomial_interval, median
from pyksat._lab.formulas.recipe import Recipe, checked_recipe
from pyksat._lab.measured_runs import MeasuredRuns, checked_limits, refuse_wide_clauses
from pyksat._lab.picture import Picture
from pyksat._lab.study import Study
from pyksat._lab.study_reports import Point, TransitionReport
from pyksat._lab.trials import Draws, Trial, Trials
from pyksat._theory.thresholds import threshold

T = TypeVar("T")
COLUMNS = tuple(Point.__annotations__)
# The default ratios, in twentieths of the threshold.
USUAL_RATIOS = range(14, 27)
MOST_FORMULAS, MOST_POINTS = 10**7, 10_000


def transition(
    *,
    variables: int | Iterable[int] = (20, 40, 80),
    ratios: float | Iterable[float] | None = None,
    formulas: int = 100,
    width: int = 3,
    family: str = "uniform",
    hide: bool = False,
    weights: Sequence[float] | None = None,
    distinct: bool = False,
    poisson: bool = False,
    method: str = "solve",
    limit: float | None = None,
    flips: int | None = None,
    csv: Writable | None = None,
    plot: Writable | None = None,
    seed: int | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    client: Cluster | None = None,
    progress: OnProgress | None = None,
    **settings: object,
) -> TransitionReport:
    """Draws `formulas` formulas for each size and ratio, and counts those of which `method` finds a model.

    The default ratios lie around the threshold, and the keywords from `width` to `poisson` are `generate`'s. `method`
    is any algorithm. It makes one run on each formula, with the options and the cutoffs `flips` and `limit` of `runs`.
    A seed gives every method the same formulas.
    """
    named = choose_one("method", method, settings, Algorithm)
    kernel = Trials(MeasuredRuns(named.algorithm, checked_limits([named], flips, limit)))
    k, count = whole("width", width, 2, _core.MAX_VARIABLE), whole("formulas", formulas, 1, MOST_FORMULAS)
    refuse_wide_clauses([named], k)
    one_of("family", family, ("uniform", "planted"))
    if ratios is None:
        ratios = [float(f"{threshold(min(k, 64)) * share / 20:.3g}") for share in USUAL_RATIOS]
    sizes = sorted({whole("variables", n, 1, _core.MAX_VARIABLE) for n in _several("variables", variables)})
    ratios = sorted({within("ratios", ratio, 0, _core.MAX_LITERALS) for ratio in _several("ratios", ratios)})
    if (points := len(sizes) * len(ratios)) > MOST_POINTS:
        raise OptionError("ratios", f"and the sizes give {points:,} points, above the limit of {MOST_POINTS:,}")

    def tally(n: int, ratio: float) -> _Tally:
        try:
            recipe = checked_recipe(family, n, k, ratio or None, None if ratio else 0, hide, weights, distinct, poisson)
        except OptionError as error:
            raise OptionError("ratios" if error.option == "ratio" else error.option, error.complaint) from None
        return _Tally(recipe, ratio, count)

    tallies = [tally(n, ratio) for n in sizes for ratio in ratios]
    study = Study("transition", Options(seed=seed, threads=threads, timeout=timeout, client=client, progress=progress))
    with Picture(plot, beside=csv) as picture, CsvFile(csv, COLUMNS) as table:

        def report() -> TransitionReport:
            points = [tally.point() for tally in tallies]
            table.add(point.values() for point in points if point.unreached)
            found = TransitionReport(family=family, width=k, method=named.label, unit=named.algorithm.unit)
            found.update(seed=study.seed, reason=study.reason, points=points)
            if plot is not None:
                from pyksat._lab.plot import draw_transition

                lacking = "no point was finished" if points[0].unreached else None
                picture.write(found, functools.partial(draw_transition, found), lacking)
            return found

        return study.conduct(lambda: _plan(study, kernel, tallies, table), report)


def _several(option: str, given: T | Iterable[T]) -> list[T]:
    values = list(itertools.islice(given, MOST_POINTS + 1)) if isinstance(given, Iterable) else [given]
    if not 0 < len(values) <= MOST_POINTS:
        raise OptionError(option, f"must have from 1 to {MOST_POINTS:,} values, and has {'more' if values else 'none'}")
    return values


class _Tally:
    """The trials of one point so far."""

    def __init__(self, recipe: Recipe, ratio: float, formulas: int) -> None:
        self.recipe, self.ratio, self.formulas = recipe, ratio, formulas
        self.trials: list[Trial] = []

    def point(self) -> Point:
        statuses = [trial.status for trial in self.trials]
        found, refuted = statuses.count(Status.SATISFIABLE), statuses.count(Status.UNSATISFIABLE)
        values: list[object] = [self.recipe.variables, self.ratio, self.formulas, found, refuted]
        values += [self.formulas - found - refuted, self.formulas - len(statuses)]
        if len(statuses) == self.formulas:
            cost = median([Figure(trial.cost, trial.status is Status.UNKNOWN) for trial in self.trials])
            values += [found / self.formulas, *binomial_interval(found, self.formulas)]
            values += [cost.value, cost.is_lower_bound]
        return Point(itertools.zip_longest(COLUMNS, values))


def _plan(study: Study, kernel: Trials, tallies: Sequence[_Tally], table: CsvFile) -> None:
    def count(tally: _Tally, trials: list[Trial]) -> None:
        tally.trials += trials
        study.made += len(trials)
        if len(tally.trials) == tally.formulas:
            table.add([tally.point().values()])

    study.planned = sum(tally.formulas for tally in tallies)
    table.begin()
    for tally in tallies:
        n = tally.recipe.variables
        draws = functools.partial(Draws, tally.recipe, f"{study.seed} {n} {tally.ratio!r}")
        study.tasks.plan_units(study.plain_pool, kernel, draws, tally.formulas, functools.partial(count, tally), kind=n)
