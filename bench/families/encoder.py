"""Writes constraints and gates as clauses."""

from __future__ import annotations

import itertools
import random
from collections.abc import Callable, Hashable, Iterable, Sequence

Clauses = list[list[int]]
Family = Callable[[random.Random], Clauses]


def signed(source: random.Random, variables: Iterable[int], positive: float = 0.5) -> list[int]:
    return [variable if source.random() < positive else -variable for variable in variables]


def random_edges(source: random.Random, vertices: int, count: int) -> list[tuple[int, int]]:
    return source.sample(list(itertools.combinations(range(vertices), 2)), count)


class Encoder:
    def __init__(self) -> None:
        self.clauses: Clauses = []
        self._numbers: dict[Hashable, int] = {}

    def variable(self, *name: Hashable) -> int:
        """The variable of this name, or without a name a fresh one."""
        return self._numbers.setdefault(name or object(), len(self._numbers) + 1)

    def add(self, *literals: int) -> None:
        self.clauses.append(list(literals))

    def at_most_one(self, literals: Iterable[int]) -> None:
        self.clauses += [[-one, -other] for one, other in itertools.combinations(literals, 2)]

    def exactly_one(self, literals: Iterable[int]) -> None:
        self.add(*literals)
        self.at_most_one(self.clauses[-1])

    def at_most(self, most: int, literals: Iterable[int]) -> None:
        """A sequential counter. `reached[i]` follows from i + 1 true literals so far."""
        reached = [self.constant(False)] * most
        for literal in literals:
            self.add(-literal, -reached[-1])
            before, reached = reached, [self.variable() for _ in range(most)]
            self.add(-literal, reached[0])
            self.clauses += [[-old, new] for old, new in zip(before, reached, strict=True)]
            self.clauses += [[-literal, -old, new] for old, new in zip(before, reached[1:], strict=False)]

    def constant(self, value: bool) -> int:
        self.add(true := self.variable("true"))
        return true if value else -true

    def gate(self, function: Callable[[int], bool], *inputs: int) -> int:
        """A variable that equals `function` of the number of true inputs."""
        output = self.variable()
        for values in itertools.product((False, True), repeat=len(inputs)):
            differs = [-literal if value else literal for literal, value in zip(inputs, values, strict=True)]
            self.add(*differs, output if function(sum(values)) else -output)
        return output

    def sum_equals(self, columns: Sequence[Sequence[int]], total: int) -> None:
        """The literals of column i are worth 2^i each. Full adders reduce every column to one bit."""
        carries: list[int] = []
        for place in itertools.count():
            bits, carries = [*(columns[place] if place < len(columns) else ()), *carries], []
            if not bits and place >= max(len(columns), total.bit_length()):
                return
            while len(bits) > 1:
                inputs, bits = bits[:3], bits[3:]
                bits.append(self.gate(lambda count: count % 2 == 1, *inputs))
                carries.append(self.gate(lambda count: count >= 2, *inputs))
            bit = bits[0] if bits else self.constant(False)
            self.add(bit if total >> place & 1 else -bit)
