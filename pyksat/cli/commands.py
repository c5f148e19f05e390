"""The commands: what each says of itself, and how it differs from its function in the API."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable, Mapping
from typing import NamedTuple

import pyksat
from pyksat.cli.options import CLAUSE_WIDTH, CUTOFF, OPTIONS, PLANTED_WEIGHTS, REQUIRED, SIZES, Option

# The titles under which the help lists the commands. An algorithm names its own.
GROUPS = {
    "answer": "Get an answer",
    "proven": "Run an algorithm with a theorem",
    "practical": "Run one method without a theorem",
    "lab": "Experiment",
    "files": "Work with files",
}
ABOUT = """The k-SAT solver whose answers come with a theorem.

To get an answer, pick solve. To get a proven bound on the chance of a missed model, pick schoening, or rolf for 3-CNF.
Solvers exit with 10 for SATISFIABLE, 20 for UNSATISFIABLE and 0 for UNKNOWN.

A formula is a DIMACS file. This one has 3 variables and 2 clauses, and means (x1 or not x2) and (x2 or x3):

    p cnf 3 2
    1 -2 0
    2 3 0"""
EXAMPLE = "pyksat generate planted --variables 300 | pyksat solve"
# What a solver's function takes as `**options`.
RUN_OPTIONS = ("seed", "threads", "timeout", "client", "relaxed", "progress")
REPORTS = ("json", "quiet")


class Command(NamedTuple):
    group: str
    summary: str
    example: str
    # The module and the name of what takes the API's function and the options, prints, and gives the exit code.
    handler: str = "solvers.run"
    # Options that the API does not have.
    extra: tuple[str, ...] = (*REPORTS, "no_model")
    # Entries that replace those of `OPTIONS`.
    own: Mapping[str, Option] = {}
    # For an experiment that takes only some algorithms: their group.
    takes: str | None = None


# The commands that are not algorithms, in the order of the help.
OTHERS = {
    "count": Command("answer", "Count the models exactly.", "f.cnf --project 1-20", "counts.count", REPORTS),
    "sample": Command(
        "answer",
        "Draw exactly uniform models.",
        "f.cnf --models 100",
        "counts.sample",
        REPORTS,
        {"models": Option(int, "--models", "N", "Models to draw. One may come up twice.")},
    ),
    "backbone": Command("answer", "Find the literals that every model has.", "f.cnf", "counts.backbone", REPORTS),
    "runs": Command(
        "lab",
        "Measure run lengths: success rates, percentiles, ITS99 and TTS99.",
        "walksat,schoening set/*.cnf --runs 1000 --flips 100000 --plot runs.png",
        "studies.runs",
        REPORTS,
        {
            "algorithm": OPTIONS["algorithm"]._replace(
                help="One or several, as in walksat:noise=0.3,walksat:noise=0.6,ppz."
            ),
            "formulas": OPTIONS["formula"],
            "flips": CUTOFF,
            "start": Option(
                list[str],
                "--start",
                "FILE",
                "One start for all. Or one for each formula: repeat this, or name a folder.",
            ),
            "csv": Option(str, "--csv", "FILE", "Write a row for each run."),
        },
    ),
    "transition": Command(
        "lab",
        "Measure the share of formulas with a model, against the ratio.",
        "--variables 50 100 --ratios 3.8:4.8:0.1 --formulas 200 --plot transition.png",
        "studies.transition",
        REPORTS,
        {
            "variables": Option(
                list[str], "--variables", "SIZES", "A list, or FIRST:LAST:STEP. Default: 20 40 80.", gathers=True
            ),
            "formulas": Option(int, "--formulas", "M", "Formulas for each size and ratio."),
            "family": Option(str, "--family", "NAME", "uniform or planted."),
            "flips": CUTOFF,
            "width": CLAUSE_WIDTH,
            "weights": PLANTED_WEIGHTS,
            "csv": Option(str, "--csv", "FILE", "Write each point as it arrives."),
        },
    ),
    "trace": Command(
        "lab",
        "Show one try of an algorithm, step by step.",
        "schoening f.cnf --seed 1",
        "trace.run",
        ("json",),
        {
            "tries": Option(int, "--tries", "N", "Tries for the plot."),
            "plot": Option(str, "--plot", "FILE", "Draw many tries beside the theory's curve, as PNG, SVG or PDF."),
        },
        takes="proven",
    ),
    "estimate": Command(
        "lab",
        "Measure a try's chance of success, beside the proven one.",
        "schoening f.cnf --tries 10000000",
        "lab.estimate",
        REPORTS,
        {"tries": Option(int, "--tries", "N", "Tries to run. Default: a million, or until --timeout.")},
        takes="proven",
    ),
    "scaling": Command(
        "lab",
        "Measure how the cost of finding a model grows with n.",
        "ppz ppsz:width=4 --variables 20:50:10 --plot growth.png",
        "lab.scaling",
        REPORTS,
        {
            "family": Option(str, "--family", "NAME", "A family of generate, or a folder of formulas."),
            "tolerance": OPTIONS["tolerance"]._replace(help="Guided: an interval's reach to each side. Default: 0.5."),
            "variables": SIZES,
            "flips": CUTOFF,
            "width": CLAUSE_WIDTH,
            "tries": Option(int, "--tries", "N", "Most tries for one measurement. Default: 10000000."),
            "weights": PLANTED_WEIGHTS,
            "runs": Option(int, "--runs", "N", "Runs on each formula. Default: 21 for a walk, and 1 for a search."),
        },
    ),
    "generate": Command(
        "lab",
        "Make a random formula, a labelled set of them, or a tight one.",
        "planted --variables 100 --hide -o f.cnf",
        "lab.generate",
        REPORTS,
        {
            "width": CLAUSE_WIDTH,
            "weights": PLANTED_WEIGHTS,
            "limit": OPTIONS["limit"]._replace(
                help="For one formula's label; 0 skips it. Default: 10, or none with --only."
            ),
            "seed": OPTIONS["seed"]._replace(help="Default: drawn at random, and recorded."),
        },
    ),
    "bounds": Command(
        "lab",
        "Print the proven bounds.",
        "--variables 100 --patterns",
        "lab.bounds",
        ("json",),
        {"width": CLAUSE_WIDTH, "variables": Option(int, "--variables", "N", "Add the tries for N variables.")},
    ),
    "verify": Command(
        "files",
        "Check any solver's model. Exit with 0 if it is right, else 1.",
        "f.cnf answer.txt",
        "files.verify",
        ("quiet",),
        {"formula": Option(str, "", "CNF", "The formula.", REQUIRED)},
    ),
    "resolve": Command(
        "files",
        "Print the closure under bounded resolution.",
        "f.cnf --width 4",
        "files.resolve",
        ("quiet",),
        {
            "formula": Option(str, "", "FILE", "DIMACS CNF, plain or compressed. Default: standard input.", "-"),
            "width": Option(int, "--width", "S", "Longest resolvent to keep. Default: k."),
            "budget": Option(int, "--budget", "N", "Most resolvents to derive. Default: 100000."),
        },
    ),
}
NAMES = (*pyksat.ALGORITHMS, *OTHERS)


def command(name: str) -> Command:
    if name in OTHERS:
        return OTHERS[name]
    kind = pyksat.ALGORITHMS[name]
    own = {
        key: _flag(key, option.kind, option.metavar, option.help, option.default)
        for key, option in kind.options().items()
    }
    return Command(kind.group, kind.summary, kind.example, own=own)


def function(name: str) -> Callable[..., object]:
    """A command's function in the API. Its module is imported now."""
    found: Callable[..., object] = getattr(pyksat, name.replace("-", "_"))
    return found


def run(name: str, given: Mapping[str, object]) -> int:
    """Runs a command with these options. Only now is its handler imported, so it does not wait for the others."""
    module, handler = command(name).handler.split(".")
    handle: Callable[..., int] = getattr(importlib.import_module(f"pyksat.cli.{module}"), handler)
    return handle(function(name), **given)


def declared(name: str) -> dict[str, Option]:
    """A command's options. They are the parameters of its function, with the same defaults."""
    about, parameters = command(name), inspect.signature(function(name)).parameters
    defaults: dict[str, object] = {}
    for key, parameter in parameters.items():
        if key == "options":
            defaults |= dict.fromkeys(RUN_OPTIONS)
        elif parameter.kind is parameter.KEYWORD_ONLY and parameter.default is parameter.empty:
            defaults[key] = REQUIRED
        else:
            defaults[key] = parameter.default if isinstance(parameter.default, int | float | str) else None
    table = {**OPTIONS, **about.own}
    options = {
        key: table[key] if defaults.get(key) is None else table[key]._replace(default=defaults[key])
        for key in [*defaults, *about.extra]
        if key in table
    }
    if "settings" in parameters:
        options |= {key: flag for key, flag in _settings(about.takes).items() if key not in options}
    return options


def _flag(key: str, kind: type, metavar: str | None, text: str, default: object) -> Option:
    """An algorithm's option on the command line. A switch that is on by default has a flag for off too."""
    is_on = kind is bool and default is not False
    return Option(kind, f"--{key}/--no-{key}" if is_on else f"--{key}", metavar, text)


def _settings(group: str | None) -> dict[str, Option]:
    """The flags of an experiment that go to its algorithms: those of one group, or of all."""
    flags: dict[str, Option] = {}
    # By option and by its help, the algorithms that have it.
    owners: dict[str, dict[str, list[str]]] = {}
    for name, kind in pyksat.ALGORITHMS.items():
        for key, flag in command(name).own.items() if group in (None, kind.group) else ():
            flags[key] = flag
            owners.setdefault(key, {}).setdefault(flag.help, []).append(name)
    texts = {key: " ".join(f"{', '.join(names)}: {text}" for text, names in owners[key].items()) for key in flags}
    return {key: flag._replace(help=texts[key], panel="Options of the algorithms") for key, flag in flags.items()}
