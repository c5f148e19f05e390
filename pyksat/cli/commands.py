"""The commands: what each says of itself, and how it differs from its function in the API."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Callable, Mapping
from typing import NamedTuple

import pyksat
from pyksat.cli.options import (
    ANY_ETA,
    CLAUSE_WIDTH,
    DEFAULT_FLIPS,
    OPTIONS,
    PLANTED_WEIGHTS,
    REQUIRED,
    SIZES,
    Option,
)

ANSWER, PROVEN, LAB, FILES = "Get an answer", "Run an algorithm with a theorem", "Experiment", "Work with files"
ABOUT = """The k-SAT solver whose answers come with a theorem.

To get an answer, pick solve. To get a proven bound on the chance of a missed model, pick schoening, or rolf for 3-CNF.
Solvers exit with 10 for SATISFIABLE, 20 for UNSATISFIABLE and 0 for UNKNOWN.

A formula is a DIMACS file. This one has 3 variables and 2 clauses, and means (x1 or not x2) and (x2 or x3):

    p cnf 3 2
    1 -2 0
    2 3 0"""
EXAMPLE = "pyksat generate planted --variables 300 | pyksat solve"
SOLVER = "solvers.run"
# What a function takes as `**options`.
RUN_OPTIONS = ("seed", "threads", "timeout", "client", "relaxed", "progress")


class Command(NamedTuple):
    # Gives the function of the API, whose module is then imported.
    function: Callable[[], Callable[..., object]]
    group: str
    summary: str
    example: str
    # The module and the name of what takes that function and the options, prints the result, and gives the exit code.
    handler: str = SOLVER
    # Options that the API does not have.
    extra: tuple[str, ...] = ("json", "quiet", "no_model")
    # Entries that replace those of `OPTIONS`. None drops one.
    own: Mapping[str, Option | None] = {}

    def run(self, options: Mapping[str, object]) -> int:
        """Only now is the handler imported, so a command does not wait for the others."""
        module, name = self.handler.split(".")
        handle: Callable[..., int] = getattr(importlib.import_module(f"pyksat.cli.{module}"), name)
        return handle(self.function(), **options)


REPORTS = ("json", "quiet")
# In the order of the README's table, which `--help` follows.
COMMANDS = {
    "solve": Command(
        lambda: pyksat.solve,
        ANSWER,
        "Decide any formula quickly. pyksat FILE does the same.",
        "f.cnf --timeout 60",
    ),
    "count": Command(
        lambda: pyksat.count, ANSWER, "Count the models exactly.", "f.cnf --project 1-20", "counts.count", REPORTS
    ),
    "backbone": Command(
        lambda: pyksat.backbone, ANSWER, "Find the literals that every model has.", "f.cnf", "counts.backbone", REPORTS
    ),
    "swarm": Command(
        lambda: pyksat.swarm, ANSWER, "Find a model of a hard random formula by 256 walks at once.", "f.cnf --seed 1"
    ),
    "probsat": Command(
        lambda: pyksat.probsat, ANSWER, "Find a model of a random formula by one walk.", "f.cnf --seed 1"
    ),
    "lookahead": Command(
        lambda: pyksat.lookahead,
        ANSWER,
        "Refute a formula, or list its models, by a complete search.",
        "f.cnf --proof f.drat",
    ),
    "survey": Command(
        lambda: pyksat.survey,
        ANSWER,
        "Find a model of a large random formula near the threshold.",
        "f.cnf --timeout 600",
    ),
    "schoening": Command(
        lambda: pyksat.schoening, PROVEN, "Schöning's random walk: (4/3)^n for 3-CNF.", "f.cnf --error 1e-6"
    ),
    "ppz": Command(
        lambda: pyksat.ppz, PROVEN, "Random orders with forced values: 1.5875^n for 3-CNF.", "f.cnf --tries 1000000"
    ),
    "ppsz": Command(
        lambda: pyksat.ppsz,
        PROVEN,
        "Bounded resolution, then ppz. It can be derandomized.",
        "f.cnf --derandomize --proof f.drat",
    ),
    "hssw": Command(lambda: pyksat.hssw, PROVEN, "The walk from independent clauses: 1.3303^n.", "f.cnf --seed 1"),
    "baumer-schuler": Command(
        lambda: pyksat.baumer_schuler,
        PROVEN,
        "The walk from independent clause pairs: 1.3290^n.",
        "f.cnf --variant pairs",
    ),
    "rolf": Command(lambda: pyksat.rolf, PROVEN, "The walk from strings of clauses: 1.3280^n.", "f.cnf --json"),
    "walksat": Command(lambda: pyksat.walksat, LAB, "WalkSAT and WalkSATlm, as published.", "f.cnf --noise 0.567"),
    "fms": Command(
        lambda: pyksat.fms,
        LAB,
        "Focused Metropolis search, as published.",
        "f.cnf --eta 0.37",
        own={
            "eta": OPTIONS["eta"]._replace(
                help="A flip's chance is eta^(break - make). Default: 0.37, or 0.293 if k > 3."
            )
        },
    ),
    "runs": Command(
        lambda: pyksat.runs,
        LAB,
        "Measure run lengths: success rates, percentiles, ITS99 and TTS99.",
        "walksat,schoening set/*.cnf --runs 1000 --flips 100000 --plot runs.png",
        "studies.runs",
        REPORTS,
        {
            "algorithm": OPTIONS["algorithm"]._replace(
                help="walksat, fms, probsat, swarm, one that estimate takes, or several as in a,b."
            ),
            "formulas": OPTIONS["formula"],
            "eta": ANY_ETA,
            "csv": Option(str, "--csv", "FILE", "Write a row for each run."),
        },
    ),
    "transition": Command(
        lambda: pyksat.transition,
        LAB,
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
            "width": CLAUSE_WIDTH,
            "weights": PLANTED_WEIGHTS,
            "flips": DEFAULT_FLIPS,
            "eta": ANY_ETA,
            "csv": Option(str, "--csv", "FILE", "Write each point as it arrives."),
            "relaxed": None,
        },
    ),
    "trace": Command(
        lambda: pyksat.trace,
        LAB,
        "Show one try of an algorithm, step by step.",
        "schoening f.cnf --seed 1",
        "trace.run",
        ("json",),
        {
            "tries": Option(int, "--tries", "N", "Tries for the plot."),
            "plot": Option(str, "--plot", "FILE", "Draw many tries beside the theory's curve, as PNG, SVG or PDF."),
        },
    ),
    "estimate": Command(
        lambda: pyksat.estimate,
        LAB,
        "Measure a try's chance of success, beside the proven one.",
        "schoening f.cnf --tries 10000000",
        "lab.estimate",
        REPORTS,
        {"tries": Option(int, "--tries", "N", "Tries to run. Default: a million, or until --timeout.")},
    ),
    "scaling": Command(
        lambda: pyksat.scaling,
        LAB,
        "Measure how the tries or the run lengths grow with n.",
        "schoening ppz --variables 20:50:10 --plot growth.png",
        "lab.scaling",
        REPORTS,
        {
            "family": OPTIONS["family"]._replace(flags="--family", metavar="NAME"),
            "variables": SIZES,
            "width": CLAUSE_WIDTH,
            "tries": Option(int, "--tries", "N", "Most tries for one measurement."),
            "weights": PLANTED_WEIGHTS,
            "runs": Option(int, "--runs", "N", "A walk's runs on each formula. Default: 21."),
            "flips": DEFAULT_FLIPS,
            "eta": ANY_ETA,
            "relaxed": None,
        },
    ),
    "generate": Command(
        lambda: pyksat.generate,
        LAB,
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
        lambda: pyksat.bounds,
        LAB,
        "Print the proven bounds.",
        "--variables 100 --patterns",
        "lab.bounds",
        ("json",),
        {"width": CLAUSE_WIDTH, "variables": Option(int, "--variables", "N", "Add the tries for N variables.")},
    ),
    "verify": Command(
        lambda: pyksat.verify,
        FILES,
        "Check any solver's model. Exit with 0 if it is right, else 1.",
        "f.cnf answer.txt",
        "files.verify",
        ("quiet",),
        {"formula": Option(str, "", "CNF", "The formula.", REQUIRED)},
    ),
    "resolve": Command(
        lambda: pyksat.resolve,
        FILES,
        "Print the closure under bounded resolution.",
        "f.cnf --width 4",
        "files.resolve",
        ("quiet",),
        {"formula": Option(str, "", "FILE", "DIMACS CNF, plain or compressed. Default: standard input.", "-")},
    ),
}


def declared(name: str) -> dict[str, Option]:
    """A command's options are the parameters of its function, with the same defaults."""
    command = COMMANDS[name]
    defaults: dict[str, object] = {}
    for key, parameter in inspect.signature(command.function()).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            defaults |= dict.fromkeys(RUN_OPTIONS)
        elif parameter.kind is parameter.KEYWORD_ONLY and parameter.default is parameter.empty:
            defaults[key] = REQUIRED
        else:
            defaults[key] = parameter.default if isinstance(parameter.default, int | str) else None
    table = {**OPTIONS, **command.own}
    return {
        key: option if defaults.get(key) is None else option._replace(default=defaults[key])
        for key in [*defaults, *command.extra]
        if (option := table.get(key)) is not None
    }
