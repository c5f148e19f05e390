"""The formulas on which a theorem is tight. Each has the one model "all true", and no randomness."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

from pyksat._base.errors import OptionError


def ring(n: int, k: int) -> Iterator[list[int]]:
    """Schöning's: each variable implies the next once k - 2 others are true, so a false clause has one right flip."""
    for variable in range(1, n + 1):
        after = variable % n + 1
        others = (other for other in range(1, n + 1) if other not in (variable, after))
        for chosen in itertools.combinations(others, k - 2):
            yield [after, -variable, *(-other for other in chosen)]
    for block in range(k - 1):
        yield list(range(block * k + 1, block * k + k + 1))


def triples(n: int, k: int) -> Iterator[list[int]]:
    """PPZ's: blocks of k variables with all clauses but one, so that only a block's last variable is forced."""
    for first in range(1, n + 1, k):
        for signs in itertools.product((1, -1), repeat=k):
            if 1 in signs:
                yield [sign * (first + at) for at, sign in enumerate(signs)]


TIGHT = {"ring": ring, "triples": triples}


def count_clauses(family: str, n: int, k: int) -> float:
    """Refuses an n that the family does not have. A count far above every limit is not exact."""
    if family == "triples":
        if n % k:
            raise OptionError("variables", f"must be a multiple of {k} for triples of width {k}, not {n}")
        return n // k * ((1 << min(k, 64)) - 1)
    if n < k * (k - 1):
        raise OptionError("variables", f"must be at least {k * (k - 1)} for a ring of width {k}")
    return n * math.comb(n - 2, min(k - 2, 12)) + k - 1
