"""Runs a command line, and turns every failure into one message and an exit code."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable

import pyksat
from pyksat.cli import options, plain, process
from pyksat.cli.commands import COMMANDS, declared


def run(arguments: list[str]) -> int:
    if arguments[:1] == ["--version"]:
        return _guarded("", _print_version)
    warnings.showwarning = lambda message, *_, **__: process.say("warning", message)
    warnings.simplefilter("always", pyksat.DimacsWarning)
    name = arguments[0] if arguments and arguments[0] in COMMANDS else ""
    if name and (given := plain.parse(declared(name), arguments[1:])) is not None:
        return _handle(name, given)

    from pyksat.cli.parser import dispatch

    code = _guarded(name, lambda: dispatch(arguments or ["--help"], _handle))
    return code if arguments else process.BAD_USAGE


def _print_version() -> int:
    print(f"pyksat {pyksat.__version__}")
    return 0


def _handle(name: str, given: dict[str, object]) -> int:
    command = COMMANDS[name]
    if given.get("formula") == "-" and process.is_terminal(sys.stdin):
        process.say("error", f"give a FILE, or pipe a formula in. Usage: pyksat {name} {command.example}")
        return process.BAD_USAGE
    chosen = {option: value for option, value in given.items() if value is not None}
    return _guarded(name, lambda: command.handler(command.function(), **chosen))


def _guarded(name: str, work: Callable[[], int]) -> int:
    code, message = process.BAD_INPUT, ""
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
    except pyksat.OptionError as error:
        spelled = options.spelling(error.option, COMMANDS[name].own)
        code, message = process.BAD_USAGE, f"{spelled} {error.complaint}"
    except OSError as error:
        message = f"{error.filename or 'standard output'}: {error.strerror}" if error.strerror else str(error)
    except MemoryError as error:
        message = str(error) or "not enough memory for this formula"
    except (pyksat.FormulaError, pyksat.SolutionError, RuntimeError) as error:
        message = str(error)
    except Exception as error:
        # Typer's releases keep their usage errors in different modules.
        if not hasattr(error, "format_message"):
            raise
        code, message = process.BAD_USAGE, f"{error.format_message()} See: {f'pyksat {name}'.strip()} --help"
    process.say("error", message)
    return code
