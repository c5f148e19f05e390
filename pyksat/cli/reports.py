"""Runs a function that gives a report, and prints the report even if the run ends early."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar, cast

from pyksat import ClusterError, Figures, Interrupted
from pyksat.cli import formatting, inputs, options, process
from pyksat.cli.answers import Json, Text
from pyksat.cli.progress import Display

Report = TypeVar("Report", bound=Figures)


def print_report(
    measure: Callable[..., Report],
    show: Callable[[Report], None],
    given: dict[str, object],
    *,
    as_json: Callable[[Report], str] = formatting.as_json,
    exit_code: Callable[[Report], int] = lambda _: 0,
    for_each_file: bool = False,
) -> int:
    """`exit_code` judges a run that no signal or cluster has ended. `for_each_file` makes a report for each FILE."""
    given = options.with_literals(given)
    json, quiet, progress = given.pop("json"), bool(given.pop("quiet", False)), given.pop("progress", None)
    display = Display(None if progress is None else bool(progress), quiet)

    def answer(**more: object) -> int:
        code = None
        try:
            report = measure(progress=display, **given, **more)
        except Interrupted as interruption:
            report, code = interruption.result, process.signal_exit_code()
        except ClusterError as error:
            if not isinstance(error.result, Figures):
                raise
            process.say("error", error)
            report, code = cast("Report", error.result), process.BAD_INPUT
        display.clear()
        if json:
            print(as_json(report))
        else:
            show(report)
        if code is not None:
            return code
        return process.BAD_INPUT if "plot_error" in report else exit_code(report)

    with display:
        if not for_each_file:
            return answer()
        return inputs.answer_each(
            cast("list[str] | None", given.pop("formula", None)),
            given,
            display,
            lambda: Json(no_model=True) if json else Text("", display, quiet, no_model=True),
            lambda file, _: answer(formula=file),
        )
