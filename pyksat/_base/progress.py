"""What a run reports while it lasts. A short run never does, so this module is imported on first use."""

from __future__ import annotations

from dataclasses import dataclass

from pyksat._base.figures import Guarantee, Stats


@dataclass(frozen=True)
class Progress:
    """The argument of a `progress=` callback, which runs in the caller's thread ten times a second.

    `phase` is "reading", "preparing", "resolving", "searching", "generating" or "measuring",
    or "waiting" while a cluster has no worker.
    `seconds_left` estimates the time to the run's own end, such as its error target. It may be infinite.
    """

    __module__ = "pyksat"

    phase: str
    seconds: float
    stats: Stats
    seed: int | None = None
    guarantee: Guarantee | None = None
    seconds_left: float | None = None
