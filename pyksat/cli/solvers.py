"""Runs a solver on each file."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable

import pyksat
from pyksat import Result, Status
from pyksat.cli import inputs, options, process
from pyksat.cli.answers import Json, Text
from pyksat.cli.progress import Display

EXIT_CODES = {Status.SATISFIABLE: 10, Status.UNSATISFIABLE: 20, Status.UNKNOWN: 0}
EXHAUST_HINT = "sampling cannot refute a formula; --exhaust decides it, often much sooner"


def run(
    solver: Callable[..., Result],
    *,
    json: bool,
    quiet: bool,
    no_model: bool,
    formula: list[str] | None = None,
    progress: bool | None = None,
    **given: object,
) -> int:
    given = options.with_literals(given)
    with Display(progress, quiet, EXHAUST_HINT if given.get("exhaust") is False else None) as display:

        def new_printer() -> Text | Json:
            return Json(no_model) if json else Text(solver.__name__.replace("_", "-"), display, quiet, no_model)

        def answer(file: str, printer: Text | Json) -> int:
            return _solve(solver, file, given, display, printer)

        return inputs.answer_each(
            formula, given, display, new_printer, answer, takes_proof="proof" in inspect.signature(solver).parameters
        )


def _solve(
    solver: Callable[..., Result], file: str, given: dict[str, object], display: Display, printer: Text | Json
) -> int:
    def observe(progress: pyksat.Progress) -> None:
        if progress.phase in ("resolving", "searching"):
            printer.begin(progress.seed)
        sys.stdout.flush()
        display(progress)

    stream: dict[str, object] = {"on_model": printer.stream()} if given.get("models", 1) != 1 else {}
    if given.get("best"):
        stream["on_improvement"] = printer.improvement
    try:
        result = solver(file, progress=observe, **given, **stream)
        code = EXIT_CODES[result.status]
    except pyksat.Interrupted as interruption:
        result, code = interruption.result, process.signal_exit_code()
    except pyksat.ClusterError as error:
        if error.result is not None:
            printer.end(error.result)
        raise
    display.make_room()
    printer.end(result)
    if result.reason and result.stats.get("models"):
        sys.stdout.flush()
        process.say("warning", f"the list is partial: it stopped ({result.reason}) after {result.stats.models} models")
    return code
