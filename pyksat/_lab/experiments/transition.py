"""The share of random formulas that have a model, against the ratio."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar

from pyksat import _core
from pyksat._base.checks import between, one_of, refuse_given, whole, within
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable
from pyksat._base.result import Result, Status
from pyksat._engine.run import Job, Options
from pyksat._lab.csv_file import CsvFile
from pyksat._lab.experiments.methods import (
    COMBINED,
    DEFAULT_FLIPS,
    METHODS,
    Settings,
    checked_cutoff,
    choose_methods,
    command_name,
)
from pyksat._lab.experiments.run_lengths import Figure, median
from pyksat._lab.experiments.statistics import binomial_interval
from pyksat._lab.formulas.recipe import Recipe, checked_recipe
from pyksat._lab.picture import Picture
from pyksat._lab.study import Study
from pyksat._lab.study_reports import Point, TransitionReport
from pyksat._lab.trials import SOLVERS, Draws, Trial, Trials
from pyksat._theory.thresholds import threshold

if TYPE_CHECKING:
    from typing_extensions import Unpack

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
    noise: float | None = None,
    w1: float | None = None,
    w2: float | None = None,
    eta: float | None = None,
    cb: float | None = None,
    eps: float | None = None,
    csv: Writable | None = None,
    plot: Writable | None = None,
    **options: Unpack[Options],
) -> TransitionReport:
    """Draws `formulas` formulas for each size and ratio, and counts those of which `method` finds a model.

    The default ratios lie around the threshold, and the keywords from `width` to `poisson` are `generate`'s. `method`
    is "solve", "dpll", "lookahead" or "survey", with `limit` seconds for a formula. Or it is an algorithm of `runs`,
    with one run of `flips` steps and the keywords from `noise` to `eps`. A seed gives every method the same formulas.
    """
    name = one_of("method", command_name(method), [*SOLVERS, *METHODS])
    kernel = _trials(name, Settings(noise, w1, w2, eta, cb, eps), limit, flips)
    k, count = whole("width", width, 2, _core.MAX_VARIABLE), whole("formulas", formulas, 1, MOST_FORMULAS)
    if name in COMBINED and k > 3:
        raise OptionError("width", f"must be 3 for {name}")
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
    job = Job("transition", options, counters=["measurements", "planned"])
    with Picture(plot, beside=csv) as picture, CsvFile(csv, COLUMNS) as table:

        def report(result: Result) -> TransitionReport:
            points = [tally.point() for tally in tallies]
            table.add(point.values() for point in points if point.unreached)
            found = TransitionReport(family=family, width=k, method=name, unit=SOLVERS.get(name, "steps"))
            found.update(seed=job.seed, reason=result.reason, points=points)
            if plot is not None:
                from pyksat._lab.plot import draw_transition

                lacking = "no point was finished" if points[0].unreached else None
                picture.write(found, functools.partial(draw_transition, found), lacking)
            return found

        return job.report([], lambda nothing: _measure(job, nothing, kernel, tallies, table), report)


def _trials(name: str, settings: Settings, limit: float | None, flips: int | None) -> Trials:
    if methods := choose_methods([name], settings):
        refuse_given(f"is not for {name}, whose runs end at --flips", limit=limit)
        return Trials(methods[0], cutoff=checked_cutoff(DEFAULT_FLIPS if flips is None else flips))
    refuse_given(f"is not for {name}, which takes --limit", flips=flips)
    if name == "survey" and limit is None:
        raise OptionError("limit", "must be given for survey, which never ends without a model")
    return Trials(name, limit=None if limit is None else between("limit", limit, 0))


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
            values += [found / self.formulas, *binomial_interval(found, self.formulas), *cost]
        return Point(itertools.zip_longest(COLUMNS, values))


def _measure(job: Job, nothing: _core.Problem, kernel: Trials, tallies: Sequence[_Tally], table: CsvFile) -> None:
    def count(tally: _Tally, trials: list[Trial], _: float) -> None:
        tally.trials += trials
        job.stats.measurements += len(trials)
        if len(tally.trials) == tally.formulas:
            table.add([tally.point().values()])

    study, pool = Study(job), job.pool(nothing)
    job.stats.planned = sum(tally.formulas for tally in tallies)
    table.begin()
    for tally in tallies:
        first, n = 0, tally.recipe.variables
        while first < tally.formulas:
            numbers = range(first, first := first + study.task_size(pool, n, tally.formulas - first))
            draws = Draws(tally.recipe, f"{job.seed} {n} {tally.ratio!r}", numbers)
            study.plan(pool, n, kernel, draws, functools.partial(count, tally))
    study.finish()
