"""Builds the Typer application, and turns every failure into one message and an exit code."""

from __future__ import annotations

import importlib
import inspect
import sys
import warnings
from collections.abc import Callable
from typing import Any

import typer

import pyksat
from pyksat.cli import options, process
from pyksat.cli.commands import ABOUT, COMMANDS, EXAMPLE


def run(arguments: list[str]) -> int:
    if arguments[:1] == ["--version"]:
        return _guarded("", _print_version)
    app = typer.Typer(
        help=ABOUT,
        epilog=f"Example: {EXAMPLE}",
        add_completion=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top_options)
    # Only the command that was asked for is built, because start-up time counts.
    asked = arguments[0] if arguments and arguments[0] in COMMANDS else ""
    for name in [asked] if asked else COMMANDS:
        command = COMMANDS[name]
        epilog = f"Example: pyksat {name} {command.example}"
        app.command(name, help=command.summary, epilog=epilog, rich_help_panel=command.group)(_callback(name))
    warnings.showwarning = lambda message, *_, **__: process.say("warning", message)
    warnings.simplefilter("always", pyksat.DimacsWarning)
    main = typer.main.get_command(app).main
    code = _guarded(asked, lambda: int(main(arguments or ["--help"], "pyksat", standalone_mode=False) or 0))
    return code if arguments else process.BAD_USAGE


def _top_options(version: bool = typer.Option(False, "--version", help="Print the version.")) -> None:
    """`run` handles the version before any command is built."""


def _print_version() -> int:
    print(f"pyksat {pyksat.__version__}")
    return 0


def _callback(name: str) -> Callable[..., int]:
    command, function = COMMANDS[name], getattr(pyksat, name.replace("-", "_"))

    def handle(given: dict[str, Any]) -> int:
        if given.get("formula") == "-" and process.is_terminal(sys.stdin):
            process.say("error", f"give a FILE, or pipe a formula in. Usage: pyksat {name} {command.example}")
            return process.BAD_USAGE
        module, handler = command.handler.split(".")
        chosen = {option: value for option, value in given.items() if value is not None}
        return int(getattr(importlib.import_module(f"pyksat.cli.{module}"), handler)(function, **chosen))

    def callback(**given: Any) -> int:
        return _guarded(name, lambda: handle(given))

    parameters = options.parameters(function, command.extra, command.own)
    vars(callback)["__signature__"] = inspect.Signature(parameters)
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return callback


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
