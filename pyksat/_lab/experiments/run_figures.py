"""From the runs of one algorithm on each formula to the rows of a `RunsReport`."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from pyksat._base.result import Status
from pyksat._lab.experiments.run_lengths import PERCENTILES, RunLengths
from pyksat._lab.experiments.statistics import Column, binomial_interval
from pyksat._lab.measured_runs import Endings
from pyksat._lab.study_reports import EnergyCurve, FileRuns, Medians

KEYS = ("success_rate", *(f"q{level}" for level in PERCENTILES), "its99", "tts99", "best_its99", "best_tts99")
ENERGY_KEYS = ("least_energy", "median_energy")


class Series:
    """The runs of one algorithm on one formula. `offset` is its empty clauses, which the runs do not see."""

    def __init__(self, label: str, file: str, offset: int) -> None:
        self.label, self.file, self.offset = label, file, offset
        self.lengths, self.solved, self.energies, self.falls = list[int](), list[bool](), list[int](), list[int]()
        self.seconds = 0.0

    def add(self, endings: Endings) -> None:
        self.lengths += endings.costs
        self.solved += [status is not Status.UNKNOWN for status in endings.statuses]
        self.energies += [energy + self.offset for energy in endings.energies]
        self.falls = list(map(sum, itertools.zip_longest(self.falls, endings.falls, fillvalue=0)))
        self.seconds += endings.seconds

    def raw_row(self) -> FileRuns:
        """Its row without the figures."""
        row = FileRuns(algorithm=self.label, file=self.file, **dict.fromkeys(KEYS), lower_bounds=[], intervals={})
        row.update(runs=len(self.lengths), successes=sum(self.solved), steps=sum(self.lengths), seconds=self.seconds)
        row.lengths, row.solved = np.array(self.lengths, np.int64), np.array(self.solved, np.bool_)
        if self.energies:
            row.update(dict.fromkeys(ENERGY_KEYS), energies=np.array(self.energies, np.int64))
        return row


def summarize(series: Sequence[Series], rows: Sequence[FileRuns], cutoff: int | None) -> Medians:
    """Enters the figures in the rows of series that have all their runs, and gives their medians.

    `cutoff` is None for runs that a time limit cuts off.
    """
    medians = Medians(dict.fromkeys(KEYS), lower_bounds=[], intervals={}, measured_files=len(rows), best_cutoff=None)
    if not rows:
        return medians
    lengths = RunLengths(np.array([row.lengths for row in rows]), np.array([row.solved for row in rows]))
    medians.best_cutoff = lengths.best_cutoff(cutoff or lengths.common_cutoff())
    for key, column in _columns(lengths, rows, medians.best_cutoff).items():
        median, is_whole = column.median(), key.startswith("q") or key == "least_energy"
        medians[key], medians.intervals[key] = median.value, column.median_interval()
        medians.lower_bounds += [key] * median.is_lower_bound
        for row, value in zip(
            rows, (column.values.astype(np.int64) if is_whole else column.values).tolist(), strict=True
        ):
            row[key] = value
        for place in np.flatnonzero(column.are_lower_bounds).tolist():
            rows[place].lower_bounds.append(key)
    interval = functools.cache(binomial_interval)
    for row in rows:
        row.intervals["success_rate"] = list(interval(row.successes, row.runs))
        if not row.seconds:
            # A formula that was refuted beforehand took no time, but never gives a model.
            row.update(tts99=None, best_tts99=None, lower_bounds=[key for key in row.lower_bounds if "tts" not in key])
    if series[0].energies:
        medians.energy_curve = _curve(series, cutoff or 1)
    return medians


def _columns(lengths: RunLengths, rows: Sequence[FileRuns], best_cutoff: int) -> dict[str, Column]:
    exact = np.zeros(len(rows), np.bool_)
    columns = {"success_rate": Column(lengths.answers / lengths.runs, exact)}
    columns |= {f"q{level}": lengths.percentile(level) for level in PERCENTILES}
    seconds_a_step = np.array([row.seconds / max(row.steps, 1) for row in rows])
    for prefix, steps in {"": lengths.its99(lengths.cutoffs), "best_": lengths.its99(best_cutoff)}.items():
        columns[f"{prefix}its99"] = steps
        columns[f"{prefix}tts99"] = steps._replace(values=steps.values * seconds_a_step)
    if "energies" in rows[0]:
        energies = np.array([row.energies for row in rows], float)
        columns["least_energy"] = Column(energies.min(axis=1), exact)
        columns["median_energy"] = Column(np.median(energies, axis=1), exact)
    return columns


def _curve(series: Sequence[Series], cutoff: int) -> EnergyCurve:
    falls = list(map(sum, itertools.zip_longest(*(own.falls for own in series), fillvalue=0)))
    runs, last = sum(len(own.energies) for own in series), sum(sum(own.energies) for own in series)
    sums = itertools.accumulate(falls, lambda total, fall: total - fall, initial=last + sum(falls))
    steps = [0, *(min(int(2 ** (entry / 4)), cutoff) for entry in range(len(falls)))]
    # Several entries may end at one step. The last of them counts.
    curve = dict(zip(steps, sums, strict=True)) | {cutoff: last}
    return EnergyCurve(steps=list(curve), energies=[total / runs for total in curve.values()])
