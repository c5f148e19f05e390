"""An option that gives a number for each variable: the chances of a start, or the rates of an order.

A file is read when the option is checked, and a Python value is turned into JSON then. So both take one path from
there. What the text means is settled later, once the formula's number of variables is known.
"""

from __future__ import annotations

import contextlib
import functools
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, cast

from pyksat import _core
from pyksat._base import sources
from pyksat._base.errors import OptionError
from pyksat._base.paths import name_of
from pyksat._base.result import Result
from pyksat._base.supervisor import Supervisor

# The keys of a command's JSON that may hold a start. The first that is set counts.
JSON_KEYS = ("models", "model", "best", "marginals")
# A rate divides a random number, and the quotient must stay finite and above 0.
LEAST_RATE, MOST_RATE = 1e-100, 1e100
# A solver's output, a list of values, or the values of some variables by their numbers.
Content = bytes | list[Any] | dict[str, Any]


@dataclass(frozen=True)
class PerVariable:
    """The value of such an option."""

    option: str
    # Where it came from, for messages. It may be empty.
    file: str
    text: bytes

    def chances(self, variables: int) -> Mapping[int, float]:
        """By variable, the chance of starting as true. The others have one half."""
        return _interpreted(_chances, self, variables)

    def rates(self, variables: int) -> Mapping[int, float]:
        """By variable, its rate. The others have 1."""
        return _interpreted(_rates, self, variables)

    def rows(self) -> list[PerVariable]:
        """The rows, if this is a table in which each is a whole start. Else it is the only one itself."""
        if _is_json(self.text):
            with _explaining(self):
                content = _content(self.text)
            is_table = isinstance(content, list) and all(isinstance(row, list | dict) for row in content)
            texts = [json.dumps(row).encode() for row in content] if is_table else []
        else:
            lines = {line: _numbers(line) for line in self.text.splitlines()}
            texts = [line for line in self.text.splitlines() if lines[line] != []]
            if not all(_is_whole_row(lines[line]) for line in texts):
                texts = []
        name = f"{self.file}, row" if self.file else "row"
        return [PerVariable(self.option, f"{name} {at}", text) for at, text in enumerate(texts, 1)] or [self]


def read(option: str, value: object) -> PerVariable:
    """Takes a path, an open file, bytes, a result, a mapping from variables, or any sequence or array."""
    if isinstance(value, PerVariable):
        return value
    try:
        if isinstance(value, bytes) or sources.is_readable(value):
            with Supervisor() as supervisor:
                text = sources.read(supervisor, cast("sources.Readable", value), _core.read_text)
            return PerVariable(option, name_of(value), text)
        plain = _plain(value)
        if isinstance(plain, list) and plain and all(isinstance(word, str) for word in plain):
            return PerVariable(option, "", " ".join(plain).encode(errors="replace"))
        if not isinstance(plain, list | dict):
            raise TypeError(f"not {value!r}")
        return PerVariable(option, "", json.dumps(plain, default=_plain).encode())
    except (_core.InputError, TypeError, ValueError) as error:
        raise OptionError(option, f"must be a file, or give a value for each variable: {error}") from None


def _plain(value: Any) -> object:
    if isinstance(value, Result):
        return value.as_dict()
    if isinstance(value, Mapping):
        return {str(key): item for key, item in value.items()}
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, Iterable) else float(value)


@functools.lru_cache(maxsize=4)
def _interpreted(interpret: Callable[[Content, int], dict[int, float]], given: PerVariable, n: int) -> dict[int, float]:
    with _explaining(given):
        return interpret(_content(given.text), n)


@contextlib.contextmanager
def _explaining(given: PerVariable) -> Iterator[None]:
    try:
        yield
    except _core.InputError as error:
        place = f"{given.file}: " if given.file else "is not usable: "
        raise OptionError(given.option, f"{place}{error}", is_about_the_formula=True) from None


def _is_json(text: bytes) -> bool:
    return re.match(rb"\s*[{\[]", text) is not None


def _content(text: bytes) -> Content:
    if not _is_json(text):
        return _table(text)
    try:
        value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise _core.InputError(f"this is not one JSON value ({error})") from None
    if isinstance(value, dict) and not value.keys().isdisjoint(JSON_KEYS):
        value = next((value[key] for key in JSON_KEYS if value.get(key) is not None), None)
    if not isinstance(value, list | dict):
        raise _core.InputError("this result holds no assignment")
    return value


def _table(text: bytes) -> Content:
    """The numbers of a text that has nothing else but comments and a title. Any other text is a solver's output."""
    if re.fullmatch(rb"(?:\s*0,\d+(?:[\s;]+|$)|\s*[01](?:[\s;]+|$))+", text) and b"," in text:
        raise _core.InputError("these seem to be numbers with a decimal comma; write 0.25 and not 0,25")
    if (numbers := _numbers(text)) == []:
        raise _core.InputError("there are no values in it")
    title, _, rest = text.lstrip().partition(b"\n")
    if numbers is None and re.fullmatch(rb"\D+", title) and not re.match(rb"(s|(UN)?SAT\w*|UNKNOWN)\b", title):
        numbers = _numbers(rest)
    return numbers or text


def _numbers(text: bytes) -> list[float] | None:
    """None if some word is no number."""
    words = re.sub(rb'(?m)#.*|^\s*c\b.*|[,;"]', b" ", text).lower().split()
    try:
        return [word == b"true" if word in (b"true", b"false") else _number(word) for word in words]
    except ValueError:
        return None


def _number(word: bytes) -> float:
    return int(word) if word.lstrip(b"+-").isdigit() else float(word)


def _is_whole_row(numbers: list[float] | None) -> bool:
    return numbers is not None and len(numbers) > 1 and (numbers[-1] == 0 or all(0 <= x <= 1 for x in numbers))


def _chances(content: Content, variables: int) -> dict[int, float]:
    if isinstance(content, list) and content and all(isinstance(row, list | dict) for row in content):
        content = _only(content)
    if isinstance(content, list) and _are_literals(content, variables):
        content = " ".join(str(int(literal)) for literal in content).encode()
    if isinstance(content, bytes):
        literals = _only(_core.read_assignments(_core.Control(), content, variables)) if content else []
        return {abs(literal): float(literal > 0) for literal in literals}
    return _by_variable(content, variables, "a probability", 0, 1)


def _rates(content: Content, variables: int) -> dict[int, float]:
    if isinstance(content, bytes):
        raise _core.InputError("it must hold only numbers, one for each variable")
    return _by_variable(content, variables, "a rate", LEAST_RATE, MOST_RATE)


def _only(assignments: list[Any]) -> Any:
    if len(assignments) != 1:
        raise _core.InputError(f"there are {len(assignments)} assignments, and one is needed")
    return assignments[0]


def _are_literals(items: list[Any], variables: int) -> bool:
    """Whole numbers are literals, unless they are truth values or name a variable twice in one assignment."""
    if not all(type(item) in (int, float) and item % 1 == 0 for item in items):
        return False
    if set(items) <= {0, 1}:
        return len(items) != variables and repr(items) in ("[]", "[0]", "[1]", "[1, 0]")
    return 0 in items[:-1] or len(set(map(abs, items))) == len(items)


def _by_variable(content: list[Any] | dict[str, Any], n: int, what: str, low: float, high: float) -> dict[int, float]:
    if isinstance(content, list):
        values = dict(enumerate(content, 1))
    elif strangers := [key for key in content if not (re.fullmatch("[0-9]{1,9}", key) and 1 <= int(key) <= n)]:
        raise _core.InputError(f"{strangers[0]} is not among the formula's {n} variables, which are numbered from 1")
    else:
        values = {int(key): value for key, value in content.items()}
    for variable, value in values.items():
        if not isinstance(value, int | float) or not low <= value <= high:
            raise _core.InputError(f"variable {variable} has {value!r:.40}, but {what} is from {low:g} to {high:g}")
    if isinstance(content, list) and len(content) != n:
        raise _core.InputError(f"there are {len(content)} values, but the formula has {n} variables")
    return {variable: float(value) for variable, value in values.items()}
