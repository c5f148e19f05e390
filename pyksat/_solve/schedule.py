"""How `solve` shares its work among its parts: a pure function of the formula's shape and of their reports.

Work is in rough nanoseconds. The numbers were chosen on the benchmark's tuning families and on uniform formulas.
Changing any one of them by half moves the mean time by a few percent.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from pyksat._solve.shape import Regime

# By regime, the weight with which each part begins. A part that is not named has only its least share.
FIRST_WEIGHTS: Mapping[Regime, Mapping[str, float]] = {
    Regime.STRUCTURED: {"cadical": 1, "swarm": 0.7, "probsat": 0.4, "lookahead": 0.2},
    Regime.SPARSE: {"probsat": 1},
    Regime.HARD: {"swarm": 1, "lookahead": 0.2},
    Regime.HARD_AND_LARGE: {"survey": 1, "swarm": 0.05},
    Regime.OVERFULL: {"lookahead": 1, "swarm": 0.2, "probsat": 0.05},
}
# The least share of any part. It bounds the loss when all evidence misleads, and four such parts cost only 8%.
LEAST = 0.02
# That of CaDiCaL, unless the formula looks random and its learnt clauses bear that out. Its wins are the hardest to
# foresee, and only it finds a small hard part in a large formula.
LEAST_OF_CADICAL = 0.1
# A part's weight is halved after this much work without a gain, is a third after twice as much, and so on.
FADING = 1e7
# The tree is sure to finish, so it takes over once the others have had this part of its size. On a random formula a
# walk finds a model, if there is one, far sooner than that.
PATIENCE, PATIENCE_IF_RANDOM = 0.2, 0.04
# Once a part has listed this many models, their rates say more than any other evidence.
FLOW = 8


class Report(NamedTuple):
    """What a part says of itself."""

    work: float
    # Whether it is getting nearer to an answer, or None if it cannot tell yet. And its work since it last was.
    is_gaining: bool | None = None
    idle: float = 0
    # The work in which it expects to finish for certain.
    size: float = math.inf
    # The models that it has listed, its work since they began to come, and whether that may follow a long search.
    models: int = 0
    listing_work: float = 0
    has_bursts: bool = False


def shares(regime: Regime, reports: Mapping[str, Report]) -> dict[str, float]:
    """By name, each part's share of the work from now on."""
    least = dict.fromkeys(reports, LEAST)
    if (cadical := reports.get("cadical")) is not None:
        # Short learnt clauses show a structure that the shape has missed.
        regime = Regime.STRUCTURED if cadical.is_gaining else regime
        if regime is Regime.STRUCTURED or cadical.is_gaining is None:
            least["cadical"] = LEAST_OF_CADICAL
    weights = _by_rate(regime, reports) or _for_the_finisher(regime, reports) or _by_gain(regime, reports)
    rest, total = 1 - sum(least.values()), sum(weights.values())
    return {name: least[name] + rest * (weights.get(name, 0) / total if total else 1 / len(least)) for name in least}


def _by_rate(regime: Regime, reports: Mapping[str, Report]) -> dict[str, float]:
    """While models flow, nearly all work goes to the part with the most of them for its work.

    A part whose first burst is yet to come keeps its first weight, beside the 1 of that part.
    """
    rates = {name: report.models / report.listing_work for name, report in reports.items() if report.models >= FLOW}
    if not rates:
        return {}
    waiting = {name: FIRST_WEIGHTS[regime].get(name, 0) for name, report in reports.items() if report.has_bursts}
    return waiting | {name: (rate / max(rates.values())) ** 3 for name, rate in rates.items()}


def _for_the_finisher(regime: Regime, reports: Mapping[str, Report]) -> dict[str, float]:
    finisher = min(reports, key=lambda name: reports[name].size)
    others = sum(report.work for name, report in reports.items() if name != finisher)
    patience = PATIENCE if regime is Regime.STRUCTURED else PATIENCE_IF_RANDOM
    if others <= patience * reports[finisher].size:
        return {}
    # Where CaDiCaL gains, the tree is mostly lopsided, and its size an underestimate.
    return {finisher: 1, "cadical": float("cadical" in reports and bool(reports["cadical"].is_gaining))}


def _by_gain(regime: Regime, reports: Mapping[str, Report]) -> dict[str, float]:
    first = dict(FIRST_WEIGHTS[regime])
    if "swarm" not in reports:
        first["probsat"] = first.get("probsat", 0) + first.get("swarm", 0)
    return {name: first.get(name, 0) / (1 + report.idle / FADING) for name, report in reports.items()}
