"""The variables on which models must differ, to be listed or counted.

A set of variables is an integer here, whose bit v - 1 stands for variable v. So a range is never expanded.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from pyksat._base.checks import one_of
from pyksat._base.errors import FormulaError, OptionError
from pyksat._formula import question
from pyksat._formula.formula import Formula
from pyksat._formula.values import option_literals

Word = Literal["all", "used", "file"]
Projection = Word | Iterable[int | range | Word]
WORDS = ("all", "used", "file")


class Choice(NamedTuple):
    """The option `project`, checked as far as that can be done without the formula. Its three parts add up."""

    words: list[str]
    ranges: list[range]
    variables: list[int]


def checked_projection(project: Projection | None) -> Choice | None:
    if project is None:
        return None
    is_several = isinstance(project, Iterable) and not isinstance(project, str | bytes | range | Mapping)
    items: list[object] = list(project) if is_several else [project]
    words = [one_of("project", item, WORDS) for item in items if isinstance(item, str)]
    ranges = [item if item.step > 0 else item[::-1] for item in items if isinstance(item, range) and item]
    rest = [item for item in items if not isinstance(item, str | range)]
    variables = option_literals("project", rest if is_several or not rest else project)
    if (lowest := min([*variables, *(own.start for own in ranges)], default=1)) < 1:
        raise OptionError("project", f"must be variables, which are numbered from 1, not {lowest}")
    return Choice(words, ranges, variables)


def is_projected(choice: Choice | None, formula: Formula) -> bool:
    """Whether the question is about chosen variables, and not simply about all."""
    return formula.projection is not None if choice is None else "all" not in choice.words


def projected_variables(choice: Choice | None, formula: Formula, assumed: Iterable[int] = ()) -> int:
    """Without a choice they are the formula's own projection, or else all its variables."""
    if choice is None:
        question.refuse_unclear_projection(formula._cnf, formula._comment_text)
        return _named("all" if formula.projection is None else "file", formula)
    # A variable that only an assumption names has one value, so it changes no count.
    only_assumed = {abs(literal) for literal in assumed if abs(literal) > formula.variables}
    variables = [variable for variable in choice.variables if variable not in only_assumed]
    if (highest := max([*variables, *(own[-1] for own in choice.ranges)], default=0)) > formula.variables:
        complaint = f"has {highest}, but the formula has {formula.variables} variables"
        raise OptionError("project", complaint, is_about_the_formula=True)
    chosen = as_set(variables)
    for own in choice.ranges:
        chosen |= (1 << own[-1]) - (1 << own.start - 1) if own.step == 1 else as_set(own)
    for word in choice.words:
        chosen |= _named(word, formula)
    return chosen


def as_set(variables: Iterable[int]) -> int:
    bits = bytearray()
    for variable in variables:
        byte, bit = divmod(variable - 1, 8)
        bits += bytes(max(byte + 1 - len(bits), 0))
        bits[byte] |= 1 << bit
    return int.from_bytes(bits, "little")


def as_bytes(variables: int) -> bytes:
    """The form in which the native module takes a set."""
    return variables.to_bytes(-(-variables.bit_length() // 8), "little")


def _named(word: str, formula: Formula) -> int:
    if word == "all":
        return (1 << formula.variables) - 1
    if word == "used":
        return int.from_bytes(formula._cnf.used(), "little")
    question.refuse_unclear_projection(formula._cnf, formula._comment_text)
    if (shown := formula.projection) is None:
        complaint = 'is "file", but the formula has no "c p show" or "c ind" line'
        raise OptionError("project", complaint, is_about_the_formula=True)
    if shown and shown[-1] > formula.variables:
        raise FormulaError(f"the projection names variable {shown[-1]}, but the formula has {formula.variables}")
    return as_set(shown)
