"""Where `scaling` gets its formulas: from a family of `generate`, from a user's function, or from a user's files."""

from __future__ import annotations

import abc
import functools
import itertools
import random
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pyksat import _core
from pyksat._base.checks import whole
from pyksat._base.errors import OptionError
from pyksat._base.paths import name_of
from pyksat._engine.executor import Options
from pyksat._formula.formula import Formula, FormulaLike, load
from pyksat._lab.formulas.planted import with_planted
from pyksat._lab.formulas.recipe import Recipe
from pyksat._lab.formulas.tight import TIGHT
from pyksat._lab.study import Study
from pyksat._solve.solve import solve

# Takes a size and a seed.
MakeFormula = Callable[[int, int], FormulaLike]
# How many unsatisfiable formulas in a row show that a family has too few models.
MOST_DRAWS = 200
MOST_SIZES = 1000


class Sample(NamedTuple):
    """A satisfiable formula, and the seed of its measurements. A formula that is drawn has that seed too."""

    formula: Formula
    seed: int
    # The name of a formula that was given.
    file: str | None = None


class Family(abc.ABC):
    name: str
    # The formulas that it expects to give.
    planned: int

    @abc.abstractmethod
    def samples(self, study: Study) -> Iterator[Sample]:
        """From the smallest to the largest."""

    def prepare(self, study: Study) -> int:
        """Is called first. It gives the most variables of a formula, or 0 if that is not known beforehand."""
        return 0


class Generated(Family):
    """`each` formulas for each recipe, or one if the family is not random."""

    def __init__(self, recipes: Sequence[Recipe], each: int) -> None:
        self._recipes, self.name = recipes, recipes[0].family
        self._each = 1 if self.name in TIGHT else each
        self.planned = len(recipes) * self._each

    def prepare(self, study: Study) -> int:
        return self._recipes[-1].variables

    def samples(self, study: Study) -> Iterator[Sample]:
        for number, recipe in enumerate(recipe for recipe in self._recipes for _ in range(self._each)):
            if (sample := _satisfiable(study, number, functools.partial(recipe.draw, supervisor=study))) is None:
                raise OptionError("ratio", f"is too high: {MOST_DRAWS} uniform formulas in a row were unsatisfiable")
            yield sample


class Made(Family):
    """Up to `each` formulas of each size. A function that gives one formula twice in a row ignores its seed."""

    def __init__(self, make: MakeFormula, sizes: Sequence[int], each: int) -> None:
        self._make, self._sizes, self._each = make, sizes, each
        self.name, self.planned = getattr(make, "__name__", "given").strip("<>"), len(sizes) * each

    def samples(self, study: Study) -> Iterator[Sample]:
        for place, n in enumerate(self._sizes):
            last = None
            for number in range(self._each):
                sample = _satisfiable(study, place * self._each + number, functools.partial(self._draw, study, n))
                if sample is None:
                    raise OptionError("family", f"gave {MOST_DRAWS} unsatisfiable formulas in a row for n = {n}")
                if sample.formula == last:
                    self.planned -= self._each - number
                    break
                last = sample.formula
                yield sample

    def _draw(self, study: Study, n: int, seed: int) -> Formula:
        return load(study, self._make(n, seed))


class Given(Family):
    """Each formula once. A formula's size is its number of variables."""

    def __init__(self, name: str, sources: Sequence[FormulaLike]) -> None:
        self.name, self.planned, self._sources = name, len(sources), sources
        self._samples: list[Sample] = []

    def prepare(self, study: Study) -> int:
        for number, source in enumerate(self._sources, 1):
            formula, seed = with_planted(study, load(study, source), source), _seeds(study, number).getrandbits(32)
            self._samples.append(Sample(formula, seed, name_of(source) or f"formula {number}"))
        if len({sample.formula.variables for sample in self._samples}) < 2:
            raise OptionError("family", "must have formulas of at least two sizes")
        return max(sample.formula.variables for sample in self._samples)

    def samples(self, study: Study) -> Iterator[Sample]:
        for sample in sorted(self._samples, key=lambda sample: sample.formula.variables):
            if _has_a_model(study, sample.formula):
                yield sample
            else:
                self.planned -= 1
                warnings.warn(f"{sample.file} is unsatisfiable, so it is left out", stacklevel=2)


def checked_sizes(variables: Iterable[int]) -> list[int]:
    if not isinstance(variables, Iterable):
        raise OptionError("variables", f"must be several sizes, not {variables!r}")
    if len(given := list(itertools.islice(variables, MOST_SIZES + 1))) > MOST_SIZES:
        raise OptionError("variables", f"must have at most {MOST_SIZES:,} sizes")
    if len(sizes := sorted({whole("variables", n, 1, _core.MAX_VARIABLE) for n in given})) < 2:
        raise OptionError("variables", "must have at least two sizes")
    return sizes


def _seeds(study: Study, number: int) -> random.Random:
    return random.Random(f"{study.seed} {number}")


def _satisfiable(study: Study, number: int, draw: Callable[[int], Formula]) -> Sample | None:
    seeds = _seeds(study, number)
    for _ in range(MOST_DRAWS):
        if _has_a_model(study, formula := draw(seed := seeds.getrandbits(32))):
            return Sample(formula, seed)
    return None


def _has_a_model(study: Study, formula: Formula) -> bool:
    options = study.inner_options() | Options(client=None, progress=lambda _: study.keep_up())
    has_a_model = formula._planted is not None or bool(solve(formula, **options))
    study.keep_up()
    return has_a_model
