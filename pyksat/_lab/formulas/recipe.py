"""A family of formulas with its sizes and options, from which a seed makes one formula."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyksat import _core
from pyksat._base.checks import between, one_of, refuse_given, whole, within
from pyksat._base.errors import OptionError
from pyksat._base.supervisor import Supervisor
from pyksat._formula.formula import Formula
from pyksat._lab.formulas.families import Families, Rows
from pyksat._lab.formulas.tight import TIGHT, count_clauses
from pyksat._theory.thresholds import threshold

FAMILIES = ("uniform", "planted", "unique", "xor", *TIGHT)


@dataclass(frozen=True)
class Recipe:
    family: str
    variables: int
    width: int
    clauses: int
    hide: bool
    weights: tuple[float, ...] | None
    distinct: bool
    # In the Poisson ensemble, the mean number of clauses for each variable.
    poisson_ratio: float | None
    regular: bool

    @property
    def has_a_model(self) -> bool:
        """Whether every formula of the family has one."""
        return self.family != "uniform"

    def draw(self, seed: int, supervisor: Supervisor) -> Formula:
        comments = [self._command(seed), f"made by pyksat {_core.VERSION}"]
        clauses, model = self._clauses(Families(self.width, seed, supervisor))
        formula = Formula(clauses, variables=self.variables, comments=comments)
        if model is not None:
            values = np.zeros(self.variables, bool)
            values[model[model > 0] - 1] = True
            formula._planted = np.packbits(values, bitorder="little").tobytes()
        return formula

    @property
    def _true_chance(self) -> float:
        """Of a planted literal. Jia, Moore and Strain, 2005, hide by the weight q^t for t true literals."""
        q = _balancing_weight(self.width) if self.hide else 1.0
        return q / (1 + q)

    def _command(self, seed: int) -> str:
        words = ["pyksat generate", self.family, f"--variables {self.variables} --width {self.width}"]
        if self.poisson_ratio is not None:
            words.append(f"--ratio {self.poisson_ratio!r} --poisson" if self.poisson_ratio else "--clauses 0")
        elif self.family not in ("xor", *TIGHT):
            words.append(f"--clauses {self.clauses}")
        if self.weights is not None:
            words.append(f"--weights {','.join(map(repr, self.weights))}")
        words += ["--hide"] * self.hide + ["--distinct"] * self.distinct + ["--regular"] * self.regular
        return " ".join([*words, f"--seed {seed}"])

    def _clauses(self, families: Families) -> tuple[Iterable[Iterable[int]], NDArray[np.int64] | None]:
        """The clauses, and the literals of the planted model."""
        n = self.variables
        if self.family in TIGHT:
            return TIGHT[self.family](n, self.width), np.arange(1, n + 1)
        if self.poisson_ratio is not None:
            return families.poisson(n, n * self.poisson_ratio), None
        if self.family == "uniform":
            return self._independent(families), None
        if self.family == "xor":
            parts = [families.regular_xor(n)] if self.regular else families.xor(n)
        else:
            parts = [self._independent(families) if self.family == "planted" else families.unique(n, self.clauses)]
        parts, model = families.disguise(n, parts)
        return parts[0] if len(parts) == 1 else itertools.chain(*map(Formula, parts)), model

    def _independent(self, families: Families) -> Rows:
        if self.family == "uniform":
            draw = functools.partial(families.uniform, self.variables)
        elif self.weights is None:
            draw = functools.partial(families.planted, self.variables, chance=self._true_chance)
        else:
            draw = functools.partial(families.weighted, self.variables, weights=self.weights)
        return families.distinct(draw, self.clauses) if self.distinct else draw(self.clauses)


def _balancing_weight(k: int) -> float:
    """The q with (1 - q)(1 + q)^(k-1) = 1, at which a literal is as often true as false."""
    q = 1.0
    for _ in range(200):
        q = 1 - (1 + q) ** (1.0 - k)
    return q


def checked_recipe(
    family: str,
    variables: int,
    width: int,
    ratio: float | None,
    clauses: int | None,
    hide: bool,
    weights: Sequence[float] | None,
    distinct: bool,
    poisson: bool,
    regular: bool = False,
) -> Recipe:
    one_of("family", family, FAMILIES)
    n = whole("variables", variables, 1, _core.MAX_VARIABLE)
    k = whole("width", width, 2, _core.MAX_VARIABLE)
    if poisson and (family != "uniform" or distinct):
        raise OptionError("poisson", "is only for uniform formulas, whose clauses may repeat")
    if n < (least := k + (family == "xor")) and not poisson:
        raise OptionError("variables", f"must be at least {least} for {family} formulas of width {k}")
    if hide and (family != "planted" or k < 3):
        raise OptionError("hide", "is only for planted formulas of width 3 or more")
    if regular and (family != "xor" or k != 3):
        raise OptionError("regular", "is only for xor formulas of width 3")
    chances = None if weights is None else _checked_weights(family, k, hide, weights)
    m = _count_clauses(family, n, k, ratio, clauses)
    if distinct:
        _check_distinct(family, n, k, round(m), chances)
    poisson_ratio = (m / n if ratio is None else float(ratio)) if poisson else None
    return Recipe(family, n, k, round(m), bool(hide), chances, bool(distinct), poisson_ratio, bool(regular))


def _count_clauses(family: str, n: int, k: int, ratio: float | None, clauses: int | None) -> float:
    if family == "xor":
        refuse_given("cannot be chosen for xor, which has one equation a variable", ratio=ratio, clauses=clauses)
        option, m = "variables", float(n << min(k - 1, 64))
    elif family in TIGHT:
        refuse_given(f"cannot be chosen for {family}, whose clauses are fixed", ratio=ratio, clauses=clauses)
        option, m = "variables", count_clauses(family, n, k)
    elif clauses is not None:
        refuse_given("cannot be given together with the number of clauses", ratio=ratio)
        option, m = "clauses", whole("clauses", clauses, 0)
    else:
        option, m = "ratio", n * (threshold(k) if ratio is None else between("ratio", ratio, 0))
    if m * k > _core.MAX_LITERALS:
        raise OptionError(option, f"gives {m:.3g} clauses of width {k}, above the limit of 2^30 literals")
    if family == "unique" and round(m) < (least := (1 << min(k, 64)) - 1 + n - k):
        if ratio is not None or clauses is not None or least * k > _core.MAX_LITERALS:
            raise OptionError(option, f"gives {round(m)} clauses, but one model takes at least {least} here")
        return least
    return m


def _checked_weights(family: str, k: int, hide: bool, weights: Sequence[float]) -> tuple[float, ...]:
    if family != "planted" or hide:
        raise OptionError("weights", "is only for planted formulas, in place of --hide")
    values = tuple(within("weights", value, 0, 1e100) for value in weights) if isinstance(weights, Iterable) else ()
    if len(values) != k or not any(values):
        raise OptionError("weights", f"must be {k} numbers that are not all 0, for clauses with 1 to {k} true literals")
    return values


def _check_distinct(family: str, n: int, k: int, m: int, weights: Sequence[float] | None) -> None:
    if family not in ("uniform", "planted"):
        raise OptionError("distinct", "is only for uniform and planted formulas")
    if weights is not None:
        signs = sum(math.comb(k, true) for true, weight in enumerate(weights, 1) if weight)
    else:
        signs = (1 << min(k, 64)) - (family == "planted")
    # With more than 64 to choose, or to leave out, there are plenty.
    if m > (possible := signs * math.comb(n, min(k, n - k, 64))):
        raise OptionError("distinct", f"asks for {m} clauses, but there are only {possible} different ones")
