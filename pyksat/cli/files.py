"""The commands `verify` and `resolve`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from pyksat import OptionError
from pyksat.cli import inputs, process
from pyksat.cli.progress import Display

if TYPE_CHECKING:
    from pyksat import Closure


def verify(check: Callable[..., int], *, formula: str, solution: str, relaxed: bool, quiet: bool) -> int:
    if solution == "-" and (formula == "-" or process.is_terminal(sys.stdin)):
        raise OptionError("solution", "must be a file, or be piped in. Usage: pyksat solve f.cnf | pyksat verify f.cnf")
    models = check(inputs.one_file(formula), solution, relaxed=relaxed)
    if not quiet:
        print("c the model satisfies every clause" if models == 1 else f"c all {models} models satisfy every clause")
        print("s VERIFIED")
    return 0


def resolve(
    close: Callable[..., Closure], *, formula: str, quiet: bool, progress: bool | None = None, **given: object
) -> int:
    with Display(progress, quiet) as display:
        closure = close(inputs.one_file(formula), progress=display, **given)
    if not closure.complete:
        remedy = "raise --budget or --timeout for more"
        process.say(
            "warning", f"the closure was cut short, and is complete for width {closure.width_reached}; {remedy}"
        )
    closure.write(sys.stdout.buffer)
    return 0
