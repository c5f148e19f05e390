"""The commands `generate`, `estimate`, `scaling` and `bounds`."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from pyksat import Formula, OptionError, Stats, format_bound
from pyksat.cli import formatting, options, process, studies
from pyksat.cli.progress import Display
from pyksat.cli.reports import print_report
from pyksat.cli.tables import print_table

if TYPE_CHECKING:
    from pyksat import BoundsReport, EstimateReport, ScalingReport

BOUNDS_TITLES = {
    "other_results": "Other published bounds",
    "ppsz_widths": "PPSZ by the width of its closure, for every satisfiable formula",
    "ppsz_depths": "PPSZ with full trees, by depth",
    "derandomized": "Derandomized PPSZ, for one model",
    "ppsz_limits": "PPSZ in the limit, as analysed in 1998; R is also the exponent of the depth-3 circuit lower bound",
    "clause_pairs": "Clause pairs (Baumer, Schuler 2003)",
    "strings": "Strings (Rolf 2003)",
}
# The columns that are chances, or shares of forced variables. Every other fraction in those tables is an upper bound.
LOWER_BOUNDS = ("Q", "R", "lambda", "mu")


def generate(make: Callable[..., Formula], **given: object) -> int:
    given = options.with_weights(given)
    handler: Callable[..., int] = studies.formula_set if "count" in given else _one_formula
    return handler(make, **given)


def _one_formula(
    make: Callable[..., Formula], *, json: bool, quiet: bool, progress: bool | None = None, **given: object
) -> int:
    if "output" not in given and process.is_standard_output(str(given.get("planted", ""))):
        raise OptionError("planted", "cannot share standard output with the formula; name a file for one of them")
    with Display(progress, quiet) as display:
        formula = make(progress=display, **given)
    if json:
        command = formula.comments[0]
        about = {"family": given["family"], "variables": formula.variables, "width": given["width"]}
        clauses = None if "output" in given else formula.clauses
        print(formatting.as_json({**about, "seed": int(command.split()[-1]), "command": command, "clauses": clauses}))
    elif "output" not in given:
        formula.write(sys.stdout.buffer)
    return 0


def estimate(measure: Callable[..., EstimateReport], **given: object) -> int:
    return print_report(measure, _print_estimate, given, for_each_file=True)


def scaling(
    measure: Callable[..., ScalingReport],
    *,
    variables: list[str] | None = None,
    algorithms: list[str] | None = None,
    **given: object,
) -> int:
    if variables:
        given["variables"] = itertools.chain(*map(options.sizes, variables))
    if algorithms:
        given["algorithms"] = algorithms
    return print_report(measure, _print_scaling, options.with_weights(given))


def bounds(compute: Callable[..., BoundsReport], *, json: bool, **given: object) -> int:
    from fractions import Fraction

    report = compute(**given)
    if json:
        print(formatting.as_json(report))
        return 0
    rows = [
        {key: row[key] for key in ("algorithm", "base", "source")} | {"holds for": row.condition}
        for row in report.algorithms
    ]
    _print_bounds(f"Bases c of c^n for {report.width}-CNF", rows)
    if report.variables is not None:
        finite = [
            {
                "algorithm": row.algorithm,
                "tries": _tries(row.log2_tries),
                "fewer than schoening from n": row.get("beats_schoening_from"),
            }
            for row in report.algorithms
            if row.log2_tries is not None
        ]
        error = formatting.at_most(report.error)
        title = f"Tries that suffice in the worst case, for n = {report.variables} and error {error}"
        print_table(title, finite)
        bounded = [row for row in report.algorithms if row.get("log2_leaves")]
        leaves = [{"algorithm": row.algorithm, "leaves": _tries(row["log2_leaves"])} for row in bounded]
        print_table(f"The most leaves of a deterministic search, for n = {report.variables}", leaves)
    for row in report.get("strings", []):
        row["mu"] = row.mu if len(row.mu) < 10 else float(Fraction(row.mu))
    for key, title in BOUNDS_TITLES.items():
        if report.get(key):
            _print_bounds(title, report[key])
    return 0


def _print_bounds(title: str, rows: Iterable[Mapping[str, object]]) -> None:
    def cell(name: str, value: object) -> object:
        return format_bound(value, ".6f", upper=name not in LOWER_BOUNDS) if isinstance(value, float) else value

    print_table(title, [{name: cell(name, value) for name, value in row.items()} for row in rows])


def _tries(log2_tries: float) -> str:
    if log2_tries < 40:
        return format_bound(2**log2_tries, ".0f", upper=True)
    return f"2^{format_bound(log2_tries, '.2f', upper=True)}"


def _ends(interval: list[float], spec: str) -> tuple[str, str]:
    return format_bound(interval[0], spec, upper=False), format_bound(interval[1], spec, upper=True)


def _print_estimate(report: EstimateReport) -> None:
    lines = list(formatting.stats_lines(Stats(algorithm=report.algorithm, seed=report.seed, **report.stats)))
    if report.reason == "refuted":
        lines.append("the formula is unsatisfiable, so no try can succeed")
    else:
        lines += [_counted_rate(report)] if "tries" in report else _calculated_rate(report)
    if report.guarantee:
        power = f"2^{format_bound(report.guarantee.log2_success_per_try, '.3f', upper=False)}"
        chance = f"{format_bound(report.proven, '.6g', upper=False)} = " if report.proven else ""
        lines.append(f"{'proven lower bound':<22}{chance}{power}, if satisfiable")
    if report.ratio:
        lines.append(f"{'measured / proven':<22}{'at least ' * report.is_lower_bound}{report.ratio:.4g}")
    print(*lines, sep="\n")


def _counted_rate(report: EstimateReport) -> str:
    low, high = _ends(report.interval, ".6g")
    if report.successes:
        return f"{'rate':<22}{report.rate:.6g} (exact 95% interval: {low} to {high})"
    return f"{'rate':<22}no success; the upper limit of the exact 95% interval is {high}"


def _calculated_rate(report: EstimateReport) -> Iterator[str]:
    if "models" in report:
        yield f"{'models':<22}{report.models}"
    low, high = report.log2_interval
    if report.log2_rate is None or low is None or high is None:
        yield f"{'rate':<22}{'not known' if report.is_lower_bound else '0 (exact)'}"
    elif report.is_lower_bound:
        yield f"{'rate':<22}at least 2^{format_bound(report.log2_rate, '.2f', upper=False)}"
    elif report.method == "exact":
        yield f"{'rate':<22}{report.rate:.6g} = 2^{report.log2_rate:.4f} (exact)"
    else:
        yield f"{'rate':<22}2^{report.log2_rate:.2f} (95% interval: 2^{' to 2^'.join(_ends([low, high], '.2f'))})"
    if report.reason:
        yield f"it stopped early: {report.reason}"
    if not report.get("settled", True):
        yield "the estimate has not settled, so the true rate may be far higher"
    elif not report.get("all_models", True):
        yield "the formula may have other models, which add to the rate"


def _print_scaling(report: ScalingReport) -> None:
    rows: list[dict[str, object]] = [
        {
            "algorithm": fit.algorithm,
            "cost": fit.unit,
            "measured base": fit.base and f"{fit.base:.4f}",
            "95% interval": fit.interval and " to ".join(_ends(fit.interval, ".4f")),
            "proven base": fit.proven_base and format_bound(fit.proven_base, ".4f", upper=True),
            "points": fit.measurements,
            "censored": fit.censored,
        }
        for fit in report.fits
    ]
    print_table(
        f"Growth on {process.printable(report.family)} {report.width}-CNF, {studies.seed_and_ending(report)}", rows
    )
    sizes = {row.variables for row in report.measurements}
    for fit in (fit for fit in report.fits if fit.measurements and len(fit.sizes) < len(sizes)):
        kept = f"the fit is over n = {', '.join(map(str, fit.sizes))}" if fit.sizes else "no base is fitted"
        print(f"{fit.algorithm}: {kept}, since some sizes need about one try or have only a bound on their cost")
    for fit in (fit for fit in report.fits if fit.unit != "tries" and fit.slope is not None):
        error = "" if fit.slope_error is None else f" +- {fit.slope_error:.3f}"
        print(f"{fit.algorithm}: log2 of the median run length grows by {fit.slope:.3f}{error} a variable")
