"""The proven bounds, as tables."""

from __future__ import annotations

from pyksat import _core
from pyksat._algorithms.proven.baumer_schuler import BaumerSchuler
from pyksat._algorithms.proven.combined.combined import PatternBound
from pyksat._algorithms.proven.ppsz import SOURCE as PPSZ
from pyksat._algorithms.proven.proven import DEFAULT_ERROR, AlgorithmBound, Proven
from pyksat._algorithms.proven.rolf import Rolf
from pyksat._algorithms.table import ALGORITHMS
from pyksat._base.checks import between, refuse_given, whole
from pyksat._base.figures import Figures
from pyksat._theory import ppsz

MAX_WIDTH = 100
UNPROVEN, ABSENT, ANALYSIS, LIMIT = "stated without proof", "not implemented", "a later analysis", "a limit"
SHARED_START = "PPSZ and the walk from one start, as the width grows"
# By clause length: source, base, status and subject.
OTHER_RESULTS = {
    3: [
        (PPSZ, 2**0.446, UNPROVEN, "PPSZ on every formula, in 2^(0.446 n)"),
        ("Dantsin and others 2002", 1.481, ABSENT, "a finer search of the balls"),
        ("Iwama, Tamaki 2004", 1.3238, LIMIT, SHARED_START),
        ("Rolf 2006", 1.32216, ANALYSIS, SHARED_START),
        ("Hertli 2011", 1.30704, ANALYSIS, "PPSZ on every formula; a limit as the width grows"),
        ("Makino, Tamaki, Yamamoto 2011", 1.3303, ABSENT, "the walk of Hofmeister and others, derandomized"),
        ("Liu 2018", 1.32793, ABSENT, "deterministic branching and local search"),
        ("Scheder 2021", 1.306973, ANALYSIS, "PPSZ for one model; a limit as the width grows"),
    ],
    4: [
        (PPSZ, 2**0.562, UNPROVEN, "PPSZ on every formula, in 2^(0.562 n)"),
        ("Iwama, Tamaki 2004", 1.474, LIMIT, SHARED_START),
        ("Hertli 2011", 1.46899, ANALYSIS, "PPSZ on every formula; a limit as the width grows"),
    ],
}


class OtherBound(Figures):
    """A published bound that no run here can claim."""

    source: str
    """Authors and year."""
    base: float
    status: str
    """One of "stated without proof", "a limit", "a later analysis" and "not implemented"."""
    about: str
    """The algorithm, and the formulas for which the bound is given."""


class PpszBound(Figures):
    """A row of one of PPSZ's tables. The derandomization's share of forced variables is `row["lambda"]`."""

    base: float
    k: int
    """The clause length."""
    resolution_width: int
    """The width of the closure."""
    depth: int
    """Of the critical clause trees."""
    Q: float
    """The share of the variables that is forced at this width."""
    R: float
    """The limit of Q. It is also the exponent of the paper's lower bound for depth-3 circuits of bottom fan-in k."""
    L: int
    """The bits of a variable's place."""
    w: int
    """The independence of the sample space."""
    beta: float
    """The entropy term of the 1998 paper's own bound for many models."""
    many_models_exponent: float
    """That bound is 2 to the power of n times this. For k = 3 and 4, Hertli's 1 - R is smaller."""


class BoundsReport(Figures):
    """The figures of the theorems for one clause length."""

    __module__ = "pyksat"
    width: int
    """The clause length."""
    variables: int | None
    """The n for which tries are given."""
    error: float
    """The error target of those tries."""
    algorithms: list[AlgorithmBound]
    """Each algorithm's base."""
    other_results: list[OtherBound]
    """Published bounds for this clause length that no run claims: unproven, limits, or for other algorithms."""
    ppsz_widths: list[PpszBound]
    """PPSZ by the width of its closure."""
    ppsz_depths: list[PpszBound]
    """PPSZ by depth."""
    derandomized: list[PpszBound]
    """Derandomized PPSZ by depth and precision."""
    ppsz_limits: list[PpszBound]
    """PPSZ in the limit, by clause length."""
    clause_pairs: list[PatternBound]
    """With `patterns=True`: Baumer and Schuler's types."""
    strings: list[PatternBound]
    """With `patterns=True`: Rolf's types."""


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
    proven = [kind for kind in ALGORITHMS.values() if issubclass(kind, Proven)]
    report = BoundsReport(
        width=k,
        variables=n,
        error=target,
        algorithms=[row for kind in proven for row in kind.bounds(k, n, target)],
        other_results=[
            OtherBound(source=source, base=base, status=status, about=about)
            for source, base, status, about in [*OTHER_RESULTS.get(k, []), *_for_every_width(k)]
        ],
        ppsz_widths=[_width_row(wide, wide + more * (wide - 2)) for more in range(10)],
        ppsz_depths=[PpszBound(depth=depth, **_width_row(wide, ppsz.width_for(wide, depth))) for depth in range(1, 6)],
        derandomized=[_derandomized_row(wide, depth, precision) for depth in (1, 2) for precision in (2, 4, 8)],
        ppsz_limits=[_limit_row(other) for other in widths],
    )
    if patterns:
        report.update(clause_pairs=BaumerSchuler().pattern_bounds(), strings=Rolf().pattern_bounds())
    return report


def _for_every_width(k: int) -> list[tuple[str, float, str, str]]:
    return [
        ("Dantsin and others 2002", 2 * k / (k + 1), LIMIT, "covering, as its code becomes ideal"),
        ("Moser, Scheder 2011", 2 * (k - 1) / k, ABSENT, "Schöning's walk, derandomized; a limit"),
    ]


def _width_row(k: int, width: int) -> PpszBound:
    share = ppsz.forced_share(k, width)
    return PpszBound(resolution_width=width, Q=share, base=2 ** (1 - share))


def _derandomized_row(k: int, depth: int, precision: int) -> PpszBound:
    share = ppsz.derandomized_share(k, depth, precision)
    row = {"depth": depth, "L": precision, "w": ppsz.independence(k, depth), "lambda": share}
    return PpszBound(row, base=2 ** (1 - share))


def _limit_row(k: int) -> PpszBound:
    share, many = ppsz.limit_share(k), ppsz.many_models_exponent(k)
    return PpszBound(k=k, R=share, base=2 ** (1 - share), beta=ppsz.beta(k), many_models_exponent=many)
