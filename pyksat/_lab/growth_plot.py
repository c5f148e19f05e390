"""The plot of `scaling`. Its upright axis is log2 of the cost, since a cost may be too large for a float."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pyksat._base.rounding import format_bound
from pyksat._lab.plot import COSTS, INCHES, as_bytes, as_text, style
from pyksat._lab.study_reports import Fit, Measurement, ScalingReport

# The marker and the words for a point whose true cost is higher, and for one whose true cost may be lower.
AT_LEAST, AT_MOST = "^", "v"
BOUNDS = {AT_LEAST: "cost is higher: cut off", AT_MOST: "cost is at most this"}


def draw(report: ScalingReport, kind: str, inches: tuple[float, float] = INCHES) -> bytes:
    figure = Figure(figsize=inches, layout="constrained")
    axes = figure.subplots()
    sizes = sorted({row.variables for row in report.measurements})
    gap = min(np.diff(sizes), default=1)
    fits = [fit for fit in report.fits if fit.measurements]
    handles = []
    for place, fit in enumerate(fits):
        rows = [row for row in report.measurements if row.algorithm == fit.algorithm]
        # Algorithms stand side by side at each size.
        shift = (place - (len(fits) - 1) / 2) * gap * 0.2 / max(len(fits), 4)
        handles.append(_draw_algorithm(axes, fit, rows, shift, *style(place)))
    points = [point for point in map(_point, report.measurements) if point is not None]
    keys = [Line2D([], [], color="0.3", label="fit")] * any(fit.base for fit in fits)
    keys += [Line2D([], [], color="0.3", linestyle="--", label="proven bound")] * any(fit.proven_base for fit in fits)
    for marker in (marker for marker in BOUNDS if any(own == marker for _, own in points)):
        keys.append(Line2D([], [], color="0.3", linestyle="", marker=marker, fillstyle="none", label=BOUNDS[marker]))
    axes.add_artist(axes.legend(handles=keys, loc="upper left", frameon=False, fontsize=9))
    figure.legend(handles=handles, loc="outside lower center", frameon=False, fontsize=9)
    _fit_axis(axes, [cost for cost, _ in points] or [0])
    axes.set(xlabel="variables $n$", ylabel=", or ".join(dict.fromkeys(COSTS[fit.unit] for fit in fits)))
    axes.set_title(f"Growth on {as_text(report.family)} {report.width}-CNF formulas", fontsize=11)
    if len(sizes) <= 16:
        axes.set_xticks(sizes)
    return as_bytes(figure, kind)


def _fit_axis(axes: Axes, costs: list[float]) -> None:
    """The points fill the picture. A bound far above them leaves it at the top."""
    span = max(max(costs) - min(costs), 1)
    axes.set_ylim(min(costs) - 0.05 * span, max(costs) + 0.3 * span)
    axes.locator_params(axis="y", integer=True)
    axes.yaxis.set_major_formatter(lambda power, _: f"$2^{{{power:g}}}$")


def _point(row: Measurement) -> tuple[float, str | None] | None:
    """log2 of a measurement's cost, and its marker if that is only a bound. None if nothing is known."""
    if row.get("median") is not None:
        return math.log2(max(row["median"], 1)), AT_LEAST if row.median_is_lower_bound else None
    if row.tries is not None:
        return math.log2(row.tries / (row.successes or 1)), None if row.successes else AT_LEAST
    return None if row.log2_rate is None else (-row.log2_rate, AT_MOST if row.is_lower_bound else None)


def _draw_algorithm(axes: Axes, fit: Fit, rows: list[Measurement], shift: float, colour: str, marker: str) -> Line2D:
    """Draws one algorithm's points, its fit and its bound, and gives its entry in the legend."""
    points = [(row.variables + shift, *point) for row in rows if (point := _point(row)) is not None]
    for bound in (None, *BOUNDS):
        own = np.array([(x, y) for x, y, kind in points if kind == bound]).reshape(-1, 2)
        axes.plot(
            *own.T, linestyle="", color=colour, markersize=4, marker=bound or marker, alpha=0.6, mfc=bound and "none"
        )
    measured = "no fit"
    if fit.base is not None and fit.factor and fit.slope is not None:
        axes.plot(fit.sizes, math.log2(fit.factor) + fit.slope * np.array(fit.sizes), color=colour, linewidth=1.5)
        measured = f"measured ${fit.base:.3f}^n$"
        if fit.interval:
            low, high = fit.interval
            measured += f" (95%: {format_bound(low, '.3f', upper=False)} to {format_bound(high, '.3f', upper=True)})"
    if fit.unit != "tries":
        measured += f" {fit.unit}"
    if fit.proven_base is not None:
        sizes = sorted({row.variables for row in rows})
        axes.plot(sizes, [_proven(rows, n, fit.proven_base) for n in sizes], color=colour, linestyle="--", linewidth=1)
        measured += f", proven ${format_bound(fit.proven_base, '.3f', upper=True)}^n$"
    return Line2D([], [], color=colour, marker=marker, markersize=4, label=f"{as_text(fit.algorithm)}: {measured}")


def _proven(rows: list[Measurement], n: int, base: float) -> float:
    """log2 of the bound on the tries. Where no single try has a bound, it is that of the base alone."""
    bounds = [-row.log2_proven for row in rows if row.variables == n and row.log2_proven is not None]
    return max(bounds, default=n * math.log2(base))
