"""How an algorithm's cost grows with n."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import cast

from pyksat._algorithms.algorithm import Algorithm, Stepping
from pyksat._algorithms.own_try import OwnTry
from pyksat._algorithms.proven.combined.combined import Combined
from pyksat._algorithms.proven.proven import Calculable, Restarting
from pyksat._algorithms.specs import Chosen, Named, choose_tries
from pyksat._base.checks import refuse_given, whole
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable, refuse_same_file
from pyksat._base.paths import Path, name_of
from pyksat._base.supervisor import OnProgress
from pyksat._engine.executor import Cluster, Options
from pyksat._formula.formula import FormulaLike
from pyksat._lab.chance.exact import Exact
from pyksat._lab.chance.method import Method, checked_method
from pyksat._lab.csv_file import CsvFile, file_cell
from pyksat._lab.experiments.size_families import Family, Generated, Given, Made, MakeFormula, Sample, checked_sizes
from pyksat._lab.experiments.size_measures import (
    CalculatedChance,
    Finding,
    Measure,
    MedianRun,
    TriesForSuccess,
    WholeRuns,
)
from pyksat._lab.experiments.statistics import fit_growth
from pyksat._lab.formulas.recipe import FAMILIES, checked_recipe
from pyksat._lab.inputs import listed_formulas
from pyksat._lab.measured_runs import MOST_RUNS, MeasuredRuns, checked_limits, refuse_wide_clauses
from pyksat._lab.picture import Picture
from pyksat._lab.study import Study
from pyksat._lab.study_reports import Fit, Measurement, ScalingReport

COLUMNS = ("algorithm", "variables", "formula_seed", "tries", "successes", "rate", "low", "high", "log2_proven")
# The most tries of one measurement by default: those of a kernel, and the calls of a Python function.
MOST_TRIES, MOST_CALLS = 10_000_000, 100_000
# A walk's runs on one formula vary widely. Those of a complete search vary little, so it makes one.
WALK_RUNS = 21
DEFAULT_FORMULAS, MOST_FORMULAS = 8, 100_000
# The formulas of one size differ by more bits than this.
DEFAULT_TOLERANCE = 0.5


def scaling(
    algorithms: Chosen | Iterable[Chosen] = ("schoening", "ppz", "ppsz"),
    *,
    family: Path | Iterable[FormulaLike] | MakeFormula = "unique",
    variables: Iterable[int] | None = None,
    width: int = 3,
    ratio: float | None = None,
    hide: bool = False,
    weights: Sequence[float] | None = None,
    distinct: bool = False,
    poisson: bool = False,
    regular: bool = False,
    formulas: int | None = None,
    tries: int | None = None,
    exact: bool = False,
    guided: bool = False,
    tolerance: float | None = None,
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
    """Measures each algorithm on satisfiable formulas of several sizes, and fits the base c of a cost c^n.

    An algorithm's options stand in its name, as in "ppsz:width=4". As keywords they go to all that have them, but
    `width` to `regular` are those of `generate`. An algorithm may also be a function, as in `estimate`.

    `family` is a family of `generate`, or a function of n and a seed. Then `formulas` (default 8) are drawn for each
    size of `variables`. It may also be a folder, or a list of formulas or files.

    For a restarting algorithm the cost is the tries for a success, counted among at most `tries` (default 10 million,
    or 100,000 calls of a function). `exact`, `guided` and `tolerance` (default 0.5) are as in `estimate`, for those
    that they apply to. For any other algorithm the cost is the median of `runs` runs (default 21 for a walk, else 1),
    which `flips` or `limit` cuts off as in `runs`.

    `csv` gets each measurement as it arrives, and `plot` is a PNG, SVG or PDF file. At `timeout` the report covers
    what is done.
    """
    chosen = choose_tries("algorithms", algorithms, settings, Algorithm)
    method = checked_method(exact, guided, tolerance, DEFAULT_TOLERANCE)
    measures = _measures(chosen, method, tries, runs, flips, limit)
    each = DEFAULT_FORMULAS if formulas is None else whole("formulas", formulas, 1, MOST_FORMULAS)
    source: Family
    if isinstance(family, str) and family in FAMILIES:
        sizes = checked_sizes(
            _default_sizes(family, whole("width", width, 2), method) if variables is None else variables
        )
        ensemble = width, ratio, None, hide, weights, distinct, poisson, regular
        source = Generated([checked_recipe(family, n, *ensemble) for n in sizes], each)
        refuse_wide_clauses(chosen, width)
    else:
        switches = {"hide": hide, "distinct": distinct, "poisson": poisson, "regular": regular, "width": width != 3}
        asked = {option: True for option, is_on in switches.items() if is_on}
        refuse_given("is only for the families of generate", ratio=ratio, weights=weights, **asked)
        if callable(family):
            source = Made(
                family, checked_sizes(_default_sizes("", 3, method) if variables is None else variables), each
            )
        else:
            refuse_given("cannot be chosen for formulas that are given", variables=variables, formulas=formulas)
            source = _given(family, csv=csv, plot=plot)
    study = Study("scaling", Options(seed=seed, threads=threads, timeout=timeout, client=client, progress=progress))
    more_columns = dict.fromkeys(column for measure in measures.values() for column in measure.columns)
    columns = [*COLUMNS, *sorted(more_columns, key=list(Measurement.__annotations__).index)]
    columns += ["file"] * isinstance(source, Given)
    with Picture(plot, beside=csv) as picture, CsvFile(csv, columns) as table:
        experiment = _Experiment(study, measures, columns, table)

        def report() -> ScalingReport:
            found = ScalingReport(family=source.name, width=experiment.width or width, seed=study.seed)
            found.update(reason=study.reason, fits=list(map(experiment.fit, measures)), measurements=experiment.rows)
            if plot is not None:
                from pyksat._lab.growth_plot import draw

                lacking = None if experiment.rows else "nothing was measured"
                picture.write(found, functools.partial(draw, found), lacking)
            return found

        return study.conduct(lambda: experiment.plan(source), report)


def _given(family: Path | Iterable[FormulaLike], **outputs: Writable | None) -> Given:
    if isinstance(family, str | os.PathLike) and not os.path.isdir(family):
        raise OptionError("family", f"must be a folder, or one of {', '.join(FAMILIES)}, not {os.fspath(family)!r}")
    sources = listed_formulas("family", family)
    for option, output in outputs.items():
        for source in sources if output is not None else ():
            refuse_same_file(option, cast("Writable", output), source)
    return Given(name_of(family) or "given", sources)


def _measures(
    chosen: Sequence[Named[Algorithm]],
    method: Method | None,
    tries: int | None,
    runs: int | None,
    flips: int | None,
    limit: float | None,
) -> dict[str, Measure]:
    """By label, how each algorithm is measured."""
    if method is not None and not any(isinstance(named.algorithm, Calculable) for named in chosen):
        raise method.refusal(" or ".join(named.label for named in chosen))
    if not (others := [named for named in chosen if not isinstance(named.algorithm, Restarting | OwnTry)]):
        complaint = "is not for the restarting algorithms, whose tries are counted"
        refuse_given(complaint, runs=runs, flips=flips, limit=limit)
    limits, most_tries = checked_limits(others, flips, limit), None if tries is None else whole("tries", tries, 1)

    def measure(algorithm: Algorithm) -> Measure:
        if method is not None and isinstance(algorithm, Calculable):
            return CalculatedChance(algorithm, method)
        if isinstance(algorithm, Combined):
            return WholeRuns(algorithm, most_tries or MOST_TRIES)
        if isinstance(algorithm, Restarting | OwnTry):
            return TriesForSuccess(
                algorithm, most_tries or (MOST_CALLS if isinstance(algorithm, OwnTry) else MOST_TRIES)
            )
        usual = WALK_RUNS if isinstance(algorithm, Stepping) else 1
        return MedianRun(MeasuredRuns(algorithm, limits), usual if runs is None else whole("runs", runs, 1, MOST_RUNS))

    return {named.label: measure(named.algorithm) for named in chosen}


def _default_sizes(family: str, k: int, method: Method | None) -> Iterable[int]:
    """They suit the method. The tight families are far harder than the random ones, so counting ends sooner there."""
    if method is None:
        sizes = {"triples": range(k, max(27, 2 * k) + 1, k), "ring": range(k * k + 7, k * k + 32, 6)}
        return sizes.get(family, range(20, 61, 10))
    usual = range(6, 17, 2) if method.kind is Exact else range(30, 151, 30)
    least = k * (k - 1) if family == "ring" else k + 1
    return [n - n % k if family == "triples" else n for n in usual if n >= least]


class _Experiment:
    def __init__(self, study: Study, measures: Mapping[str, Measure], columns: Sequence[str], table: CsvFile) -> None:
        self._study, self._measures, self._columns, self._table = study, measures, columns, table
        self.rows: list[Measurement] = []
        # The longest clause so far.
        self.width = 0
        # By label and size.
        self._findings: dict[str, dict[int, list[Finding]]] = {label: {} for label in measures}

    def plan(self, family: Family) -> None:
        study, most_variables = self._study, family.prepare(self._study)
        for measure in self._measures.values():
            if isinstance(measure, CalculatedChance):
                measure.calculation.kind.refuse_size(measure.algorithm, most_variables)
        study.planned = family.planned * len(self._measures)
        self._table.begin()
        for sample in family.samples(study):
            study.planned, self.width = family.planned * len(self._measures), max(self.width, sample.formula.width)
            for label, measure in self._measures.items():
                study.measure_one(measure, sample, functools.partial(self._count, label, sample))

    def _count(self, label: str, sample: Sample, finding: Finding) -> None:
        n = sample.formula.variables
        row = Measurement(dict.fromkeys(self._columns), algorithm=label, variables=n, **finding.figures)
        row.update({"formula_seed": sample.seed} if sample.file is None else {"file": sample.file})
        self._table.add([(row if sample.file is None else {**row, "file": file_cell(sample.file)}).values()])
        self.rows.append(row)
        self._findings[label].setdefault(n, []).append(finding)
        self._study.made += 1

    def fit(self, label: str) -> Fit:
        by_size = self._findings[label]
        findings = [finding for own in by_size.values() for finding in own]
        return Fit(
            algorithm=label,
            **self._measures[label].about(),
            **fit_growth({n: [finding.cost for finding in own] for n, own in by_size.items()}, self._study.seed),
            proven_base=max((finding.proven_base or 0 for finding in findings), default=0) or None,
            measurements=len(findings),
            censored=sum(finding.cost.is_lower_bound or finding.cost.is_upper_bound for finding in findings),
        )
