"""The Typer application: help, usage errors, and every spelling of a command line."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from pyksat.cli.commands import ABOUT, COMMANDS, EXAMPLE, declared
from pyksat.cli.options import REQUIRED, Option

Handle = Callable[[str, dict[str, object]], int]


def _without_type_names(parameters: Any) -> Any:
    """Newer releases of Typer show Python's name for the type of each flag and argument, unless this is replaced."""
    for parameter in parameters:
        shown = parameter.metavar if parameter.param_type_name == "option" else None
        vars(parameter)["display_type_rich"] = lambda ctx, shown=shown: shown
    return parameters


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> Any:
        return _without_type_names(super().get_params(ctx))


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> Any:
        return _without_type_names(super().get_params(ctx))


def dispatch(arguments: list[str], handle: Handle) -> int:
    """Calls `handle` with the command and the value of each of its options. Raises Typer's usage errors."""
    app = typer.Typer(
        cls=_Group,
        help=ABOUT,
        epilog=f"Example: {EXAMPLE}",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top_options)
    # Building a command imports its module, so only the one that was asked for is built.
    for name in arguments[:1] if arguments[0] in COMMANDS else COMMANDS:
        command = COMMANDS[name]
        epilog = f"Example: pyksat {name} {command.example}"
        app.command(name, cls=_Command, help=command.summary, epilog=epilog, rich_help_panel=command.group)(
            _callback(name, handle)
        )
    return int(typer.main.get_command(app).main(arguments, "pyksat", standalone_mode=False) or 0)


def _top_options(version: bool = typer.Option(False, "--version", metavar=" ", help="Print the version.")) -> None:
    """The version is printed before Typer is imported."""


def _callback(name: str, handle: Handle) -> Callable[..., int]:
    def callback(**given: object) -> int:
        return handle(name, given)

    parameters = [_parameter(*entry) for entry in declared(name).items()]
    vars(callback)["__signature__"] = inspect.Signature(parameters)
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return callback


def _parameter(name: str, option: Option) -> inspect.Parameter:
    default, flags = option.default, option.flags.split()
    metavar, text = option.metavar or " ", option.help
    shown = bool(flags) and option.kind is not bool and default not in (None, REQUIRED)
    make = typer.Option if flags else typer.Argument
    info = make(default, *flags, metavar=metavar, help=text, show_default=shown)
    kind = option.kind | None if default is None else option.kind
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=info, annotation=kind)
