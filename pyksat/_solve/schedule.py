"""How `solve` shares its work: a pure function of what its parts report. It knows no part and no formula."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

# The least share of a part that nothing has ruled out. It bounds the loss against the best part at about ten times.
FLOOR = 0.1
# The least share of a part that is ruled out. Evidence can be wrong, and three such parts cost only 6%.
TRICKLE = 0.02
# The share of a part that waits for another to finish. It is not 0, so that the part may use an idle thread.
WAITING = 0.001
# A part whose size is this many times all work so far is ruled out for now. Early estimates can be 20 times too high.
HOPELESS = 300
# A part of promise 1 gets this fraction of another's size before that one finishes. If the other was the right
# one, that costs 30%. If this one was, it costs 4.3 times at worst.
PATIENCE = 0.3
# This much work is added to that size, so that even a tiny size leaves a promising part a real turn. It is about
# the time in which a process starts, and so costs little that anyone can see.
GRACE = 6e7
# A part that has used up its size is still given this factor on its work, and more the further it overruns.
OVERRUN = 1.3
# Fewer models show no rate. The time then goes into showing that there are no more.
FLOW = 8
# The promise of the part that lists fastest, and that of all parts together whose next burst may still beat it.
FASTEST, BURSTS = 2.0, 1.0
# A part that lists this many times slower than another is ruled out. Rates vary less than that as a list goes on.
SLOWER = 3


class Report(NamedTuple):
    """What is known of one part."""

    work: float
    """Its work so far."""
    promise: float = 0.0
    """Its claim on the work that the least shares leave open. A favourite has 1."""
    ruled_out: bool = False
    """Whether its own evidence says that it will not answer."""
    size: float = math.inf
    """The work in which it expects to finish for certain."""
    models: int = 0
    """The models that it has listed."""
    dry: float = 0.0
    """Its work since the last of them."""
    latency: float | None = None
    """If its models come in bursts, its work before they began to flow. That says nothing of its rate."""
    passes_all: bool = False
    """Whether the run ends only when it has passed every model itself, whatever the others have listed."""
    cheapness: float = 1.0
    """Its promise and its floor count this many times, since its work takes less time than that of its rivals."""


def shares(reports: Sequence[Report]) -> list[float]:
    """Each part's share of the work from now on."""
    reports = _judge_sizes(_judge_rates(reports))
    finisher = min(range(len(reports)), key=lambda at: reports[at].size)
    waits = [at != finisher and _has_had_its_turn(report, reports[finisher].size) for at, report in enumerate(reports)]
    least = [
        WAITING if waiting else TRICKLE if report.ruled_out else FLOOR * report.cheapness
        for report, waiting in zip(reports, waits, strict=True)
    ]
    claims = [
        0.0 if waiting else report.promise * report.cheapness for report, waiting in zip(reports, waits, strict=True)
    ]
    if not any(claims):
        claims = [float(at == finisher) for at in range(len(reports))] if any(waits) else least
    rest = (1 - sum(least)) / sum(claims)
    return [share + rest * claim for share, claim in zip(least, claims, strict=True)]


def _has_had_its_turn(report: Report, rival_size: float) -> bool:
    # The rival is certain to finish, so promise beyond a favourite's counts for less and less.
    promise = min(report.promise, math.sqrt(report.promise))
    return report.work >= max(PATIENCE * promise, TRICKLE) * (rival_size + GRACE)


def _judge_sizes(reports: Sequence[Report]) -> list[Report]:
    """Raises a size that was too low, and rules out a part whose size is hopeless."""
    total = sum(report.work for report in reports)

    def judge(report: Report) -> Report:
        if report.size == math.inf:
            return report
        size = max(report.size, OVERRUN * report.work, report.work * math.sqrt(report.work / report.size))
        is_hopeless = size > HOPELESS * total and not report.models
        return report._replace(size=size, ruled_out=report.ruled_out or is_hopeless)

    return [judge(report) for report in reports]


def _judge_rates(reports: Sequence[Report]) -> Sequence[Report]:
    """Once models flow, their rates take the place of all other promise."""
    flowing = [report for report in reports if report.models >= FLOW]
    if not flowing:
        return reports
    most = max((report.models for report in flowing if report.passes_all), default=0)

    def handicap(report: Report) -> float:
        """A list is guessed to be half done. A part that is behind has further to go, and must be that much faster."""
        return 2 - report.models / most if most and report.passes_all else 1

    fastest = max(flowing, key=lambda report: _present_rate(report) / handicap(report))
    best = _present_rate(fastest)

    def may_burst(report: Report) -> bool:
        if report.latency is None or report is fastest:
            return False
        return report.models < FLOW or _mean_rate(report) / handicap(report) > best / handicap(fastest)

    hopefuls = sum(may_burst(report) and report.promise > 0 for report in reports)

    def judge(report: Report) -> Report:
        if report is fastest:
            return report._replace(promise=FASTEST, ruled_out=False)
        if may_burst(report):
            return report._replace(promise=BURSTS / hopefuls if report.promise else 0.0)
        return report._replace(promise=0.0, ruled_out=SLOWER * _present_rate(report) < best)

    return [judge(report) for report in reports]


def _mean_rate(report: Report) -> float:
    """Models for each unit of work."""
    return report.models / (report.work - (report.latency or 0))


def _present_rate(report: Report) -> float:
    """A part that has been dry for longer than it flowed has, at best, the rate of a model that comes now."""
    is_flowing = 2 * report.dry < report.work - (report.latency or 0)
    return _mean_rate(report) if is_flowing else 1 / max(report.dry, 1)
