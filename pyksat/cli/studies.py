"""The commands `runs` and `transition`, and the sets of `generate`."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from pyksat import Figures, OptionError
from pyksat.cli import formatting, options, process
from pyksat.cli.reports import print_report
from pyksat.cli.tables import print_table

if TYPE_CHECKING:
    from pyksat import RunsReport, SetReport, TransitionReport

FILE_COLUMNS = {
    "success_rate": "solved",
    "q10": "10%",
    "q50": "median",
    "q90": "90%",
    "its99": "ITS99",
    "tts99": "TTS99",
}
ENERGY_FIGURES = {"least_energy": "least energy", "median_energy": "median energy"}
MEDIAN_ROWS = {
    "success_rate": "solved",
    "q50": "median run",
    "q99": "99th percentile",
    "its99": "ITS99",
    "tts99": "TTS99",
    "best_its99": "ITS99, best cutoff",
    "best_tts99": "TTS99, best cutoff",
}


def runs(measure: Callable[..., RunsReport], *, formulas: list[str] | None = None, **given: object) -> int:
    if not formulas and process.is_terminal(sys.stdin):
        raise OptionError("formulas", "is missing: give one or more, or pipe a formula in")
    given["formulas"] = formulas or ["-"]
    return print_report(measure, _print_runs, given, as_json=_runs_as_json, exit_code=_say_errors)


def transition(
    measure: Callable[..., TransitionReport],
    *,
    variables: list[str] | None = None,
    ratios: list[str] | None = None,
    **given: object,
) -> int:
    if variables:
        given["variables"] = itertools.chain(*map(options.sizes, variables))
    if ratios:
        given["ratios"] = itertools.chain(*map(options.ratios, ratios))
    return print_report(measure, _print_transition, options.with_weights(given))


def formula_set(make: Callable[..., object], **given: object) -> int:
    if "output" not in given:
        raise OptionError("output", "must name a folder for the formulas of --count")
    quiet = given["quiet"]

    def show(report: SetReport) -> None:
        labels = [member.label for member in report.formulas]
        counts = ", ".join(f"{labels.count(label)} {label}" for label in ("sat", "unsat", "unknown"))
        if not quiet:
            print(f"{len(labels)} formulas in {process.printable(report.folder)}: {counts}")
            print(f"{report.draws} drawn, {report.undecided} undecided, {seed_and_ending(report)}")
        if report.reason:
            process.say("warning", f"the set is partial: it stopped ({report.reason}) after {len(labels)} formulas")

    return print_report(cast("Callable[..., SetReport]", make), show, given)


def seed_and_ending(report: Figures) -> str:
    return f"seed {report['seed']}" + (f" (stopped early: {report['reason']})" if report["reason"] else "")


def _runs_as_json(report: RunsReport) -> str:
    files = [
        {key: value for key, value in row.items() if key not in ("lengths", "solved", "energies")}
        for row in report.files
    ]
    return formatting.as_json({**report, "files": files})


def _say_errors(report: RunsReport) -> int:
    if not report.errors:
        return 0
    sys.stdout.flush()
    more = f" and {len(report.errors) - 1} more" * (len(report.errors) > 1)
    process.say("error", f"the figures leave out {report.errors[0].file}{more}")
    return process.BAD_INPUT


def _print_runs(report: RunsReport) -> None:
    """The summary comes first, since there may be thousands of files."""
    # Energies are all 0 unless some runs were cut off.
    energies = ENERGY_FIGURES if any("energies" in row and row.energies.any() for row in report.files) else {}
    rows = [
        {
            "algorithm": medians.algorithm,
            "figure": title,
            "median": _cell(medians, key),
            "95% interval": _interval(medians, key),
        }
        for medians in report.algorithms
        for key, title in (MEDIAN_ROWS | energies).items()
        if medians.get(key) is not None
    ]
    if rows:
        print_table(f"Medians over {report.measured_files} of the files; >= marks a lower bound", rows)
    for medians in (medians for medians in report.algorithms if medians.best_cutoff is not None):
        print(f"The best cutoff for {medians.algorithm} is {medians.best_cutoff:,}.")
    for medians in report.algorithms:
        columns = (FILE_COLUMNS | energies).items()
        rows = [
            {"file": process.printable(row.file)} | {title: _cell(row, key) for key, title in columns}
            for row in report.files
            if row.algorithm == medians.algorithm
        ]
        cutoff = f"{medians.cutoff:,} steps" if medians.cutoff else report.limit and f"{report.limit:g} s"
        runs = f"{report.runs:,} runs" + f" of at most {cutoff}" * bool(cutoff)
        detail = f", in {medians.unit}" * (not medians.cutoff) + f", to {report.target} false clauses" * bool(
            report.target
        )
        print()
        print_table(f"{medians.algorithm}: {runs}{detail}, {seed_and_ending(report)}", rows)


def _cell(figures: Figures, key: str) -> str | None:
    value = figures.get(key)
    return None if value is None else ">= " * (key in figures["lower_bounds"]) + _number(key, value)


def _interval(figures: Figures, key: str) -> str | None:
    low, high = figures["intervals"][key]
    return (
        None if low is None else f"{_number(key, low)} " + ("or more" if high is None else f"to {_number(key, high)}")
    )


def _number(key: str, value: float) -> str:
    if key == "success_rate":
        return f"{100 * value:.4g}%"
    if key in ENERGY_FIGURES:
        return f"{value:.10g}"
    if "tts" in key:
        return f"{value:.3g} s" if value >= 1 else f"{1000 * value:.3g} ms"
    return f"{value:,.0f}" if value < 1e9 else f"{value:.3g}"


def _print_transition(report: TransitionReport) -> None:
    rows = [
        {
            "n": point.variables,
            "ratio": f"{point.ratio:g}",
            **{key: point[key] for key in ("satisfiable", "unsatisfiable", "undecided")},
            "share": None if point.share is None else f"{point.share:.3f}",
            f"median {report.unit}": None
            if point.median_cost is None
            else ">= " * bool(point.cost_is_lower_bound) + _number("cost", point.median_cost),
        }
        for point in report.points
        if point.unreached < point.formulas
    ]
    print_table(f"{report.method} on {report.family} {report.width}-CNF, {seed_and_ending(report)}", rows)
    if unreached := len(report.points) - len(rows):
        print(f"{unreached:,} of the {len(report.points):,} points were not reached.")
