"""What programs may rely on. `data/surface.txt` only ever gains lines."""

import dataclasses
import inspect
import random

import pytest
from support import DATA

import pyksat
from pyksat.cli import parser, plain
from pyksat.cli.commands import COMMANDS, declared


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if not parameter.name.startswith("_") and parameter.name != "self":
            position = "" if parameter.kind >= parameter.KEYWORD_ONLY else f" at {place}"
            yield f"{name}({parameter.replace(annotation=parameter.empty)}{position})"


def surface():
    for name in pyksat.__all__:
        thing = getattr(pyksat, name)
        yield name
        if inspect.isfunction(thing):
            yield from parameters(name, thing)
        elif dataclasses.is_dataclass(thing):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing) if field.name[0] != "_")
        elif name in ("Formula", "SampleSpace"):
            yield from parameters(name, thing)
        for member in (member for member in vars(thing) if member[0] != "_"):
            yield f"{name}.{member}"
            if inspect.isfunction(getattr(thing, member)):
                yield from parameters(f"{name}.{member}", getattr(thing, member))
    for command in COMMANDS:
        yield from (f"pyksat {command} {option.flags or option.metavar}" for option in declared(command).values())


def test_the_surface_is_the_recorded_one():
    assert sorted(set(surface())) == (DATA / "surface.txt").read_text().splitlines()


@pytest.mark.parametrize("command", COMMANDS)
def test_a_plain_command_line_reads_as_typer_reads_it(command):
    draw, options, compared = random.Random(1), declared(command), 0
    flags = [flag for option in options.values() for flag in option.flags.replace("/", " ").split()]
    values = ["1", "20", "007", "3", "1e-3", ".5", "-4", "-", "f.cnf", "", "1_0", "--", "-q"]
    while compared < 12:
        words = [word for _ in range(draw.randrange(5)) for word in draw.choice([[draw.choice(flags)], []])]
        for _ in range(draw.randrange(5)):
            words.insert(draw.randint(0, len(words)), draw.choice(values))
        if (given := plain.parse(options, words)) is not None:
            seen = {}
            parser.dispatch([command, *words], lambda _, values, seen=seen: seen.update(values))
            assert seen == given, words
            compared += 1
