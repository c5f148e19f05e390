"""Runs a solver on each file."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable

import pyksat
from pyksat import Progress, Result, Status
from pyksat.cli import failures, options, process
from pyksat.cli.answers import Json, Text
from pyksat.cli.progress import Display
from pyksat.cli.signatures import parameters

EXIT_CODES = {Status.SATISFIABLE: 10, Status.UNSATISFIABLE: 20, Status.UNKNOWN: 0}
FORMULA_NAME, OUTPUT_NAME = r"\.(cnf|dimacs)(\.(gz|bz2|xz|lzma|zstd?))?$", r"\.(drat|drup|lrat|proof|sol)(\.\w+)?$"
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
    files, given = formula or ["-"], options.with_literals(given)
    if len(files) > 1 and "proof" in given:
        raise pyksat.OptionError("proof", f"takes one formula, not {len(files)}")
    if len(files) == 2 and _is_meant_as_output(files[1]):
        proof = f"for a proof, use --proof {files[1]}; " * ("proof" in parameters(solver))
        remedy = f"{proof}for the answer, use > {files[1]}"
        raise pyksat.FormulaError(f"{files[1]} holds no formula, and each argument is read as one: {remedy}")
    with Display(progress, quiet, EXHAUST_HINT if given.get("exhaust") is False else None) as display:

        def new_printer() -> Text | Json:
            return Json(no_model) if json else Text(solver.__name__.replace("_", "-"), display, quiet, no_model)

        if len(files) == 1:
            return _solve(solver, files[0], given, display, new_printer())
        code = 0
        for done, file in enumerate(files):
            display.count_files(done, len(files))
            code = max(code, _solve_one_of_many(solver, file, given, display, new_printer()))
            if process.was_signalled():
                break
        return code


def _is_meant_as_output(name: str) -> bool:
    """Other solvers take a file for the proof or the answer after the formula."""
    if name == "-" or re.search(FORMULA_NAME, name, re.IGNORECASE):
        return False
    if not os.path.isfile(name):
        return not os.path.exists(name) or name in ("/dev/null", "/dev/stdout")
    return not os.path.getsize(name) or bool(re.search(OUTPUT_NAME, name, re.IGNORECASE))


def _solve_one_of_many(
    solver: Callable[..., Result], file: str, given: dict[str, object], display: Display, printer: Text | Json
) -> int:
    printer.name(file)
    try:
        _solve(solver, file, given, display, printer)
    except failures.EXPECTED as error:
        if not failures.is_about_the_file(error):
            raise
        _, message = failures.explain(error, {})
        sys.stdout.flush()
        process.say("error", message if message.startswith(file) else f"{file}: {message}")
        printer.fail(message)
        return process.BAD_INPUT
    finally:
        sys.stdout.flush()
    return 0


def _solve(
    solver: Callable[..., Result], file: str, given: dict[str, object], display: Display, printer: Text | Json
) -> int:
    def observe(progress: Progress) -> None:
        if progress.phase in ("resolving", "searching"):
            printer.begin(progress.seed)
        sys.stdout.flush()
        process.check_stdout()
        display(progress)

    stream = {"on_model": printer.stream()} if given.get("models", 1) != 1 else {}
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
