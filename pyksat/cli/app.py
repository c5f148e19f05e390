"""Runs a command line, and turns every failure into one message and an exit code."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import warnings
from collections.abc import Callable

import pyksat
from pyksat.cli import commands, failures, options, plain, process

TOP_OPTIONS = ("-h", "--help", "--version", "--install-completion", "--show-completion")
OUTPUTS = ("proof", "csv", "plot", "output", "planted")


def run(arguments: list[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A file's name may have letters that the output's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments[:1] == ["--version"]:
        return _guarded("", _print_version)
    warnings.showwarning = lambda message, *_, **__: process.say("warning", message)
    warnings.simplefilter("always", pyksat.DimacsWarning)
    if _is_for_solve(arguments):
        arguments = ["solve", *arguments]
    name = arguments[0] if arguments and arguments[0] in commands.NAMES else ""
    if name:
        own = commands.declared(name)
        arguments = [name, *options.spread(own, arguments[1:])]
        if (given := plain.parse(own, arguments[1:])) is not None:
            return _handle(name, given)

    from pyksat.cli.parser import dispatch

    code = _guarded(name, lambda: dispatch(arguments or ["--help"], _handle))
    return code if arguments else process.BAD_USAGE


def _is_for_solve(arguments: list[str]) -> bool:
    """Whether they start with a file or an option. Any other word is a command, or a mistyped one."""
    if not arguments:
        # A shell asks for completions with no arguments too.
        return "_PYKSAT_COMPLETE" not in os.environ and process.has_piped_input()
    if arguments[0] in (*commands.NAMES, *TOP_OPTIONS):
        return False
    first = arguments[0]
    if first.startswith("-"):
        return not any(word in commands.NAMES for word in arguments)
    return os.path.exists(first) or "." in first or os.sep in first


def _print_version() -> int:
    print(f"pyksat {pyksat.__version__}{'' if pyksat.has_cadical() else ', built without CaDiCaL'}")
    return 0


def _handle(name: str, given: dict[str, object]) -> int:
    if given.get("formula", "") in ("-", ["-"], None, []) and process.is_terminal(sys.stdin):
        usage = f"pyksat {name} {commands.command(name).example}"
        process.say("error", f"give a FILE, or pipe a formula in. Usage: {usage}")
        return process.BAD_USAGE
    if given.get("client"):
        import logging

        # Dask logs a traceback for each failure that also reaches the run as an error.
        logging.disable(logging.CRITICAL)
    chosen = {option: value for option, value in given.items() if value is not None}
    # An output that goes to standard output has that to itself.
    is_taken = any(process.is_standard_output(str(chosen[option])) for option in OUTPUTS if option in chosen)
    with contextlib.redirect_stdout(sys.stderr if is_taken else sys.stdout):
        return _guarded(name, lambda: commands.run(name, chosen))


def _guarded(name: str, work: Callable[[], int]) -> int:
    try:
        if sys.stdout is None:
            return process.CLOSED_PIPE
        result = work()
        sys.stdout.flush()
        return result
    except KeyboardInterrupt:
        return process.signal_exit_code()
    except BrokenPipeError:
        return process.CLOSED_PIPE
    except SystemExit as ending:
        # Typer and Rich exit by themselves when the help meets a closed pipe.
        if isinstance(ending.__context__, BrokenPipeError):
            return process.CLOSED_PIPE
        raise
    except failures.EXPECTED as error:
        code, message = failures.explain(error, commands.declared(name) if name else {})
    process.say("error", message)
    return code
