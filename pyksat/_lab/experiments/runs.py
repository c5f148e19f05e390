"""How long the runs of an algorithm take to find a model."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import random
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import numpy as np

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm, Stepping
from pyksat._algorithms.drawing import Drawing, Values
from pyksat._algorithms.specs import Named, choose
from pyksat._base.checks import whole
from pyksat._base.errors import FormulaError, OptionError
from pyksat._base.files import Writable, refuse_same_file
from pyksat._base.paths import name_of
from pyksat._base.result import Status
from pyksat._base.supervisor import OnProgress
from pyksat._engine.executor import Cluster, Options
from pyksat._engine.pool import Pool
from pyksat._formula.formula import FormulaLike, load
from pyksat._formula.per_variable import PerVariable
from pyksat._lab.csv_file import CsvFile, file_cell
from pyksat._lab.experiments import run_lengths
from pyksat._lab.experiments.run_lengths import RunLengths
from pyksat._lab.experiments.starts import starts_for
from pyksat._lab.experiments.statistics import Figure, median, median_interval
from pyksat._lab.inputs import listed_formulas
from pyksat._lab.measured_runs import MOST_RUNS, Endings, Limits, MeasuredRuns, Numbers, checked_limits
from pyksat._lab.picture import Picture
from pyksat._lab.study import Study
from pyksat._lab.study_reports import FileError, FileRuns, Medians, RunsReport

COLUMNS = ("algorithm", "file", "run", "solved", "length")


def runs(
    algorithm: str | Iterable[str],
    formulas: FormulaLike | Iterable[FormulaLike],
    *,
    runs: int = 100,
    flips: int | None = None,
    limit: float | None = None,
    start: Values | Iterable[Values] | None = None,
    csv: Writable | None = None,
    plot: Writable | None = None,
    seed: int | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    client: Cluster | None = None,
    relaxed: bool = False,
    progress: OnProgress | None = None,
    **settings: object,
) -> RunsReport:
    """Runs one algorithm or several `runs` times on each formula, each time until an answer or a cutoff.

    A walk or a restarting algorithm is cut off after `flips` steps (default 10 million), and any other after `limit`
    seconds. An algorithm's options stand in its name, as in "walksat:noise=0.3". As keywords they go to all that have
    them. The report has each file's success rate, percentiles, `its99` and `tts99`, its raw `lengths`, and the medians
    over the files. `csv` gets a row for each run, and `plot` the distribution. One bad input among several is left out
    with a warning, and listed in `errors`. `start` is one start for all the formulas, or a list, a table or a folder
    with one for each.
    """
    inputs = listed_formulas("formulas", formulas)
    starts = [] if start is None else starts_for(inputs, start)
    chosen = choose("algorithm", algorithm, {**settings, "start": starts[0] if starts else None}, Algorithm)
    limits = checked_limits(chosen, flips, limit)
    for option, output in {"csv": csv, "plot": plot}.items():
        for source in inputs if output is not None else ():
            refuse_same_file(option, cast("Writable", output), source)
    study = Study("runs", Options(seed=seed, threads=threads, timeout=timeout, client=client, progress=progress))
    with Picture(plot, beside=csv) as picture, CsvFile(csv, COLUMNS) as table:
        experiment = _Experiment(study, chosen, whole("runs", runs, 1, MOST_RUNS), limits, table)

        def report() -> RunsReport:
            found = experiment.report()
            if plot is not None:
                from pyksat._lab.plot import draw_runs

                is_empty = not any(medians.measured_files for medians in found.algorithms)
                picture.write(found, functools.partial(draw_runs, found), "no file was finished" if is_empty else None)
            return found

        return study.conduct(lambda: experiment.plan(inputs, starts, relaxed), report)


class _Series:
    """The runs of one algorithm on one formula."""

    def __init__(self, label: str, file: str, wanted: int) -> None:
        self.label, self.file, self._wanted = label, file, wanted
        self.runs, self.seconds = 0, 0.0
        self._lengths, self._solved = [np.zeros(0, np.int64)], [np.zeros(0, bool)]

    def add(self, lengths: list[int], solved: list[bool], seconds: float) -> None:
        self._lengths.append(np.array(lengths, np.int64))
        self._solved.append(np.array(solved))
        self.runs, self.seconds = self.runs + len(lengths), self.seconds + seconds

    @functools.cached_property
    def raw(self) -> FileRuns:
        """Its row without the figures. No run may be added afterwards."""
        lengths, solved = np.concatenate(self._lengths), np.concatenate(self._solved)
        counts = {"runs": self.runs, "successes": int(solved.sum()), "steps": int(lengths.sum(dtype=float))}
        return FileRuns(**counts, seconds=self.seconds, lengths=lengths, solved=solved)

    def complete(self) -> RunLengths | None:
        """The lengths, if all runs were made. Those that a time limit lets end would be the shorter ones."""
        return RunLengths(self.raw.lengths, self.raw.solved) if self.runs == self._wanted else None

    def seconds_a_step(self) -> float | None:
        return self.seconds / max(self.raw.steps, 1) if self.seconds else None


class _Experiment:
    def __init__(
        self, study: Study, chosen: Sequence[Named[Algorithm]], runs: int, limits: Limits, table: CsvFile
    ) -> None:
        self._study, self._runs, self._limits, self._table = study, runs, limits, table
        self._kernels = {named.label: MeasuredRuns(named.algorithm, limits) for named in chosen}
        self._series: list[_Series] = []
        self._errors: list[FileError] = []

    def plan(self, inputs: Sequence[FormulaLike], starts: Sequence[PerVariable], relaxed: bool) -> None:
        study, each = self._study, self._runs * len(self._kernels)
        study.planned = each * len(inputs)
        for number, source in enumerate(inputs, 1):
            name = name_of(source) or f"formula {number}"
            try:
                kernels = self._with_start(starts[0], starts[number - 1]) if starts else self._kernels
                problems = self._set_up(kernels, load(study, source, relaxed)._cnf)
            except (FormulaError, OSError, OptionError) as error:
                if len(inputs) == 1 or (isinstance(error, OptionError) and not error.is_about_the_formula):
                    raise
                self._leave_out(name, error)
                study.planned -= each
                continue
            self._table.begin()
            for label, problem in problems.items():
                self._series.append(_Series(label, name, self._runs))
                seed = random.Random(f"{study.seed} {number} {label}").getrandbits(64)
                self._plan_series(self._series[-1], problem, seed)
        if not self._series:
            raise FormulaError(f"none of the {len(inputs)} inputs can be used; {self._errors[0].error}")

    def _with_start(self, first: PerVariable, own: PerVariable) -> dict[str, MeasuredRuns]:
        """The kernels, with a formula's `own` start in those that were built with the first formula's."""
        return {
            label: MeasuredRuns(dataclasses.replace(kernel.algorithm, start=own), kernel.limits)
            if isinstance(kernel.algorithm, Drawing) and kernel.algorithm.start is first
            else kernel
            for label, kernel in self._kernels.items()
        }

    def _set_up(self, kernels: Mapping[str, MeasuredRuns], cnf: _core.Cnf) -> dict[str, _core.Problem | None]:
        """By label, what each algorithm searches. That holds its start too."""
        return self._study.call(
            lambda control: {label: kernel.problem(control, cnf) for label, kernel in kernels.items()}, cnf.literals
        )

    def _leave_out(self, name: str, error: Exception) -> None:
        text = (error.strerror if isinstance(error, OSError) else None) or str(error)
        self._errors.append(FileError(file=name, error=text if text.startswith(name) else f"{name}: {text}"))
        warnings.warn(f"{self._errors[-1].error}; this input is left out", stacklevel=2)

    def _plan_series(self, series: _Series, problem: _core.Problem | None, seed: int) -> None:
        study = self._study
        if problem is None:
            # The formula has no model, so every run would be cut off.
            study.tasks.finish()
            endings = Endings([Status.UNKNOWN] * self._runs, [self._limits.flips] * self._runs, 0.0)
            return self._count(series, None, endings)
        pool = study.pool(problem)
        request, count = functools.partial(Numbers, seed), functools.partial(self._count, series, pool)
        study.tasks.plan_units(pool, self._kernels[series.label], request, self._runs, count, kind=series.label)

    def _count(self, series: _Series, pool: Pool | None, endings: Endings) -> None:
        name, solved = file_cell(series.file), [status is not Status.UNKNOWN for status in endings.statuses]
        numbered = zip(itertools.count(series.runs + 1), map(int, solved), endings.costs)
        self._table.add((series.label, name, *run) for run in numbered)
        series.add(endings.costs, solved, endings.seconds)
        self._study.made += len(solved)
        if series.runs == self._runs and pool is not None:
            pool.close()

    def report(self) -> RunsReport:
        rows: dict[_Series, FileRuns] = {}
        algorithms = [self._summarize(label, rows) for label in self._kernels]
        report = RunsReport(algorithms[0], seed=self._study.seed, runs=self._runs, reason=self._study.reason)
        report.flips, report.limit = self._limits
        report.algorithms, report.errors = algorithms, self._errors
        report.files = [rows[series] for series in self._series]
        return report

    def _summarize(self, label: str, rows: dict[_Series, FileRuns]) -> Medians:
        """One algorithm's medians over the files. The row of each of its series is entered in `rows`."""
        algorithm = self._kernels[label].algorithm
        own = {series: series.complete() for series in self._series if series.label == label}
        complete = [lengths for lengths in own.values() if lengths is not None]
        real = self._limits.flips if isinstance(algorithm, Stepping) else run_lengths.common_cutoff(complete)
        best, by_key = run_lengths.best_cutoff(complete, real) if complete else None, dict[str, list[Figure]]()
        for series, lengths in own.items():
            figures = {} if lengths is None else lengths.figures(best or real, series.seconds_a_step())
            intervals = {} if lengths is None else {"success_rate": lengths.rate_interval()}
            rows[series] = FileRuns(algorithm=label, file=series.file, **run_lengths.as_keys(figures))
            rows[series].update(series.raw, intervals=intervals)
            for key in run_lengths.KEYS if lengths is not None else ():
                # A refuted formula takes no time, but never gives a model.
                by_key.setdefault(key, []).append(figures.get(key, Figure(0, True)))
        return Medians(
            algorithm=label,
            **run_lengths.as_keys({key: median(figures) for key, figures in by_key.items()}),
            intervals={key: median_interval(figures, self._study.seed) for key, figures in by_key.items()},
            unit=algorithm.unit,
            cutoff=real if isinstance(algorithm, Stepping) else None,
            measured_files=len(complete),
            best_cutoff=best,
        )
