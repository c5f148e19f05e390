"""The short path for plain command lines."""

import random
import subprocess
import sys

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


@pytest.mark.parametrize(
    "command",
    [f"{solver} -" for solver in ("solve", "solve --parts lookahead", "schoening", "ppsz --derandomize")],
)
def test_a_small_command_imports_nothing_slow(command):
    code = f"import pyksat.cli.app, sys; pyksat.cli.app.run({command.split()}); print(*sys.modules, file=sys.stderr)"
    formula = "p cnf 3 2\n1 2 3 0\n-1 -2 -3 0\n"
    done = subprocess.run([sys.executable, "-c", code], input=formula, capture_output=True, text=True, check=True)
    assert "s SATISFIABLE" in done.stdout
    slow = {"typer", "numpy", "rich", "matplotlib", "dask", "distributed"}
    assert slow & set(done.stderr.split()) == set()
