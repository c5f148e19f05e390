"""How long the runs of an algorithm take to find a model."""

from __future__ import annotations

import functools
import itertools
import os
import random
import warnings
from collections.abc import Iterable, Iterator, Sequence
from numbers import Real
from typing import TYPE_CHECKING, cast

import numpy as np

from pyksat import _core
from pyksat._base import sources
from pyksat._base.checks import whole
from pyksat._base.errors import FormulaError, OptionError
from pyksat._base.files import Writable, refuse_same_file
from pyksat._base.paths import name_of
from pyksat._base.result import Result
from pyksat._engine.pool import Pool
from pyksat._engine.run import Job, Options
from pyksat._formula import values
from pyksat._formula.formula import Formula, FormulaLike, load
from pyksat._lab.csv_file import CsvFile, file_cell
from pyksat._lab.experiments import run_lengths
from pyksat._lab.experiments.methods import (
    DEFAULT_FLIPS,
    METHODS,
    Method,
    Settings,
    SetUp,
    algorithm_names,
    checked_cutoff,
    choose_methods,
)
from pyksat._lab.experiments.restart_runs import Lengths
from pyksat._lab.experiments.run_lengths import Figure, RunLengths
from pyksat._lab.picture import Picture
from pyksat._lab.study import Study
from pyksat._lab.study_reports import FileError, FileRuns, Medians, RunsReport

if TYPE_CHECKING:
    from typing_extensions import Unpack

COLUMNS = ("algorithm", "file", "run", "solved", "length")
MOST_RUNS = 10**8


def runs(
    algorithm: str | Iterable[str],
    formulas: FormulaLike | Iterable[FormulaLike],
    *,
    runs: int = 100,
    flips: int = DEFAULT_FLIPS,
    noise: float | None = None,
    w1: float | None = None,
    w2: float | None = None,
    eta: float | None = None,
    cb: float | None = None,
    eps: float | None = None,
    resample: bool | None = None,
    weights: bool | None = None,
    steps: int | None = None,
    variant: str | None = None,
    width: int | None = None,
    budget: int | None = None,
    propagate: bool | None = None,
    csv: Writable | None = None,
    plot: Writable | None = None,
    **options: Unpack[Options],
) -> RunsReport:
    """Runs one algorithm or several `runs` times on each formula, each time until a model or for `flips` steps.

    The keywords from `noise` to `propagate` go to the algorithms that have them. The report has each file's success
    rate, percentiles, `its99` and `tts99`, its raw `lengths`, and the medians over the files. `csv` gets a row for each
    run, and `plot` the distribution. One bad input among several is left out with a warning, and listed in `errors`.
    """
    settings = Settings(noise, w1, w2, eta, cb, eps, resample, weights, steps, variant, width, budget, propagate)
    methods = choose_methods(algorithm_names("algorithm", algorithm, METHODS), settings)
    inputs = _inputs(formulas)
    for option, output in {"csv": csv, "plot": plot}.items():
        for source in inputs if output is not None else ():
            refuse_same_file(option, cast("Writable", output), source)
    with Picture(plot, beside=csv) as picture, CsvFile(csv, COLUMNS) as table:
        study = _Runs(methods, whole("runs", runs, 1, MOST_RUNS), checked_cutoff(flips), table, options)

        def report(result: Result) -> RunsReport:
            found = study.report(result.reason)
            if plot is not None:
                from pyksat._lab.plot import draw_runs

                is_empty = not any(medians.measured_files for medians in found.algorithms)
                picture.write(found, functools.partial(draw_runs, found), "no file was finished" if is_empty else None)
            return found

        return study.job.report([], lambda _: study.run(inputs), report)


def median_length(
    method: Method, formula: Formula, runs: int, cutoff: int, options: Options
) -> tuple[int, Figure] | None:
    """The successes and the median of some runs, unless they were not finished."""
    study = _Runs([method], runs, cutoff, CsvFile(None, ()), options)
    study.job.solve([], lambda _: study.run([formula]))
    lengths = study.series[0].complete() if study.series else None
    return None if lengths is None else (len(lengths.successes), lengths.percentile(50))


def _inputs(formulas: FormulaLike | Iterable[FormulaLike]) -> list[FormulaLike]:
    """Each formula or file, with a folder's formulas in its place."""
    return [
        source
        for item in _items(formulas)
        for source in (
            sources.formula_files(item) if isinstance(item, str | os.PathLike) and os.path.isdir(item) else [item]
        )
    ]


def _items(formulas: FormulaLike | Iterable[FormulaLike]) -> list[FormulaLike]:
    """One formula is told from several by its depth: it holds numbers, or its items do."""
    if isinstance(formulas, Formula) or values.is_foreign(formulas) or sources.is_readable(formulas):
        return [cast("FormulaLike", formulas)]
    items: list[object] = list(formulas) if isinstance(formulas, Iterable) else []
    if not items:
        raise OptionError("formulas", "must be one formula or file, or several")
    items = [list(item) if isinstance(item, Iterator) and not sources.is_readable(item) else item for item in items]
    clauses = (item for item in items if isinstance(item, list | tuple | set | frozenset | range | np.ndarray))
    first = items[0] if isinstance(items[0], Real) else next((part for item in clauses for part in item), None)
    is_one = isinstance(first, Real) and not _is_flat_formula(items[0])
    return cast("list[FormulaLike]", [items] if is_one else items)


def _is_flat_formula(item: object) -> bool:
    """Whether it has a literal after a 0, and so holds several clauses."""
    return isinstance(item, list | tuple | np.ndarray) and any(a == 0 != b for a, b in itertools.pairwise(item))


class _Series:
    """The runs of one algorithm on one formula."""

    def __init__(self, algorithm: str, file: str, wanted: int, cutoff: int) -> None:
        self.algorithm, self.file, self._wanted, self._cutoff = algorithm, file, wanted, cutoff
        self.runs, self.seconds = 0, 0.0
        # A run that was cut off has the length -1 here.
        self._parts = [np.zeros(0, np.int64)]

    def add(self, lengths: Lengths, seconds: float) -> None:
        self._parts.append(np.array([-1 if length is None else length for length in lengths], np.int64))
        self.runs, self.seconds = self.runs + len(lengths), self.seconds + seconds

    @functools.cached_property
    def raw(self) -> FileRuns:
        """Its row without the figures. No run may be added afterwards."""
        marked = np.concatenate(self._parts)
        lengths = np.where(marked < 0, self._cutoff, marked)
        counts = {"runs": self.runs, "successes": int((marked >= 0).sum()), "steps": int(lengths.sum(dtype=float))}
        return FileRuns(**counts, seconds=self.seconds, lengths=lengths, solved=marked >= 0)

    def complete(self) -> RunLengths | None:
        """The runs that a time limit lets end are the shorter ones, so only all of them give figures."""
        return RunLengths(self.raw.lengths, self.raw.solved, self._cutoff) if self.runs == self._wanted else None

    def seconds_a_step(self) -> float | None:
        return self.seconds / max(self.raw.steps, 1) if self.seconds else None


class _Runs:
    def __init__(self, methods: Sequence[Method], runs: int, cutoff: int, table: CsvFile, options: Options) -> None:
        self.job = Job("runs", options, counters=["measurements", "planned"])
        self.series: list[_Series] = []
        self._methods, self._runs, self._cutoff, self._table = methods, runs, cutoff, table
        self._relaxed = options.get("relaxed", False)
        self._study = Study(self.job)
        self._errors: list[FileError] = []

    def run(self, inputs: Sequence[FormulaLike]) -> None:
        stats, each = self.job.stats, self._runs * len(self._methods)
        stats.planned = each * len(inputs)
        for number, source in enumerate(inputs, 1):
            name = name_of(source) or f"formula {number}"
            try:
                set_ups = self._set_up(source)
            except (FormulaError, OSError) as error:
                if len(inputs) == 1:
                    raise
                self._leave_out(name, error)
                stats.planned -= each
                continue
            self._table.begin()
            for method, set_up in zip(self._methods, set_ups, strict=True):
                self.series.append(_Series(method.name, name, self._runs, self._cutoff))
                seed = random.Random(f"{self.job.seed} {number} {method.name}").getrandbits(64)
                self._plan(self.series[-1], set_up, seed)
        self._study.finish()
        if not self.series:
            raise FormulaError(f"none of the {len(inputs)} inputs can be used; {self._errors[0].error}")

    def _set_up(self, source: FormulaLike) -> list[SetUp | None]:
        supervisor = self.job.supervisor
        cnf = load(supervisor, source, self._relaxed)._cnf
        return supervisor.call(lambda control: [method.set_up(control, cnf) for method in self._methods], cnf.literals)

    def _leave_out(self, name: str, error: Exception) -> None:
        text = (error.strerror if isinstance(error, OSError) else None) or str(error)
        self._errors.append(FileError(file=name, error=text if text.startswith(name) else f"{name}: {text}"))
        warnings.warn(f"{self._errors[-1].error}; this input is left out", stacklevel=2)

    def _plan(self, series: _Series, set_up: SetUp | None, seed: int) -> None:
        if set_up is None:
            self._study.finish()
            return self._count(series, None, [None] * self._runs, 0.0)
        pool, first = self.job.pool(set_up.problem), 0
        while first < self._runs:
            end = first + self._study.task_size(pool, series.algorithm, self._runs - first)
            span = _core.RunSpan(seed=seed, first=first, end=end, cutoff=self._cutoff)
            self._study.plan(pool, series.algorithm, set_up.kernel, span, functools.partial(self._count, series, pool))
            first = end

    def _count(self, series: _Series, pool: Pool | None, lengths: Lengths, seconds: float) -> None:
        name = file_cell(series.file)
        self._table.add(
            (series.algorithm, name, run, int(length is not None), self._cutoff if length is None else length)
            for run, length in enumerate(lengths, series.runs + 1)
        )
        series.add(lengths, seconds)
        self.job.stats.measurements += len(lengths)
        if series.runs == self._runs and pool is not None:
            pool.close()

    def report(self, reason: str | None) -> RunsReport:
        rows: dict[_Series, FileRuns] = {}
        algorithms = [self._summarize(method.name, rows) for method in self._methods]
        report = RunsReport(algorithms[0], seed=self.job.seed, runs=self._runs, flips=self._cutoff, reason=reason)
        report.algorithms, report.errors = algorithms, self._errors
        report.files = [rows[series] for series in self.series]
        return report

    def _summarize(self, algorithm: str, rows: dict[_Series, FileRuns]) -> Medians:
        """It enters the row of each of the algorithm's series too."""
        own = {series: series.complete() for series in self.series if series.algorithm == algorithm}
        complete = [lengths for lengths in own.values() if lengths is not None]
        best, by_key = run_lengths.best_cutoff(complete) if complete else None, dict[str, list[Figure]]()
        for series, lengths in own.items():
            figures = {} if lengths is None else lengths.figures(best or self._cutoff, series.seconds_a_step())
            intervals = {} if lengths is None else {"success_rate": lengths.rate_interval()}
            rows[series] = FileRuns(algorithm=algorithm, file=series.file, **run_lengths.as_keys(figures))
            rows[series].update(series.raw, intervals=intervals)
            for key in run_lengths.KEYS if lengths is not None else ():
                # A refuted formula takes no time, but never gives a model.
                by_key.setdefault(key, []).append(figures.get(key, Figure(0, True)))
        return Medians(
            algorithm=algorithm,
            **run_lengths.as_keys({key: run_lengths.median(figures) for key, figures in by_key.items()}),
            intervals={key: run_lengths.median_interval(figures, self.job.seed) for key, figures in by_key.items()},
            measured_files=len(complete),
            best_cutoff=best,
        )
