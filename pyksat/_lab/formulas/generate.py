"""Random formulas, and tight ones."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable

from pyksat import _core
from pyksat._base.checks import between, one_of, refuse_given, seed_or_fresh, whole
from pyksat._base.errors import OptionError
from pyksat._base.files import Writable, open_output
from pyksat._base.formula import Formula
from pyksat._base.supervisor import OnProgress, Supervisor
from pyksat._lab.formulas.families import Families
from pyksat._lab.formulas.tight import TIGHT, count_clauses
from pyksat._theory.thresholds import threshold

FAMILIES = ("uniform", "planted", "unique", "xor", *TIGHT)


def generate(
    family: str,
    *,
    variables: int,
    width: int = 3,
    ratio: float | None = None,
    clauses: int | None = None,
    hide: bool = False,
    seed: int | None = None,
    output: Writable | None = None,
    progress: OnProgress | None = None,
) -> Formula:
    """A random k-CNF, with a comment that gives the command for it. `output` is a path or file that gets it too.

    "uniform" draws each clause independently. "planted" draws only clauses that a secret model satisfies, and with
    `hide` its literals are as often true as false. "unique" and "xor" have exactly one model; "xor" is a full-rank
    linear system. The number of clauses is `clauses`, or `ratio` times the variables; the default is the threshold.
    "ring" and "triples" are not random: they are the formulas on which Schöning's and PPZ's bounds are tight.
    """
    n, k, m = check_shape(family, variables, width, ratio, clauses, hide)
    seed = seed_or_fresh(seed)
    size = "" if family in ("xor", *TIGHT) else f" --clauses {m}"
    command = f"pyksat generate {family} --variables {n} --width {k}{size}{' --hide' if hide else ''} --seed {seed}"
    with (
        Supervisor(None, progress) as supervisor,
        contextlib.nullcontext() if output is None else open_output(output, "output", holds_formula=True) as file,
    ):
        supervisor.phase = "generating"
        rows = TIGHT[family](n, k) if family in TIGHT else _draw(Families(k, seed, supervisor), family, n, m, hide)
        formula = Formula(rows, variables=n, comments=[command, f"made by pyksat {_core.VERSION}"])
        if file is not None:
            formula._write_to(file)
    return formula


def _draw(families: Families, family: str, n: int, m: int, hide: bool) -> Iterable[Iterable[int]]:
    if family == "uniform":
        parts = [families.uniform(n, m)]
    elif family == "xor":
        parts = families.disguise(n, families.xor(n))
    else:
        parts = families.disguise(n, [families.planted(n, m, hide) if family == "planted" else families.unique(n, m)])
    return parts[0] if len(parts) == 1 else itertools.chain(*map(Formula, parts))


def check_shape(
    family: str, variables: int, width: int, ratio: float | None, clauses: int | None, hide: bool
) -> tuple[int, int, int]:
    """The numbers of variables, of literals a clause, and of clauses."""
    one_of("family", family, FAMILIES)
    n = whole("variables", variables, 1, _core.MAX_VARIABLE)
    k = whole("width", width, 2, _core.MAX_VARIABLE)
    if n < (least := k + (family == "xor")):
        raise OptionError("variables", f"must be at least {least} for {family} formulas of width {k}")
    if hide and (family != "planted" or k < 3):
        raise OptionError("hide", "is only for planted formulas of width 3 or more")
    if family == "xor":
        refuse_given("cannot be chosen for xor, which has one equation a variable", ratio=ratio, clauses=clauses)
        option, m = "variables", float(n << min(k - 1, 64))
    elif family in TIGHT:
        refuse_given(f"cannot be chosen for {family}, whose clauses are fixed", ratio=ratio, clauses=clauses)
        option, m = "variables", count_clauses(family, n, k)
    elif clauses is not None:
        refuse_given("cannot be given together with the number of clauses", ratio=ratio)
        option, m = "clauses", whole("clauses", clauses, 0)
    else:
        option, m = "ratio", n * (threshold(k) if ratio is None else between("ratio", ratio, 0))
    if m * k > _core.MAX_LITERALS:
        raise OptionError(option, f"gives {m:.3g} clauses of width {k}, above the limit of 2^30 literals")
    count = round(m)
    if family == "unique" and count < (least := (1 << min(k, 64)) - 1 + n - k):
        if ratio is not None or clauses is not None or least * k > _core.MAX_LITERALS:
            raise OptionError(option, f"gives {count} clauses, but one model takes at least {least} here")
        count = least
    return n, k, count
