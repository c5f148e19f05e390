"""How long the runs of an algorithm take to find a model."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import warnings
from collections.abc import Iterable, Mapping, Sequence
from hashlib import blake2b
from typing import cast

from pyksat import _core
from pyksat._algorithms.algorithm import Algorithm, Stepping
from pyksat._algorithms.drawing import Drawing, Values
from pyksat._algorithms.practical.walks import LocalSearch
from pyksat._algorithms.specs import Named, choose
from pyksat._base.checks import whole
from pyksat._base.errors import FormulaError, OptionError
from pyksat._base.files import Writable, refuse_same_file
from pyksat._base.paths import name_of
from pyksat._base.result import Status
from pyksat._base.supervisor import OnProgress
from pyksat._engine.executor import Cluster, Options
from pyksat._engine.kernel import simd_level
from pyksat._formula.formula import FormulaLike, load
from pyksat._formula.per_variable import PerVariable
from pyksat._lab.csv_file import CsvFile, file_cell
from pyksat._lab.experiments.run_figures import Series, summarize
from pyksat._lab.experiments.starts import starts_for
from pyksat._lab.inputs import listed_formulas
from pyksat._lab.measured_runs import MOST_RUNS, Endings, Limits, MeasuredRuns, Numbers, checked_limits
from pyksat._lab.picture import Picture
from pyksat._lab.study import Study
from pyksat._lab.study_reports import FileError, FileRuns, Medians, RunsReport

COLUMNS = ("algorithm", "file", "run", "solved", "length")
# With this many formulas, a task makes all the runs on several of those with at most so many literals. The third
# number bounds how many of them wait in memory.
MANY_FORMULAS, SMALL_FORMULA, MOST_WAITING = 100, 5000, 512
_Job = tuple[MeasuredRuns, _core.Problem, Numbers]


def runs(
    algorithm: str | Iterable[str],
    formulas: FormulaLike | Iterable[FormulaLike],
    *,
    runs: int = 100,
    flips: int | None = None,
    limit: float | None = None,
    target: int = 0,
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

    "walksat", "fms", "probsat" and "swarm" also give each run's fewest false clauses, as `energies`. With `target`,
    their runs succeed once they have no more than that.
    """
    inputs = listed_formulas("formulas", formulas)
    starts = [] if start is None else starts_for(inputs, start)
    chosen = choose("algorithm", algorithm, {**settings, "start": starts[0] if starts else None}, Algorithm)
    limits = checked_limits(chosen, flips, limit)._replace(target=whole("target", target, 0))
    are_walks = [isinstance(named.algorithm, LocalSearch) for named in chosen]
    if limits.target:
        if not all(are_walks):
            raise OptionError(
                "target", f"is not for {chosen[are_walks.index(False)].label}, which counts no false clauses"
            )
        chosen = [Named(named.label, dataclasses.replace(named.algorithm, best=True)) for named in chosen]
    for option, output in {"csv": csv, "plot": plot}.items():
        for source in inputs if output is not None else ():
            refuse_same_file(option, cast("Writable", output), source)
    study = Study("runs", Options(seed=seed, threads=threads, timeout=timeout, client=client, progress=progress))
    with Picture(plot, beside=csv) as picture, CsvFile(csv, COLUMNS + ("energy",) * any(are_walks)) as table:
        experiment = _Experiment(study, chosen, whole("runs", runs, 1, MOST_RUNS), limits, table)

        def report() -> RunsReport:
            found = experiment.report()
            if plot is not None:
                from pyksat._lab.plot import draw_runs

                is_empty = not any(medians.measured_files for medians in found.algorithms)
                picture.write(found, functools.partial(draw_runs, found), "no file was finished" if is_empty else None)
            return found

        return study.conduct(lambda: experiment.plan(inputs, starts, relaxed), report)


@dataclasses.dataclass(frozen=True)
class _WholeSeries:
    """The kernel for many small formulas. A task brings its problems, and makes all the runs on each."""

    def prepare(self, control: _core.Control, problem: _core.Problem, simd: str) -> _WholeSeries:
        return self

    def run(self, control: _core.Control, jobs: Sequence[_Job]) -> list[Endings]:
        simd = simd_level()
        return [kernel.prepare(control, problem, simd).run(control, numbers) for kernel, problem, numbers in jobs]


class _Experiment:
    def __init__(
        self, study: Study, chosen: Sequence[Named[Algorithm]], runs: int, limits: Limits, table: CsvFile
    ) -> None:
        self._study, self._runs, self._limits, self._table = study, runs, limits, table
        self._algorithms = {named.label: named.algorithm for named in chosen}
        self._kernels = {label: MeasuredRuns(algorithm, limits) for label, algorithm in self._algorithms.items()}
        self._series: list[Series] = []
        # The series of small formulas that are yet to be planned.
        self._small: list[tuple[Series, _Job]] = []
        self._errors: list[FileError] = []

    def plan(self, inputs: Sequence[FormulaLike], starts: Sequence[PerVariable], relaxed: bool) -> None:
        study, each = self._study, self._runs * len(self._kernels)
        study.planned = each * len(inputs)
        for number, source in enumerate(inputs, 1):
            name = name_of(source) or f"formula {number}"
            try:
                algorithms = self._with_start(starts[0], starts[number - 1]) if starts else self._algorithms
                cnf = load(study, source, relaxed)._cnf
                problems = study.call(functools.partial(_set_up, algorithms, cnf), cnf.literals)
            except (FormulaError, OSError, OptionError) as error:
                if len(inputs) == 1 or (isinstance(error, OptionError) and not error.is_about_the_formula):
                    raise
                self._leave_out(name, error)
                study.planned -= each
                continue
            self._table.begin()
            for label, problem in problems.items():
                self._series.append(Series(label, name, cnf.empty_clauses))
                seed = int.from_bytes(
                    blake2b(repr((study.seed, number, label)).encode(), digest_size=8).digest(), "little"
                )
                self._plan_series(self._series[-1], problem, seed, len(inputs) >= MANY_FORMULAS)
        self._plan_small()
        if not self._series:
            raise FormulaError(f"none of the {len(inputs)} inputs can be used; {self._errors[0].error}")

    def _with_start(self, first: PerVariable, own: PerVariable) -> dict[str, Algorithm]:
        """The algorithms, with a formula's `own` start in those that were built with the first formula's."""
        return {
            label: dataclasses.replace(algorithm, start=own)
            if isinstance(algorithm, Drawing) and algorithm.start is first
            else algorithm
            for label, algorithm in self._algorithms.items()
        }

    def _leave_out(self, name: str, error: Exception) -> None:
        text = (error.strerror if isinstance(error, OSError) else None) or str(error)
        self._errors.append(FileError(file=name, error=text if text.startswith(name) else f"{name}: {text}"))
        warnings.warn(f"{self._errors[-1].error}; this input is left out", stacklevel=2)

    def _plan_series(self, series: Series, problem: _core.Problem | None, seed: int, is_one_of_many: bool) -> None:
        study, kernel = self._study, self._kernels[series.label]
        if series.offset:
            kernel = MeasuredRuns(
                kernel.algorithm, self._limits._replace(target=max(self._limits.target - series.offset, 0))
            )
        if is_one_of_many and problem is not None and problem.literals <= SMALL_FORMULA:
            self._small.append((series, (kernel, problem, Numbers(seed, range(self._runs)))))
            if len(self._small) >= MOST_WAITING:
                self._plan_small()
            return
        self._plan_small()
        if problem is None:
            # The formula has no model, so every run would be cut off.
            study.tasks.finish()
            return self._count(series, Endings([Status.UNKNOWN] * self._runs, [self._limits.flips] * self._runs, 0.0))
        pool = study.pool(problem)

        def count(endings: Endings) -> None:
            self._count(series, endings)
            if len(series.lengths) == self._runs:
                pool.close()

        study.tasks.plan_units(pool, kernel, functools.partial(Numbers, seed), self._runs, count, kind=series.label)

    def _plan_small(self) -> None:
        waiting, self._small = self._small, []
        in_turn = (series for series, _ in waiting)

        def request(numbers: range) -> list[_Job]:
            return [job for _, job in waiting[numbers.start : numbers.stop]]

        def count(outcomes: list[Endings]) -> None:
            for endings in outcomes:
                self._count(next(in_turn), endings)

        if waiting:
            self._study.tasks.plan_units(self._study.plain_pool, _WholeSeries(), request, len(waiting), count)

    def _count(self, series: Series, endings: Endings) -> None:
        if series.offset > self._limits.target and endings.energies:
            count = len(endings.costs)
            endings = endings._replace(statuses=[Status.UNKNOWN] * count, costs=[self._limits.flips] * count)
        first = len(series.lengths)
        series.add(endings)
        self._study.made += len(endings.costs)
        if self._table.is_open:
            name, energies = file_cell(series.file), series.energies[first:] or itertools.repeat(None)
            cells = zip(itertools.count(first + 1), map(int, series.solved[first:]), endings.costs, energies)
            self._table.add((series.label, name, *own)[: self._table.width] for own in cells)

    def report(self) -> RunsReport:
        rows = {series: series.raw_row() for series in self._series}
        algorithms = [self._summarize(label, rows) for label in self._kernels]
        report = RunsReport(algorithms[0], seed=self._study.seed, runs=self._runs, reason=self._study.reason)
        report.flips, report.limit, report.target = self._limits
        report.algorithms, report.errors, report.files = algorithms, self._errors, list(rows.values())
        return report

    def _summarize(self, label: str, rows: Mapping[Series, FileRuns]) -> Medians:
        """A series that lacks some runs gets no figures, since the runs that have ended are the shorter ones."""
        algorithm = self._algorithms[label]
        whole = [series for series in rows if series.label == label and len(series.lengths) == self._runs]
        cutoff = self._limits.flips if isinstance(algorithm, Stepping) else None
        medians = summarize(whole, [rows[series] for series in whole], cutoff)
        return Medians(algorithm=label, **medians, unit=algorithm.unit, cutoff=cutoff)


def _set_up(
    algorithms: Mapping[str, Algorithm], cnf: _core.Cnf, control: _core.Control
) -> dict[str, _core.Problem | None]:
    """By label, what each algorithm searches. That holds its start too."""
    return {
        label: algorithm.energy_problem(control, cnf)
        if isinstance(algorithm, LocalSearch)
        else MeasuredRuns(algorithm, Limits()).problem(control, cnf)
        for label, algorithm in algorithms.items()
    }
