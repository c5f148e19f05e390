"""How an algorithm declares an option: as a field of its dataclass, with its type, its range and its help."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from pyksat._base.checks import MAX_COUNT, between, one_of, whole, within
from pyksat._base.errors import OptionError

# Takes an option's name and a value. It returns the value in a plain type, or raises `OptionError`.
Check = Callable[[str, Any], object]


class Option(NamedTuple):
    # The type of its value: int, float, bool, str or list[str].
    kind: type
    # What stands for the value in the help.
    metavar: str | None
    help: str
    default: object
    check: Check


def option(kind: type, metavar: str | None, help: str, default: object, check: Check) -> Any:
    """A field of any kind. If its default is None, that value is not checked."""
    return dataclasses.field(default=default, metadata={"option": Option(kind, metavar, help, default, check)})


def count(metavar: str, help: str, default: int | None = None, *, least: int = 0, most: int = MAX_COUNT) -> Any:
    """A whole number."""
    return option(int, metavar, help, default, functools.partial(whole, low=least, high=most))


def number(metavar: str, help: str, default: float | None = None, *, most: float) -> Any:
    """A number from 0 to `most`."""
    return option(float, metavar, help, default, functools.partial(within, low=0, high=most))


def positive(metavar: str, help: str, *, below: float = float("inf")) -> Any:
    """A number above 0."""
    return option(float, metavar, help, None, functools.partial(between, low=0, high=below))


def choice(choices: Collection[str], help: str, default: str | None) -> Any:
    """One of a few words."""
    return option(str, "NAME", help, default, functools.partial(one_of, choices=choices))


def switch(help: str, default: bool | None) -> Any:
    """True or false. The default None counts as true, and lets an algorithm see that nothing was chosen."""
    return option(bool, None, help, default, _truth)


def like(algorithm: Any, name: str) -> Any:
    """The same option as another algorithm has."""
    return option(*algorithm.options()[name])


def _truth(name: str, value: object) -> bool:
    if isinstance(value, str):
        raise OptionError(name, f"must be true or false, not {value!r}")
    return bool(value)
