"""The sample space of derandomized PPSZ, for use on its own."""

from __future__ import annotations

from collections.abc import Iterator

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.supervisor import Supervisor
from pyksat._theory.ppsz import MAX_PRECISION


class SampleSpace:
    """Omega(n, w, L): each member gives each of n variables a place from 0 to 2^L - 1.

    Over the whole space, any w variables take every combination of places equally often.
    Iteration is lazy, and gives each member once, in the order that `ppsz(derandomize=True)` uses.
    """

    __module__ = "pyksat"

    def __init__(self, variables: int, independence: int, precision: int = 1) -> None:
        self._parameters = (
            whole("variables", variables, 1, _core.MAX_VARIABLE),
            whole("independence", independence, 1),
            whole("precision", precision, 1, MAX_PRECISION),
        )
        with Supervisor() as supervisor:
            self._space = supervisor.call(
                lambda control: _core.SampleSpace(control, *self._parameters), self._parameters[0]
            )

    @property
    def size(self) -> int:
        """The number of members, which is often too large for `len`."""
        return 1 << self._space.log2_size

    def places(self, index: int) -> list[int]:
        """The member with this number: the places of the variables 1 to n."""
        return self._space.places(self._digits(index))

    def order(self, index: int) -> list[int]:
        """The variables 1 to n, sorted by their places in that member. Ties go by number."""
        return [variable + 1 for variable in self._space.order(self._digits(index))]

    def __iter__(self) -> Iterator[list[int]]:
        return map(self.places, range(self.size))

    def __repr__(self) -> str:
        return f"SampleSpace{self._parameters}"

    def __reduce__(self) -> tuple[type[SampleSpace], tuple[int, int, int]]:
        return SampleSpace, self._parameters

    def _digits(self, index: int) -> list[int]:
        if not 0 <= index < self.size:
            raise IndexError(f"the space has 2^{self._space.log2_size} members, numbered from 0")
        return digits(int(index))


def digits(number: int) -> list[int]:
    """In base 2^64, lowest first."""
    return [number >> shift & ((1 << 64) - 1) for shift in range(0, number.bit_length(), 64)]
