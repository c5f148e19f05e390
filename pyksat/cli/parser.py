"""The Typer application: help, usage errors, and every spelling of a command line."""

from __future__ import annotations

import inspect
from collections.abc import Callable

import typer

from pyksat.cli import commands, process
from pyksat.cli.options import REQUIRED, Option

Handle = Callable[[str, dict[str, object]], int]


def dispatch(arguments: list[str], handle: Handle) -> int:
    """Calls `handle` with the command and the value of each of its options."""
    app = typer.Typer(
        help=commands.ABOUT,
        epilog=f"Example: {commands.EXAMPLE}",
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top_options)
    # Building a command imports its module, so only the one that was asked for is built.
    for name in arguments[:1] if arguments[0] in commands.NAMES else commands.NAMES:
        about = commands.command(name)
        epilog, panel = f"Example: pyksat {name} {about.example}", commands.GROUPS[about.group]
        app.command(name, help=about.summary, epilog=epilog, rich_help_panel=panel)(_callback(name, handle))
    try:
        return int(typer.main.get_command(app).main(arguments, "pyksat", standalone_mode=False) or 0)
    except typer.TyperException as error:
        own_help = f"pyksat {arguments[0]} --help" if arguments[0] in commands.NAMES else "pyksat --help"
        process.say("error", f"{error.format_message()} See: {own_help}")
        return process.BAD_USAGE


def _top_options(version: bool = typer.Option(False, "--version", metavar=" ", help="Print the version.")) -> None:
    """Declares --version for the help page. The flag itself is handled before Typer loads."""


def _callback(name: str, handle: Handle) -> Callable[..., int]:
    """A function whose signature has the command's options, which is how Typer learns of them."""

    def callback(**given: object) -> int:
        return handle(name, given)

    parameters = [_parameter(*entry) for entry in commands.declared(name).items()]
    vars(callback)["__signature__"] = inspect.Signature(parameters)
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return callback


def _parameter(name: str, option: Option) -> inspect.Parameter:
    default, flags = option.default, option.flags.split()
    metavar, text = option.metavar or " ", option.help
    shown = bool(flags) and option.kind is not bool and default not in (None, REQUIRED)
    make = typer.Option if flags else typer.Argument
    info = make(default, *flags, metavar=metavar, help=text, show_default=shown, rich_help_panel=option.panel)
    kind = option.kind | None if default is None else option.kind
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=info, annotation=kind)
