"""The plots of the laboratory. Each is given in the bytes of a format."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pyksat._base.errors import OptionError
from pyksat._lab.study_reports import FileRuns, RunsReport, TransitionReport
from pyksat._theory.thresholds import threshold

try:
    from matplotlib.figure import Figure
except ImportError as error:
    raise OptionError("plot", "needs matplotlib; install it with: pip install 'pyksat[plot]'") from error

if TYPE_CHECKING:
    from pyksat._algorithms.proven.tracers import Curves

# The first colours are Okabe and Ito's, which stay apart for colour-blind readers. The markers do in grey print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#882255", "#999933", "#332288")
MARKERS = "osDPpX<>*hd"
INCHES = (6.4, 4.8)
SHOWN_TRIES = SHOWN_FILES = 20
COSTS = {
    "tries": "tries per success",
    "work": "median work (counted ns)",
    "nodes": "median nodes",
    "steps": "median steps",
}


def style(place: int) -> tuple[str, str]:
    """The colour and the marker of a plot's line with this number."""
    return COLOURS[place % len(COLOURS)], MARKERS[place % len(MARKERS)]


def as_text(label: str) -> str:
    """A user's label, in a form that matplotlib takes neither for mathematics nor for a line to hide."""
    return label.replace("$", r"\$").replace("_", "\N{ZERO WIDTH SPACE}_", label.startswith("_"))


def draw_curves(algorithm: str, curves: Curves, kind: str) -> bytes:
    label, colour = as_text(algorithm), COLOURS[0]
    figure = Figure(figsize=INCHES, layout="constrained")
    axes = figure.subplots()
    for number, path in enumerate(curves.tries[:SHOWN_TRIES] if curves.has_paths else []):
        axes.plot(curves.places, path, color=colour, alpha=0.2, linewidth=0.7, label=None if number else "single tries")
    axes.plot(curves.places, np.mean(curves.tries, axis=0), color=colour, label=f"mean of {len(curves.tries)} tries")
    if curves.theory:
        axes.plot(curves.places, curves.theory, color="0.2", linestyle="--", linewidth=1, label=curves.theory_label)
    axes.set(xlabel=curves.x_label, ylabel=curves.y_label)
    axes.set_title(f"Tries of {label}" + ("" if curves.has_paths else " whose guesses follow a model"), fontsize=11)
    figure.legend(loc="outside lower center", frameon=False, fontsize=9)
    return as_bytes(figure, kind)


def draw_runs(report: RunsReport, kind: str) -> bytes:
    """Where some runs of a local search were cut off, a second panel shows how low they got."""
    has_energies = any("energies" in row and row.energies.any() for row in report.files)
    figure = Figure(figsize=(INCHES[0], (1 + has_energies / 2) * INCHES[1]), layout="constrained")
    axes, *lower = figure.subplots(1 + has_energies, sharex=True, squeeze=False)[:, 0]
    files = [row for row in report.files if row.runs == report.runs]
    steps = np.geomspace(1, max(10, *(row.lengths.max() for row in files)), 400)
    measured = [medians for medians in report.algorithms if medians.measured_files]
    for place, medians in enumerate(measured):
        label, (colour, marker) = as_text(medians.algorithm), style(place)
        shares = [_shares_solved(row, steps) for row in files if row.algorithm == medians.algorithm]
        for own in shares[:SHOWN_FILES] if len(shares) > 1 else []:
            axes.plot(steps, own, color=colour, alpha=0.15, linewidth=0.7)
        its99 = f"{'at least ' * ('its99' in medians.lower_bounds)}{medians.its99:,.0f}"
        axes.plot(
            steps, np.mean(shares, axis=0), color=colour, marker=marker, markevery=25, label=f"{label}: ITS99 {its99}"
        )
        if lower and (curve := medians.get("energy_curve")):
            lower[0].plot(curve.steps[1:], curve.energies[1:], color=colour, marker=marker, markevery=0.1)
    goal = f"at most {report.target} false clauses" if report.target else "an answer"
    axes.set(xscale="log", ylim=(-0.02, 1.02), ylabel=f"share of runs with {goal}")
    figure.axes[-1].set_xlabel(", or ".join(dict.fromkeys(medians.unit for medians in measured)))
    if lower:
        lower[0].set_ylabel("mean of the fewest false clauses")
    count = report.measured_files
    subject = "one formula" if count == 1 else f"{count} formulas: single ones thin, their mean bold"
    axes.set_title(f"{report.runs:,} runs on {subject}", fontsize=11)
    figure.legend(loc="outside lower center", frameon=False, fontsize=9, ncols=2)
    return as_bytes(figure, kind)


def _shares_solved(row: FileRuns, steps: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.searchsorted(np.sort(row.lengths[row.solved]), steps.round(), side="right") / row.runs


def draw_transition(report: TransitionReport, kind: str) -> bytes:
    figure = Figure(figsize=(INCHES[0], 1.25 * INCHES[1]), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    points = [point for point in report.points if not point.unreached]
    for place, n in enumerate(sorted({point.variables for point in points})):
        colour, marker = style(place)
        keys = ("ratio", "share", "low", "high", "median_cost", "cost_is_lower_bound")
        rows = np.array([[point[key] for key in keys] for point in points if point.variables == n], float)
        ratios, shares, lows, highs, costs, is_bound = rows.T
        top.plot(ratios, shares, color=colour, marker=marker, markersize=4, label=f"$n$ = {n:,}")
        top.fill_between(ratios, lows, highs, color=colour, alpha=0.12, linewidth=0)
        bottom.plot(
            ratios, np.maximum(costs, 1), color=colour, marker=marker, markersize=4, markevery=list(is_bound == 0)
        )
        bottom.plot(ratios[is_bound > 0], np.maximum(costs, 1)[is_bound > 0], "^", color=colour, mfc="none")
    ratios_seen = [point.ratio for point in points]
    if report.family == "uniform" and min(ratios_seen) < (limit := threshold(min(report.width, 64))) < max(ratios_seen):
        top.axvline(limit, color="0.4", linestyle=":", linewidth=1, label=f"threshold, {limit:.4g}")
    if any(point.cost_is_lower_bound for point in points):
        bottom.plot([], [], "^", color="0.3", mfc="none", label="lower bound")
        bottom.legend(frameon=False, fontsize=9)
    share = (
        f"share solved by {as_text(report.method)}" if any(point.undecided for point in points) else "share satisfiable"
    )
    top.set(ylim=(-0.02, 1.02), ylabel=f"{share}, with 95% interval")
    top.set_title(f"{points[0].formulas:,} {report.family} {report.width}-CNF formulas a point", fontsize=11)
    top.legend(frameon=False, fontsize=9)
    bottom.set(yscale="log", xlabel="clauses for each variable", ylabel=COSTS[report.unit])
    return as_bytes(figure, kind)


def as_bytes(figure: Figure, kind: str) -> bytes:
    for axes in figure.axes:
        axes.grid(color="0.92", linewidth=0.6)
        axes.spines[["top", "right"]].set_visible(False)
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=200)
    return picture.getvalue()
