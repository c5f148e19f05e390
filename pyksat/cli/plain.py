"""Reads a plain command line without Typer, whose imports take longer than most small formulas do.

Anything else, such as `--help` or a mistake, is left to Typer. Both work from the same declarations.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from pyksat.cli.options import REQUIRED, Option

NUMBER_LETTERS: dict[type, str] = {int: "0123456789", float: "0123456789.e-"}


def parse(declared: Mapping[str, Option], words: Iterable[str]) -> dict[str, object] | None:
    """The value of every option, or None if the words are not plain."""
    flags = {}
    for name, option in declared.items():
        for flag in option.flags.split():
            on, _, off = flag.partition("/")
            flags.update({off or on: (name, False), on: (name, True)})
    places = [name for name, option in declared.items() if not option.flags]
    given = {name: option.default for name, option in declared.items()}
    rest = iter(words)
    try:
        for word in rest:
            if word == "-" or not word.startswith("-"):
                name = places[0] if declared[places[0]].kind == list[str] else places.pop(0)
                given[name] = _value(declared[name].kind, word, given[name])
            else:
                flag, attached = _split(word)
                name, state = flags[flag]
                kind = declared[name].kind
                if kind is bool and attached is not None:
                    return None
                given[name] = (
                    state if kind is bool else _value(kind, next(rest) if attached is None else attached, given[name])
                )
    except (LookupError, StopIteration, ValueError):
        return None
    return None if REQUIRED in given.values() else given


def _split(word: str) -> tuple[str, str | None]:
    """The flag, and the value in `--seed=1` or `-j2`."""
    if word.startswith("--"):
        flag, equals, value = word.partition("=")
        return flag, value if equals else None
    return word[:2], word[2:] or None


def _value(kind: type, word: str, before: object) -> object:
    if kind == list[str]:
        return [*before, word] if isinstance(before, list) else [word]
    if word.strip(NUMBER_LETTERS.get(kind, word)):
        raise ValueError(word)
    return kind(word)
