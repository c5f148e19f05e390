"""What is known of a count while its shares are being counted: a tree of sums and products, with bounds."""

from __future__ import annotations

from typing import NamedTuple

from pyksat import _core


class _Layer(NamedTuple):
    """As `_core.Layer`."""

    done: int
    other_branch: Term | None
    factor: int
    waiting: Term | None


class Term:
    """A number from `low` to `high`. It starts as a share to be counted, and may become a formula in smaller terms."""

    def __init__(self, share: _core.Share, parent: Term | None = None) -> None:
        self.share, self.low, self.high = share, 0, 1 << share.projected
        # The finished part of its tree, in which the two sides of a sum or a product count as halves.
        self.explored = 0.0
        self._parent = parent
        self._layers: list[_Layer] = []
        self.innermost: Term | None = None

    @property
    def matters(self) -> bool:
        """It does not once it, or a term that it is part of, is known."""
        term: Term | None = self
        while term is not None and term.low < term.high:
            term = term._parent
        return term is None

    def expand(self, counted: _core.Counted) -> list[Term]:
        """Gives the new terms. The last is the next in depth-first order."""
        terms: list[Term] = []

        def term(share: _core.Share | None) -> Term | None:
            if share is None:
                return None
            terms.append(Term(share, self))
            return terms[-1]

        self._layers = [
            _Layer(_number(layer.done), term(layer.other_branch), _number(layer.factor), term(layer.waiting))
            for layer in counted.layers
        ]
        self.innermost = term(counted.innermost)
        self._tighten(*self._bounds())
        return terms

    def settle(self, count: int) -> None:
        self._tighten(count, count)

    def _tighten(self, low: int, high: int) -> None:
        term = self
        while term.low < term.high:
            term.low, term.high = low, min(high, term.high)
            if term.low == term.high:
                term._layers, term.innermost = [], None
            term.explored = term._finished_part()
            if term._parent is None:
                return
            term = term._parent
            low, high = term._bounds()

    def _bounds(self) -> tuple[int, int]:
        low, high = _ends(self.innermost, 1)
        for done, other_branch, factor, waiting in reversed(self._layers):
            (other_low, other_high), (waiting_low, waiting_high) = _ends(other_branch, 0), _ends(waiting, 1)
            low = done + other_low + factor * waiting_low * low
            high = done + other_high + factor * waiting_high * high
        return low, high

    def _finished_part(self) -> float:
        part = 1.0 if self.innermost is None else self.innermost.explored
        for depth, layer in reversed(list(enumerate(self._layers))):
            if layer.waiting is not None:
                part = (part + layer.waiting.explored) / 2
            # The first layer has only one branch.
            if depth:
                part = (part + (1 if layer.other_branch is None else layer.other_branch.explored)) / 2
        return part


def _ends(term: Term | None, absent: int) -> tuple[int, int]:
    return (absent, absent) if term is None else (term.low, term.high)


def _number(digits: bytes) -> int:
    return int.from_bytes(digits, "little")
