"""The proven bounds, as tables."""

from __future__ import annotations

import bisect
import math
from fractions import Fraction

from pyksat import _core
from pyksat._algorithms.proven.combined.combined import VARIANTS
from pyksat._base.checks import between, refuse_given, whole
from pyksat._base.rounding import format_bound
from pyksat._engine.batches import DEFAULT_ERROR
from pyksat._lab.reports import (
    AlgorithmBound,
    BoundsReport,
    DepthBound,
    DerandomizedBound,
    LimitBound,
    OtherBound,
    PatternBound,
    WidthBound,
)
from pyksat._theory import combined, ppsz, walk
from pyksat._theory import patterns as local

MAX_WIDTH = 100
ALWAYS = "every satisfiable formula"
# For k = 3 and 4, the PPSZ paper proves its limit only for one model.
ALWAYS_BY_LATER_PROOF = f"{ALWAYS} (Hertli 2011; Scheder, Steinberger 2017)"
COMBINED = [
    ("hssw", "hssw", "Hofmeister, Schöning, Schuler, Watanabe 2002"),
    *((f"baumer-schuler --variant {variant}", variant, "Baumer, Schuler 2003") for variant in VARIANTS),
    ("rolf", "rolf", "Rolf 2003"),
]
PPSZ = "Paturi, Pudlák, Saks, Zane 1998"
UNPROVEN, ABSENT, ANALYSIS = "stated without proof", "not implemented", "a later analysis"
# By clause length: source, base, status and subject.
OTHER_RESULTS = {
    3: [
        (PPSZ, 2**0.446, UNPROVEN, "PPSZ on every formula, in 2^(0.446 n)"),
        ("Iwama, Tamaki 2004", 1.3238, ABSENT, "PPSZ and the walk from one start"),
        ("Hertli 2011", 1.30704, ANALYSIS, "PPSZ on every formula; a limit as the width grows"),
        ("Scheder 2021", 1.306973, ANALYSIS, "PPSZ for one model; a limit as the width grows"),
    ],
    4: [
        (PPSZ, 2**0.562, UNPROVEN, "PPSZ on every formula, in 2^(0.562 n)"),
        ("Iwama, Tamaki 2004", 1.474, ABSENT, "PPSZ and the walk from one start"),
        ("Hertli 2011", 1.46899, ANALYSIS, "PPSZ on every formula; a limit as the width grows"),
    ],
}


def bounds(
    *, width: int = 3, variables: int | None = None, error: float | None = None, patterns: bool = False
) -> BoundsReport:
    """The base c of each algorithm's c^n for clauses of `width` literals, and the other figures of the theorems.

    With `variables`, each algorithm that has a finite bound gets the `log2_tries` that reach `error` (default e^-20).
    `patterns` adds the tables of clause pairs and strings.
    """
    k = whole("width", width, 2, MAX_WIDTH)
    n = None if variables is None else whole("variables", variables, 1, _core.MAX_VARIABLE)
    if n is None:
        refuse_given("needs the number of variables", error=error)
    target = DEFAULT_ERROR if error is None else between("error", error, 0, 1)
    widths = sorted({3, 4, 5, 6, max(k, 3)})
    # PPSZ's trees need two children a node, so a 2-CNF has the bounds of a 3-CNF.
    wide = max(k, 3)
    report = BoundsReport(
        width=k,
        variables=n,
        error=target,
        algorithms=_algorithms(k, n, target),
        other_results=[
            OtherBound(source=source, base=base, status=status, about=about)
            for source, base, status, about in OTHER_RESULTS.get(k, [])
        ],
        ppsz_widths=[_width_row(wide, wide + more * (wide - 2)) for more in range(10)],
        ppsz_depths=[_depth_row(wide, depth) for depth in range(1, 6)],
        derandomized=[_derandomized_row(wide, depth, precision) for depth in (1, 2) for precision in (2, 4, 8)],
        ppsz_limits=[_limit_row(other) for other in widths],
    )
    if patterns:
        report.update(clause_pairs=_pattern_rows("refined"), strings=_pattern_rows("rolf"))
    return report


def _algorithms(k: int, n: int | None, error: float) -> list[AlgorithmBound]:
    def row(name: str, base: float, source: str, condition: str, log2_tries: float | None = None) -> AlgorithmBound:
        return AlgorithmBound(
            algorithm=name, base=base, source=source, condition=condition, log2_tries=n and log2_tries
        )

    size, wide = n or 0, max(k, 3)
    rows = [row("schoening", walk.base(k), "Schöning 2002", ALWAYS, _log2_walks(size, k, error))]
    for name, search, source in COMBINED if k == 3 else []:
        rows.append(
            row(name, local.search_base(search), source, ALWAYS, combined.log2_worst_walks(search, size, error))
        )
        rows[-1].beats_schoening_from = n and _crossover(search, error)
    limit, ppz_tries = 2 ** (1 - ppsz.limit_share(wide)), math.log2(-math.log(error)) + (1 - 1 / wide) * size
    return [
        *rows,
        row("ppz", 2 ** (1 - 1 / wide), "Paturi, Pudlák, Zane 1997", ALWAYS, ppz_tries),
        row("ppsz", limit, PPSZ, f"{ALWAYS if wide >= 5 else ALWAYS_BY_LATER_PROOF}; a limit as the width grows"),
        row("ppsz --derandomize", limit, "Rolf 2005", "one model; a limit as depth and precision grow"),
    ]


def _log2_walks(n: int, k: int, error: float) -> float:
    return math.log2(-math.log(error)) - walk.log2_success(n, k, walk.default_steps(n, k))


def _crossover(search: str, error: float) -> int:
    """The least n at which a combined walk's worst case needs fewer walks than Schöning's."""

    def wins(n: int) -> bool:
        return combined.log2_worst_walks(search, n, error) < _log2_walks(n, 3, error)

    return bisect.bisect_left(range(256), True, 10, key=wins)


def _width_row(k: int, width: int) -> WidthBound:
    share = ppsz.forced_share(k, width)
    return WidthBound(resolution_width=width, Q=share, base=2 ** (1 - share))


def _depth_row(k: int, depth: int) -> DepthBound:
    share = ppsz.forced_share(k, ppsz.width_for(k, depth))
    return DepthBound(depth=depth, resolution_width=ppsz.width_for(k, depth), Q=share, base=2 ** (1 - share))


def _derandomized_row(k: int, depth: int, precision: int) -> DerandomizedBound:
    share = ppsz.derandomized_share(k, depth, precision)
    return DerandomizedBound(
        {"depth": depth, "L": precision, "w": ppsz.independence(k, depth), "lambda": share}, base=2 ** (1 - share)
    )


def _limit_row(k: int) -> LimitBound:
    """R_k is also the exponent of the paper's lower bound for depth-3 circuits of bottom fan-in k."""
    share = ppsz.limit_share(k)
    many = ppsz.many_models_exponent(k)
    return LimitBound(
        k=k, R=share, base=2 ** (1 - share), beta=ppsz.beta(k), many_models_exponent=many, circuit_exponent=share
    )


def _pattern_rows(search: str) -> list[PatternBound]:
    rows = []
    for links, mu in local.costs(search).items():
        row = PatternBound(type=local.name(search, links))
        if search == "rolf":
            row.stop = "internal" if links in local.open_strings() else "forced"
        row.variables = local.variables(links)
        row.mu = str(mu) if isinstance(mu, Fraction) else format_bound(mu, ".6f", upper=False)
        row["lambda"] = str(Fraction(local.walk_lambda(links)).limit_denominator(10**6))
        rows.append(PatternBound(row, base=local.base(links, float(mu))))
    return rows
