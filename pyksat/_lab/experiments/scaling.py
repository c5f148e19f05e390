"""How an algorithm's cost grows with n."""

from __future__ import annotations

import functools
import itertools
import random
from collections.abc import Iterable, Mapping, Sequence

from pyksat._algorithms.algorithm import Algorithm, Stepping
from pyksat._algorithms.proven.proven import Restarting
from pyksat._algorithms.specs import Named, choose
from pyksat._base.checks import refuse_given, whole
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable
from pyksat._base.supervisor import OnProgress
from pyksat._engine.executor import Cluster, Options
from pyksat._lab.csv_file import CsvFile
from pyksat._lab.experiments.size_measures import Finding, MedianRun, Sample, TriesForSuccess
from pyksat._lab.experiments.statistics import Figure, fit_growth
from pyksat._lab.formulas.recipe import Recipe, checked_recipe
from pyksat._lab.measured_runs import MOST_RUNS, MeasuredRuns, checked_limits, refuse_wide_clauses
from pyksat._lab.picture import Picture
from pyksat._lab.study import Study
from pyksat._lab.study_reports import Fit, Measurement, ScalingReport
from pyksat._solve.solve import solve

COLUMNS = ("algorithm", "variables", "formula_seed", "tries", "successes", "rate", "low", "high", "log2_proven")
# A study that measures runs has these too.
RUN_COLUMNS = ("median", "median_is_lower_bound")
DEFAULT_SIZES = range(20, 61, 10)
# A walk's runs on one formula vary widely. Those of a complete search vary little, so it makes one.
WALK_RUNS = 21
# How many unsatisfiable uniform formulas in a row show that the ratio is too high.
MAX_DRAWS = 200
MOST_SIZES, MOST_FORMULAS = 1000, 100_000
Measure = TriesForSuccess | MedianRun


def scaling(
    algorithms: Iterable[str] = ("schoening", "ppz", "ppsz"),
    *,
    family: str = "unique",
    variables: Iterable[int] = DEFAULT_SIZES,
    width: int = 3,
    ratio: float | None = None,
    hide: bool = False,
    weights: Sequence[float] | None = None,
    distinct: bool = False,
    poisson: bool = False,
    formulas: int = 8,
    tries: int = 10_000_000,
    runs: int | None = None,
    flips: int | None = None,
    limit: float | None = None,
    csv: Writable | None = None,
    plot: Writable | None = None,
    seed: int | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    client: Cluster | None = None,
    progress: OnProgress | None = None,
    **settings: object,
) -> ScalingReport:
    """Measures each algorithm on `formulas` satisfiable formulas of each size, and fits the base c of a cost c^n.

    An algorithm's options stand in its name, as in "ppsz:width=4". As keywords they go to all that have them, but
    `width` to `poisson` are those of `generate`. The families "ring" and "triples" have smaller default sizes.

    For a restarting algorithm the cost is the tries for a success, counted among at most `tries`. For any other it is
    the median of `runs` runs (default 21 for a walk, else 1), which `flips` or `limit` cuts off as in `runs`. `csv`
    gets each measurement as it arrives, and `plot` is a PNG, SVG or PDF file. At `timeout` the report covers what is
    done.
    """
    chosen = choose("algorithms", algorithms, settings, Algorithm)
    measures = _measures(chosen, whole("tries", tries, 1), runs, flips, limit)
    if variables is DEFAULT_SIZES:
        variables = _default_sizes(family, whole("width", width, 2))
    if not isinstance(variables, Iterable):
        raise OptionError("variables", f"must be several sizes, not {variables!r}")
    if len(variables := list(itertools.islice(variables, MOST_SIZES + 1))) > MOST_SIZES:
        raise OptionError("variables", f"must have at most {MOST_SIZES:,} sizes")
    given = (checked_recipe(family, n, width, ratio, None, hide, weights, distinct, poisson) for n in variables)
    if len(recipes := sorted(set(given), key=lambda recipe: recipe.variables)) < 2:
        raise OptionError("variables", "must have at least two sizes")
    refuse_wide_clauses(chosen, width)
    each = whole("formulas", formulas, 1, MOST_FORMULAS)
    study = Study("scaling", Options(seed=seed, threads=threads, timeout=timeout, client=client, progress=progress))
    columns = COLUMNS + RUN_COLUMNS * any(isinstance(measure, MedianRun) for measure in measures.values())
    with Picture(plot, beside=csv) as picture, CsvFile(csv, columns) as table:
        experiment = _Experiment(study, measures, columns, table)

        def report() -> ScalingReport:
            found = ScalingReport(family=family, width=width, seed=study.seed, reason=study.reason)
            found.update(fits=list(map(experiment.fit, measures)), measurements=experiment.rows)
            if plot is not None:
                from pyksat._lab.plot import draw

                picture.write(
                    found, functools.partial(draw, found), None if experiment.rows else "nothing was measured"
                )
            return found

        return study.conduct(lambda: experiment.plan(recipes, each), report)


def _measures(
    chosen: Sequence[Named[Algorithm]], tries: int, runs: int | None, flips: int | None, limit: float | None
) -> dict[str, Measure]:
    """By label, how each algorithm is measured."""
    if not (others := [named for named in chosen if not isinstance(named.algorithm, Restarting)]):
        refuse_given(
            "is not for the restarting algorithms, whose tries are counted", runs=runs, flips=flips, limit=limit
        )
    limits = checked_limits(others, flips, limit)

    def measure(algorithm: Algorithm) -> Measure:
        if isinstance(algorithm, Restarting):
            return TriesForSuccess(algorithm, tries)
        usual = WALK_RUNS if isinstance(algorithm, Stepping) else 1
        return MedianRun(MeasuredRuns(algorithm, limits), usual if runs is None else whole("runs", runs, 1, MOST_RUNS))

    return {named.label: measure(named.algorithm) for named in chosen}


def _default_sizes(family: str, k: int) -> range:
    """The tight families are far harder than the random ones, so their sizes are smaller."""
    if family == "triples":
        return range(k, max(27, 2 * k) + 1, k)
    return range(k * k + 7, k * k + 32, 6) if family == "ring" else DEFAULT_SIZES


class _Experiment:
    def __init__(self, study: Study, measures: Mapping[str, Measure], columns: Sequence[str], table: CsvFile) -> None:
        self._study, self._measures, self._columns, self._table = study, measures, columns, table
        self.rows: list[Measurement] = []
        # By label and size.
        self._findings: dict[str, dict[int, list[Finding]]] = {label: {} for label in measures}

    def plan(self, recipes: Sequence[Recipe], each: int) -> None:
        study = self._study
        study.planned = len(recipes) * each * len(self._measures)
        self._table.begin()
        for number, recipe in enumerate(recipe for recipe in recipes for _ in range(each)):
            sample = self._satisfiable(recipe, random.Random(f"{study.seed} {number}"))
            for label, measure in self._measures.items():
                study.measure_one(measure, sample, functools.partial(self._count, label, sample))

    def _satisfiable(self, recipe: Recipe, seeds: random.Random) -> Sample:
        study = self._study
        options = study.inner_options() | Options(client=None, progress=lambda _: study.keep_up())
        for _ in range(MAX_DRAWS):
            seed = seeds.getrandbits(32)
            formula = recipe.draw(seed, study)
            is_satisfiable = recipe.has_a_model or solve(formula, **options)
            study.keep_up()
            if is_satisfiable:
                return Sample(formula, seed)
        raise OptionError("ratio", f"is too high: {MAX_DRAWS} uniform formulas in a row were unsatisfiable")

    def _count(self, label: str, sample: Sample, finding: Finding) -> None:
        n = sample.formula.variables
        row = Measurement(dict.fromkeys(self._columns), algorithm=label, variables=n, formula_seed=sample.seed)
        row.update(finding.figures)
        self._table.add([row.values()])
        self.rows.append(row)
        self._findings[label].setdefault(n, []).append(finding)
        self._study.made += 1

    def fit(self, label: str) -> Fit:
        by_size = self._findings[label]
        findings = [finding for own in by_size.values() for finding in own]
        costs: dict[int, list[Figure]] = {n: [finding.cost for finding in own] for n, own in by_size.items()}
        return Fit(
            algorithm=label,
            unit=self._measures[label].unit,
            **fit_growth(costs, self._study.seed),
            proven_base=max((finding.proven_base or 0 for finding in findings), default=0) or None,
            measurements=len(findings),
            censored=sum(finding.cost.is_lower_bound for finding in findings),
        )
