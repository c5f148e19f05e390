"""What a run reports when it ends."""

from __future__ import annotations

import enum
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pyksat import _core
from pyksat._base.figures import Guarantee, Stats

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Status(str, enum.Enum):
    __module__ = "pyksat"
    SATISFIABLE = "SATISFIABLE"
    UNSATISFIABLE = "UNSATISFIABLE"
    UNKNOWN = "UNKNOWN"

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Result:
    """A solver's answer. `reason` says why a search ended early, and `guarantee` what is proven for this run."""

    __module__ = "pyksat"

    status: Status
    algorithm: str
    seed: int | None
    reason: str | None
    stats: Stats
    guarantee: Guarantee | None
    model: list[int] | None = field(repr=False)
    """One signed integer for each variable, in order. It was checked against the clauses as given."""
    core: list[int] | None = None
    """If it is UNSATISFIABLE under assumptions: some of them that suffice for that. They need not be minimal."""
    file: str | None = None
    """The name of the input, if it was a file."""
    variables: int | None = None
    """The formula's number of variables, unless the run ended before it was read."""
    clauses: int | None = None
    """Its number of clauses."""
    best: list[int] | None = field(default=None, repr=False)
    """After a walk with `best=True`: the assignment with the fewest false clauses, as signed integers."""

    @classmethod
    def _packed(cls, bits: bytes | None, length: int, **fields: object) -> Result:
        """A result whose model has one bit a variable until it is asked for, since 2^26 integers take gigabytes."""
        result = cls.__new__(cls)
        vars(result).update(fields, _bits=bits, _variables=length)
        return result

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name != "model":
                raise AttributeError(f"'Result' object has no attribute {name!r}", name=name, obj=self)
            model = vars(self)[name] = None if self._bits is None else _core.model_literals(self._bits, self._variables)
            return model

    @cached_property
    def _bits(self) -> bytes | None:
        return None if self.model is None else _as_bits(self.model)

    @cached_property
    def _variables(self) -> int:
        return len(self.model or ())

    def __bool__(self) -> bool:
        """A result is true only if it is SATISFIABLE."""
        return self.status is Status.SATISFIABLE

    @property
    def values(self) -> NDArray[np.bool_] | None:
        """The model as a Boolean array, in which place 0 is for variable 1. None without a model."""
        import numpy as np

        if self._bits is None:
            return None
        packed = np.frombuffer(self._bits.ljust(self._variables // 8 + 1, b"\0"), np.uint8)
        return np.unpackbits(packed, count=self._variables, bitorder="little").view(np.bool_)

    def v_lines(self) -> Iterator[str]:
        """The model, or else the best assignment, in the SAT Competition format and in pieces of whole lines."""
        is_best = self._bits is None and self.best is not None
        bits, n = (_as_bits(self.best or []), len(self.best or [])) if is_best else (self._bits, self._variables)
        variable = 0
        while bits is not None and variable <= n:
            text, variable = _core.model_lines(bits, n, variable, 4096)
            yield text

    def as_dict(self, *, model: bool = True) -> dict[str, Any]:
        """What `--json` prints. `model=False` leaves the model and the best assignment as None."""
        return {
            "status": self.status.value,
            "model": self.model if model else None,
            "best": self.best if model else None,
            "core": self.core,
            "reason": self.reason,
            "algorithm": self.algorithm,
            "seed": self.seed,
            "stats": self.stats,
            "guarantee": self.guarantee,
            **self._about_the_input(),
        }

    def _about_the_input(self) -> dict[str, str | int | None]:
        return {"file": self.file, "variables": self.variables, "clauses": self.clauses}


def _as_bits(literals: list[int]) -> bytes:
    digits = "".join("1" if literal > 0 else "0" for literal in reversed(literals))
    return int(digits or "0", 2).to_bytes(len(digits) // 8 + 1, "little")
