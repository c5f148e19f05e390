"""The short path for plain command lines."""

import random

import pytest

from pyksat.cli import parser, plain
from pyksat.cli.commands import NAMES, declared


@pytest.mark.parametrize("command", NAMES)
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
