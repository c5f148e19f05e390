"""Whose turn it is, when several searches share the work. It counts work alone, and knows no clock."""

from __future__ import annotations

import collections
from collections.abc import Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

Taker = TypeVar("Taker", bound=Hashable)


class Claim(NamedTuple):
    share: float
    """Its part of all work: above 0, and summing to 1 over the takers."""
    task: int
    """The work of its next task."""


class Turns(Generic[Taker]):
    """Each taker earns credit at the rate of its share, and pays for its tasks with it.

    A task is due when its taker would have earned its cost by the time that it ends. So nobody is ever more than one
    task behind or ahead, and a dear first task waits until the others have had their part.
    """

    def __init__(self) -> None:
        self._credit: dict[Taker, float] = collections.defaultdict(float)

    def queue(self, claims: Mapping[Taker, Claim]) -> list[Taker]:
        """The takers, in the order in which their tasks are due."""
        return sorted(claims, key=lambda taker: self._wait(taker, claims[taker]))

    def give(self, taker: Taker, claims: Mapping[Taker, Claim]) -> None:
        """Everyone earns credit until the task of `taker` is due, and `taker` pays for it."""
        wait = max(self._wait(taker, claims[taker]), 0)
        for other, claim in claims.items():
            # One that cannot use its share, such as a search with a single thread, saves up one task at most.
            self._credit[other] = min(self._credit[other] + wait * claim.share, claim.task)
        self._credit[taker] -= claims[taker].task

    def charge(self, taker: Taker, work: int) -> None:
        """A task took this much more than was paid for it. It may be negative."""
        self._credit[taker] -= work

    def _wait(self, taker: Taker, claim: Claim) -> float:
        return (claim.task * (1 - claim.share) - self._credit[taker]) / claim.share
