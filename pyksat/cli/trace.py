"""The command `trace`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING

from pyksat.cli.reports import print_report
from pyksat.cli.tables import print_table

if TYPE_CHECKING:
    from pyksat import TraceReport


def run(follow: Callable[..., TraceReport], **given: object) -> int:
    return print_report(follow, _print_trace, given, for_each_file=True)


def _print_trace(report: TraceReport) -> None:
    print(f"One try of {report.algorithm} on {report.variables} variables, seed {report.seed}")
    if "descent" in report:
        ending = "a dead end" if report.descent_model is None else "a model"
        _print_rows(f"The descent, which ends in {ending}", report.descent)
        _print_rows("Its patterns, and the start that each drew", report.patterns)
    if "start" in report:
        if report.reference is not None:
            print(f"known model: {_text(report.reference)}")
        print(f"start: {_text(report.start)}" + f" (distance {report.start_distance})" * (report.reference is not None))
    _print_rows("The variables, in their order", report.get("modify", []))
    is_path = any("branches" in step for step in report.steps)
    _print_rows(
        "The walk" if "start" in report else "The path" if is_path else "The variables, in their order", report.steps
    )
    if report.success:
        print(f"success: {_text(report.model)}")
    else:
        print(f"failure: the clause {_text(report.false_clause)} is false")


def _print_rows(title: str, rows: Iterable[Mapping[str, object]]) -> None:
    """Prints a table of the rows, if there are any, without the columns that are empty."""
    if cells := [{name: _text(value) for name, value in row.items()} for row in rows]:
        used = {name for row in cells for name, text in row.items() if text}
        print_table(title, [{name: text for name, text in row.items() if name in used} for row in cells])


def _text(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(value) if value and isinstance(value[0], str) else " ".join(map(_item, value))
    if value is None or isinstance(value, bool):
        return "yes" if value else ""
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def _item(value: object) -> str:
    return f"({_text(value)})" if isinstance(value, list) else str(value)
