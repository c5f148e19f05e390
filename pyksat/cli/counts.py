"""The commands `count` and `backbone`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import pyksat
from pyksat import Status
from pyksat.cli import formatting
from pyksat.cli.reports import print_report
from pyksat.cli.solvers import EXIT_CODES

if TYPE_CHECKING:
    from pyksat import BackboneReport, CountReport

LITERALS_A_LINE = 16


def count(measure: Callable[..., CountReport], **given: object) -> int:
    quiet = bool(given["quiet"])

    def show(report: CountReport) -> None:
        figures, known = report.as_dict(), []
        if report.count is None:
            known.append(f"the count is not known; it is at least {figures['at_least']}")
            known += [f"and at most {figures['at_most']}"] if report.at_most is not None else []
        _print_answer("count", report, quiet, known)
        if report.count is None:
            return
        if not quiet:
            # The lines of the Model Counting Competition.
            print(f"c s type {report.type}")
            print(f"c s log10-estimate {math.log10(report.count) if report.count else -math.inf:.15g}")
            print(f"c s exact arb int {figures['count']}")
        print(f"s {report.type} {figures['count']}")

    return print_report(measure, show, given, as_json=_count_as_json, exit_code=_exit_code, for_each_file=True)


def backbone(measure: Callable[..., BackboneReport], **given: object) -> int:
    quiet = bool(given["quiet"])

    def show(report: BackboneReport) -> None:
        known = []
        if report.status is Status.UNKNOWN:
            known = ["the backbone is not known", _listed("proven", report.proven)]
            known.append("no model was found" if report.undecided is None else _listed("undecided", report.undecided))
        _print_answer("backbone", report, quiet, known)
        words = [] if report.backbone is None else [*report.backbone, 0]
        for first in range(0, len(words), LITERALS_A_LINE):
            print("b", *words[first : first + LITERALS_A_LINE])

    return print_report(measure, show, given, exit_code=_exit_code, for_each_file=True)


def _print_answer(command: str, report: CountReport | BackboneReport, quiet: bool, known: Iterable[str]) -> None:
    comments = [f"pyksat {pyksat.__version__} {command}, seed {report.seed}", *formatting.stats_lines(report.stats)]
    comments += [f"stopped: {report.reason}", *known] if report.reason else []
    for comment in () if quiet else comments:
        print("c", comment)
    print("s", report.status)


def _listed(title: str, literals: list[int]) -> str:
    return " ".join(map(str, [title, *literals, 0]))


def _count_as_json(report: CountReport) -> str:
    """A count is a number here, however long it is."""
    texts = {
        key: str(value) if type(report[key]) is int else formatting.as_json(value)
        for key, value in report.as_dict().items()
    }
    return "{" + ", ".join(f'"{key}": {text}' for key, text in texts.items()) + "}"


def _exit_code(report: CountReport | BackboneReport) -> int:
    return EXIT_CODES[report.status]
