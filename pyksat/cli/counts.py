"""The commands `count`, `sample` and `backbone`."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import pyksat
from pyksat import Figures, Status
from pyksat.cli import formatting
from pyksat.cli.reports import print_report
from pyksat.cli.solvers import EXIT_CODES

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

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
        for variable, share in enumerate(report.marginals or (), 1):
            if share is not None:
                print(f"m {variable} {share:.12g}")

    return print_report(measure, show, given, as_json=_count_as_json, exit_code=_exit_code, for_each_file=True)


def sample(draw: Callable[..., NDArray[np.bool_]], **given: object) -> int:
    quiet, seed = bool(given["quiet"]), given.pop("seed", None)

    def measure(formula: str, **options: object) -> Figures:
        own_seed = random.SystemRandom().getrandbits(32) if seed is None else seed

        def report(rows: Iterable[NDArray[np.bool_]], status: Status, reason: str | None = None) -> Figures:
            return Figures(status=status, models=rows, reason=reason, seed=own_seed, file=formula)

        try:
            rows = draw(formula, seed=own_seed, **options)
        except TimeoutError:
            return report([], Status.UNKNOWN, "timeout")
        except pyksat.Interrupted as interruption:
            raise pyksat.Interrupted(report([], Status.UNKNOWN, "interrupted")) from interruption
        return report(rows, Status.SATISFIABLE if len(rows) else Status.UNSATISFIABLE)

    def show(report: Figures) -> None:
        comments = [f"pyksat {pyksat.__version__} sample, seed {report['seed']}"]
        if report["reason"]:
            comments += [f"stopped: {report['reason']}", "exact samples need a finished count, so there are none"]
        for comment in () if quiet else comments:
            print("c", comment)
        print("s", report["status"])
        for row in report["models"]:
            _print_literals("v", _literals(row))

    def as_json(report: Figures) -> str:
        return formatting.as_json(Figures(report, models=list(map(_literals, report["models"]))))

    return print_report(measure, show, given, as_json=as_json, exit_code=_exit_code, for_each_file=True)


def backbone(measure: Callable[..., BackboneReport], **given: object) -> int:
    quiet = bool(given["quiet"])

    def show(report: BackboneReport) -> None:
        known = []
        if report.status is Status.UNKNOWN:
            known = ["the backbone is not known", _listed("proven", report.proven)]
            known.append("no model was found" if report.undecided is None else _listed("undecided", report.undecided))
        _print_answer("backbone", report, quiet, known)
        if report.backbone is not None:
            _print_literals("b", report.backbone)

    return print_report(measure, show, given, exit_code=_exit_code, for_each_file=True)


def _print_answer(command: str, report: CountReport | BackboneReport, quiet: bool, known: Iterable[str]) -> None:
    comments = [f"pyksat {pyksat.__version__} {command}, seed {report.seed}", *formatting.stats_lines(report.stats)]
    comments += [f"stopped: {report.reason}", *known] if report.reason else []
    for comment in () if quiet else comments:
        print("c", comment)
    print("s", report.status)


def _literals(row: NDArray[np.bool_]) -> list[int]:
    return [variable if value else -variable for variable, value in enumerate(row.tolist(), 1)]


def _print_literals(mark: str, literals: list[int]) -> None:
    words = [*map(str, literals), "0"]
    for first in range(0, len(words), LITERALS_A_LINE):
        print(mark, " ".join(words[first : first + LITERALS_A_LINE]))


def _listed(title: str, literals: list[int]) -> str:
    return " ".join(map(str, [title, *literals, 0]))


def _count_as_json(report: CountReport) -> str:
    """A count is a number here, however long it is."""
    texts = {
        key: str(value) if type(report[key]) is int else formatting.as_json(value)
        for key, value in report.as_dict().items()
    }
    return "{" + ", ".join(f'"{key}": {text}' for key, text in texts.items()) + "}"


def _exit_code(report: Figures) -> int:
    return EXIT_CODES[report["status"]]
