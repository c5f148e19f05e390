"""PPZ's tries that run beside another search, a few at a time."""

from __future__ import annotations

from pyksat import _core


class TryStream:
    """One seed's batches, handed out in order. None is used twice."""

    def __init__(self, kernel: _core.Ppz, problem: _core.Problem, seed: int) -> None:
        self.batch_tries, self.try_work = kernel.batch_tries(problem), _core.ppz_try_work(kernel, problem)
        self._seed, self._next_batch = seed, 0

    def take(self, tries: int) -> _core.Span:
        """The rest of the span's last batch is dropped."""
        first = self._next_batch
        self._next_batch += -(-tries // self.batch_tries)
        last_try = first * self.batch_tries + tries
        return _core.Span(seed=self._seed, first=first, end=self._next_batch, tries=last_try, count_all=False)
