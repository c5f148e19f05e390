"""What a run reports, while it lasts and when it ends."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from pyksat import _core
from pyksat._base.figures import Guarantee, Stats
from pyksat._base.frozen import frozen


class Status(str, enum.Enum):
    SATISFIABLE = "SATISFIABLE"
    UNSATISFIABLE = "UNSATISFIABLE"
    UNKNOWN = "UNKNOWN"

    def __str__(self) -> str:
        return self.name


@frozen
class Result:
    """A solver's answer. `reason` says why a search ended early, and `guarantee` what is proven for this run."""

    status: Status
    algorithm: str
    seed: int | None
    reason: str | None
    stats: Stats
    guarantee: Guarantee | None
    # One bit a variable, because a list of 2^26 integers takes gigabytes.
    _bits: bytes | None
    _variables: int
    core: list[int] | None = None
    """If it is UNSATISFIABLE under assumptions: some of them that suffice for that. They need not be minimal."""

    def __bool__(self) -> bool:
        """A result is true only if it is SATISFIABLE."""
        return self.status is Status.SATISFIABLE

    @cached_property
    def model(self) -> list[int] | None:
        """One signed integer for each variable, in order. It was checked against the clauses as given."""
        return None if self._bits is None else _core.model_literals(self._bits, self._variables)

    def v_lines(self) -> Iterator[str]:
        """The model in the SAT Competition format, in pieces of whole lines."""
        variable = 0
        while self._bits is not None and variable <= self._variables:
            text, variable = _core.model_lines(self._bits, self._variables, variable, 4096)
            yield text

    def as_dict(self, *, model: bool = True) -> dict[str, Any]:
        """What `--json` prints. `model=False` leaves the model as None."""
        return {
            "status": self.status.value,
            "model": self.model if model else None,
            "core": self.core,
            "reason": self.reason,
            "algorithm": self.algorithm,
            "seed": self.seed,
            "stats": self.stats,
            "guarantee": self.guarantee,
        }


@frozen
class Progress:
    """The argument of a `progress=` callback, which runs in the caller's thread ten times a second.

    `phase` is "reading", "preparing", "resolving", "searching", "generating" or "measuring",
    or "waiting" while a cluster has no worker.
    `seconds_left` estimates the time to the run's own end, such as its error target. It may be infinite.
    """

    phase: str
    seconds: float
    stats: Stats
    seed: int | None = None
    guarantee: Guarantee | None = None
    seconds_left: float | None = None
