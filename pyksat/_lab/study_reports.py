"""What `scaling`, `runs`, `transition` and a set of `generate` return."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyksat._base.figures import Figures

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class StudyReport(Figures):
    """The keys that all these reports have."""

    seed: int
    """The seed of the whole study."""
    reason: str | None
    """"timeout", "interrupted" or "cluster-failed" if it ended early."""
    plot_error: str
    """If the plot failed: why."""


class Measurement(Figures):
    """One algorithm on one formula, and one row of the CSV."""

    algorithm: str
    variables: int
    formula_seed: int | None
    """For a formula that was drawn: the seed that makes it again."""
    tries: int | None
    """None if the chance was calculated."""
    successes: int | None
    rate: float | None
    low: float | None
    """The lower end of the rate's 95% interval. A combined walk has none, since its tries depend on each other."""
    high: float | None
    """Its upper end."""
    log2_proven: float | None
    """The theorem's lower bound on the rate, if one try has such a bound."""
    median: int | None
    """For an algorithm that does not restart, whose tries are whole runs: the median cost of a run."""
    median_is_lower_bound: bool | None
    """Whether that rests on runs that were cut off."""
    log2_rate: float | None
    """If the chance was calculated: its log2."""
    is_lower_bound: bool | None
    """Whether that is only a lower bound."""
    file: str
    """For a formula that was given: its path, or else "formula 1" for the first, and so on."""


class Fit(Figures):
    """The curve `factor * base**n` through each size's median cost. Too few sizes give None."""

    algorithm: str
    unit: str
    """Of the cost: "tries" for each success, or the "steps", "nodes", "leaves" or "work" of a run."""
    method: str
    """How the cost was found: "counted", "exact", "guided", or from whole "runs"."""
    sizes: list[int]
    """The sizes that the curve goes through. Those that need about one try, or whose cost is not known, stay out."""
    base: float | None
    interval: list[float] | None
    """The two ends of the base's 95% interval."""
    factor: float | None
    slope: float | None
    """log2 of the base."""
    slope_error: float | None
    """Its standard error."""
    proven_base: float | None
    """The theorem's base for the worst case."""
    measurements: int
    """The number of points."""
    censored: int
    """Points whose cost is only a bound, such as those without a success."""


class ScalingReport(StudyReport):
    """How the cost of finding a model grows with n."""

    __module__ = "pyksat"
    family: str
    """The family of formulas."""
    width: int
    """Their clause length."""
    fits: list[Fit]
    """One for each algorithm."""
    measurements: list[Measurement]
    """By size, then by formula, then by algorithm."""


class RunFigures(Figures):
    """The figures of one algorithm's runs. All are None if there is nothing to base them on."""

    algorithm: str
    """Its label: the name, with any options that were given in it."""
    success_rate: float | None
    """The share of the runs that gave an answer before they were cut off."""
    q10: float | None
    q25: float | None
    q50: float | None
    """The median run length. The other keys of this form are the other percentiles."""
    q75: float | None
    q90: float | None
    q99: float | None
    its99: float | None
    """The steps that give a model with a chance of 99%, with a restart at each cutoff."""
    tts99: float | None
    """The same in seconds of one core."""
    best_its99: float | None
    """`its99` with the best cutoff for all the files together."""
    best_tts99: float | None
    """The same in seconds."""
    least_energy: float | None
    """For a local search: the fewest false clauses that any run reached."""
    median_energy: float | None
    """The median, over the runs, of each one's fewest."""
    lower_bounds: list[str]
    """The keys whose values are only lower bounds, because runs were cut off."""
    intervals: dict[str, list[float | None]]
    """By key, the two ends of a 95% interval. An end that is not known is None."""


class FileRuns(RunFigures):
    """One algorithm on one formula. It has no figures unless all its runs were made."""

    file: str
    """The path, or else "formula 1" for the first input, and so on."""
    runs: int
    """The runs that have ended, with a model or at the cutoff."""
    successes: int
    """Those with a model."""
    steps: int
    """Their steps together."""
    seconds: float
    """Their time together, without reading and set-up."""
    lengths: NDArray[np.int64]
    """Each run's steps. One that was cut off has the cutoff. The command's JSON leaves out the arrays."""
    solved: NDArray[np.bool_]
    """Whether each run found a model, or reached the target."""
    energies: NDArray[np.int64]
    """For a local search: each run's fewest false clauses."""


class EnergyCurve(Figures):
    """The fewest false clauses so far, as a mean over all runs and files."""

    steps: list[int]
    """Ascending, from 0 to the cutoff."""
    energies: list[float]
    """After each of those numbers of steps."""


class Medians(RunFigures):
    """The medians of one algorithm's figures over the files."""

    unit: str
    """Of a run's length: "steps", "nodes", "leaves" or "work"."""
    cutoff: int | None
    """The steps after which its runs were cut off. None if they have a time limit instead."""
    measured_files: int
    """The files whose runs were all made."""
    best_cutoff: int | None
    """The cutoff that makes the median of `its99` least."""
    energy_curve: EnergyCurve
    """For a local search."""


class FileError(Figures):
    """An input that was left out."""

    file: str
    error: str


class RunsReport(StudyReport, Medians):
    """Run lengths. Its own figures are the medians of the first algorithm."""

    __module__ = "pyksat"
    runs: int
    """The runs for each algorithm and file."""
    flips: int
    """The cutoff of the algorithms that cannot refute a formula."""
    limit: float | None
    """The seconds after which a run of the others is cut off."""
    target: int
    """The false clauses with which a run succeeds."""
    algorithms: list[Medians]
    """One for each algorithm."""
    files: list[FileRuns]
    """One for each file and algorithm."""
    errors: list[FileError]
    """The inputs that could not be read, or that an algorithm does not take."""


class Point(Figures):
    """The formulas of one size and ratio, and one row of the CSV."""

    variables: int
    ratio: float
    formulas: int
    """The sum of the next three."""
    satisfiable: int
    """Those of which the method found a model."""
    unsatisfiable: int
    """Those that it refuted."""
    undecided: int
    """All others."""
    unreached: int
    """Those of the undecided ones that the study did not finish, since it ended early. The rest is then None."""
    share: float | None
    """The satisfiable ones' share of all."""
    low: float | None
    """The lower end of its exact 95% interval."""
    high: float | None
    """The upper end."""
    median_cost: float | None
    """In the report's `unit`."""
    cost_is_lower_bound: bool | None
    """Whether the median rests on undecided formulas."""


class TransitionReport(StudyReport):
    """The share of formulas with a model, against the ratio."""

    __module__ = "pyksat"
    family: str
    """The family of formulas."""
    width: int
    """Their clause length."""
    method: str
    """What ran on each."""
    unit: str
    """Of its cost: "steps", "nodes", or "work" in rough nanoseconds that are counted and not timed."""
    points: list[Point]
    """By size, then by ratio."""


class Member(Figures):
    """One formula of a set, and one row of its table."""

    file: str
    """Its name in the folder."""
    label: str
    """"sat", "unsat" or "unknown"."""
    seed: int
    """The seed with which `generate` makes this formula alone."""
    variables: int
    clauses: int


class SetReport(StudyReport):
    """A folder of labelled formulas."""

    __module__ = "pyksat"
    folder: str
    """Where they are."""
    draws: int
    """The formulas that were drawn, whether they were kept or not."""
    undecided: int
    """Those of them that were not decided within the limit."""
    formulas: list[Member]
    """The ones that were written."""
