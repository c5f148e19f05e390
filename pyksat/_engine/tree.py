"""The bookkeeping of a search tree whose pieces run as tasks. `rust/core/src/tree.rs` searches one piece."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from pyksat._engine.job import Job

Outcome = dict[str, Any]


@dataclass
class _Join:
    """A cube that was split. Its closing lemmas are due when its last part is refuted."""

    parent: _Join | None
    open_parts: int
    closing: bytes


class Piece(NamedTuple):
    cube: bytes
    join: _Join | None


class Tree:
    def __init__(self, job: Job) -> None:
        self._job = job
        # The last is the next in depth-first order.
        self.waiting = [Piece(b"", None)]
        # Pieces that wait or run.
        self.open = 1
        # Whether every leaf so far was a conflict.
        self.all_conflicts = True

    def request(self, piece: Piece, work: int, pieces_wanted: int, models: int = 1) -> tuple[Any, ...]:
        """A task's first argument. It asks for a split if the tree has fewer than `pieces_wanted` open pieces."""
        return piece.cube, work, max(pieces_wanted - self.open, 0), models, self._job.proving and self.all_conflicts

    def absorb(self, piece: Piece, outcome: Outcome) -> None:
        self.all_conflicts &= not outcome["cut"] and not outcome["models"]
        self._prove(outcome["lemmas"])
        rest, join = outcome["rest"], piece.join
        self.open += len(rest) - 1
        if len(rest) > 1:
            join = _Join(join, len(rest), outcome["closing"])
        self.waiting += [Piece(cube, join) for cube in reversed(rest)]
        while not rest and join is not None:
            join.open_parts -= 1
            if join.open_parts:
                break
            self._prove(join.closing)
            join = join.parent

    @property
    def refuted(self) -> bool:
        return not self.open and self.all_conflicts

    def _prove(self, lemmas: bytes) -> None:
        if self.all_conflicts:
            self._job.prove(lemmas)
