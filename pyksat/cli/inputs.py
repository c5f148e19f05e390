"""The FILE arguments of a command: one formula, several, or folders of them."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable
from typing import Protocol, TypeVar

import pyksat
from pyksat.cli import failures, process
from pyksat.cli.progress import Display

FORMULA_NAME, OUTPUT_NAME = r"\.(cnf|dimacs)(\.(gz|bz2|xz|lzma|zstd?))?$", r"\.(drat|drup|lrat|proof|sol)(\.\w+)?$"


class Printer(Protocol):
    """Prints the output of one file."""

    def name(self, file: str) -> None: ...

    def fail(self, message: str) -> None: ...


P = TypeVar("P", bound=Printer)


def files_of(names: list[str]) -> list[str]:
    """A folder stands for the formulas in it."""
    return [file for name in names for file in (pyksat.formula_files(name) if _is_folder(name) else [name])]


def one_file(name: str) -> str:
    """For a command that takes one formula."""
    if len(files := files_of([name])) > 1:
        raise pyksat.OptionError("formula", f"is a folder of {len(files)} formulas, and this command takes one")
    return files[0]


def answer_each(
    names: list[str] | None,
    given: dict[str, object],
    display: Display,
    new_printer: Callable[[], P],
    answer: Callable[[str, P], int],
    *,
    takes_proof: bool = False,
) -> int:
    """Calls `answer` for each file. With several, the exit code only tells whether any was bad."""
    names = names or ["-"]
    if len(names) == 1 and not _is_folder(names[0]):
        return answer(names[0], new_printer())
    files = files_of(names)
    for option in ("proof", "plot"):
        if len(files) > 1 and option in given:
            raise pyksat.OptionError(option, f"takes one formula, not {len(files)}")
    if len(names) == 2 and _is_meant_as_output(names[1]):
        remedy = f"for a proof, use --proof {names[1]}; " * takes_proof + f"for the answer, use > {names[1]}"
        raise pyksat.FormulaError(f"{names[1]} holds no formula, and each argument is read as one: {remedy}")
    code = 0
    for done, file in enumerate(files):
        display.count_files(done, len(files))
        code = max(code, _answer_one_of_many(file, new_printer(), answer))
        if process.was_signalled():
            break
    return code


def _is_folder(name: str) -> bool:
    return name != "-" and os.path.isdir(name)


def _is_meant_as_output(name: str) -> bool:
    """Other solvers take a file for the proof or the answer after the formula."""
    if name == "-" or re.search(FORMULA_NAME, name, re.IGNORECASE):
        return False
    if not os.path.isfile(name):
        return not os.path.exists(name) or name in ("/dev/null", "/dev/stdout")
    return not os.path.getsize(name) or bool(re.search(OUTPUT_NAME, name, re.IGNORECASE))


def _answer_one_of_many(file: str, printer: P, answer: Callable[[str, P], int]) -> int:
    printer.name(file)
    try:
        return process.BAD_INPUT if answer(file, printer) == process.BAD_INPUT else 0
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
