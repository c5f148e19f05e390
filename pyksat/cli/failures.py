"""Each failure as one message and an exit code."""

from __future__ import annotations

from collections.abc import Mapping

import pyksat
from pyksat.cli import options
from pyksat.cli.process import BAD_INPUT, BAD_USAGE

EXPECTED = (pyksat.OptionError, pyksat.FormulaError, pyksat.SolutionError, OSError, MemoryError, RuntimeError)


def explain(error: Exception, declared: Mapping[str, options.Option]) -> tuple[int, str]:
    """The exit code and the message for one of `EXPECTED`, in a command with these options."""
    if isinstance(error, pyksat.OptionError):
        return BAD_USAGE, f"{options.spelling(error.option, declared)} {error.complaint}"
    if isinstance(error, OSError) and error.strerror:
        return BAD_INPUT, f"{error.filename or 'standard output'}: {error.strerror}"
    return BAD_INPUT, str(error) or "not enough memory for this formula"


def is_about_the_file(error: Exception) -> bool:
    """Whether the same command may work on another file."""
    if isinstance(error, pyksat.OptionError):
        return error.is_about_the_formula
    if isinstance(error, OSError):
        return error.filename is not None
    return isinstance(error, pyksat.FormulaError | MemoryError)
