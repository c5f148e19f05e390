"""The pictures of a scaling study and of traced tries."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from pyksat._base.errors import OptionError
from pyksat._base.files import Output, Writable, open_output
from pyksat._base.paths import name_of
from pyksat._base.rounding import format_bound
from pyksat._lab.reports import Fit, Measurement, ScalingReport

try:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
except ImportError as error:
    raise OptionError("plot", "needs matplotlib; install it with: pip install 'pyksat[plot]'") from error

if TYPE_CHECKING:
    from pyksat._lab.tracing.tracers import Curves

# Okabe and Ito's colours stay apart for colour-blind readers, and the markers do in grey print.
STYLES = {
    "schoening": ("Schöning", "#0072B2", "o"),
    "hssw": ("HSSW", "#56B4E9", "p"),
    "baumer-schuler": ("Baumer\N{EN DASH}Schuler", "#CC79A7", "P"),
    "rolf": ("Rolf", "#E69F00", "v"),
    "ppz": ("PPZ", "#D55E00", "s"),
    "ppsz": ("PPSZ", "#009E73", "D"),
}
FORMATS = ("png", "svg", "pdf")
INCHES = (6.4, 4.8)
SHOWN_TRIES = 20


@contextlib.contextmanager
def open_picture(target: Writable) -> Iterator[tuple[Output, str]]:
    """The output and its format. Unless its name says otherwise, an open file gets PNG, or SVG if it is text."""
    kind = os.path.splitext(name_of(target))[1][1:].lower()
    if kind not in FORMATS and isinstance(target, str | os.PathLike):
        raise OptionError("plot", "must end in .png, .svg or .pdf")
    with open_output(target, "plot") as output:
        if kind not in FORMATS:
            kind = "svg" if output.takes_only_text else "png"
        if output.takes_only_text and kind != "svg":
            raise OptionError("plot", f"must be open in binary mode for {kind.upper()}")
        yield output, kind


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
        handles.append(_draw_algorithm(axes, fit, rows, (place - (len(fits) - 1) / 2) * gap * 0.4 / max(len(fits), 4)))
    keys = [Line2D([], [], color="0.3", label="fit"), Line2D([], [], color="0.3", linestyle="--", label="proven bound")]
    if any(fit.censored for fit in fits):
        keys.append(Line2D([], [], color="0.3", linestyle="", marker="^", fillstyle="none", label="no success"))
    axes.add_artist(axes.legend(handles=keys, loc="upper left", frameon=False, fontsize=9))
    figure.legend(handles=handles, loc="outside lower center", frameon=False, fontsize=9)
    top = max(row.tries for row in report.measurements)
    axes.set(yscale="log", ylim=(0.7, max(top, 100) ** 1.4), xlabel="variables $n$", ylabel="tries per success")
    axes.set_title(f"Success of one try on {report.family} {report.width}-CNF formulas", fontsize=11)
    if len(sizes) <= 16:
        axes.set_xticks(sizes)
    return _finish(figure, axes, kind)


def draw_curves(algorithm: str, curves: Curves, kind: str) -> bytes:
    label, colour, _ = STYLES[algorithm]
    figure = Figure(figsize=INCHES, layout="constrained")
    axes = figure.subplots()
    for number, path in enumerate(curves.tries[:SHOWN_TRIES] if curves.has_paths else []):
        axes.plot(curves.places, path, color=colour, alpha=0.2, linewidth=0.7, label=None if number else "single tries")
    axes.plot(curves.places, np.mean(curves.tries, axis=0), color=colour, label=f"mean of {len(curves.tries)} tries")
    axes.plot(curves.places, curves.theory, color="0.2", linestyle="--", linewidth=1, label=curves.theory_label)
    axes.set(xlabel=curves.x_label, ylabel=curves.y_label)
    axes.set_title(f"Tries of {label}" + ("" if curves.has_paths else " whose guesses follow a model"), fontsize=11)
    figure.legend(loc="outside lower center", frameon=False, fontsize=9)
    return _finish(figure, axes, kind)


def _finish(figure: Figure, axes: Axes, kind: str) -> bytes:
    axes.grid(color="0.92", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=200)
    return picture.getvalue()


def _draw_algorithm(axes: Axes, fit: Fit, rows: list[Measurement], shift: float) -> Line2D:
    label, colour, marker = STYLES[fit.algorithm]
    points = np.array([(row.variables + shift, row.tries / max(row.successes, 1)) for row in rows])
    found = np.array([row.successes > 0 for row in rows])
    axes.plot(*points[found].T, linestyle="", color=colour, markersize=4, marker=marker, alpha=0.6, mew=0)
    axes.plot(*points[~found].T, linestyle="", color=colour, markersize=4, marker="^", mfc="none")
    sizes = np.array(sorted({row.variables for row in rows}))
    proven = [2.0 ** min(max(-row.log2_proven for row in rows if row.variables == n), 500) for n in sizes]
    axes.plot(sizes, proven, color=colour, linestyle="--", linewidth=1)
    measured = "no fit"
    if fit.base is not None and fit.factor is not None:
        axes.plot(sizes, fit.factor * fit.base**sizes, color=colour, linewidth=1.5)
        measured = f"measured ${fit.base:.3f}^n$"
        if fit.interval:
            low, high = fit.interval
            measured += f" (95%: {format_bound(low, '.3f', upper=False)} to {format_bound(high, '.3f', upper=True)})"
    base = format_bound(fit.proven_base or 2, ".3f", upper=True)
    return Line2D([], [], color=colour, marker=marker, markersize=4, label=f"{label}: {measured}, proven ${base}^n$")
