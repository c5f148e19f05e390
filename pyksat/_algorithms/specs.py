"""How an experiment is told its algorithms: as `NAME:option=value:option=value`, with options for all beside that."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Mapping
from typing import Generic, TypeVar

from pyksat._algorithms.algorithm import Algorithm
from pyksat._algorithms.options import Option
from pyksat._algorithms.own_try import OwnTry, TryFunction
from pyksat._algorithms.table import ALGORITHMS, MODULES
from pyksat._base.checks import refuse_given
from pyksat._base.errors import OptionError

Kind = TypeVar("Kind", bound=Algorithm, covariant=True)
# An algorithm as text, or one try as a Python function.
Chosen = str | TryFunction
TRUTHS = {"true": True, "false": False}


class Named(Generic[Kind]):
    """An algorithm with its options set, and the text that stands for it in tables, plots and files."""

    def __init__(self, label: str, algorithm: Kind) -> None:
        self.label, self.algorithm = label, algorithm


def choose(
    option: str, given: Chosen | Iterable[Chosen], settings: Mapping[str, object], kind: type[Kind]
) -> list[Named[Kind]]:
    """Reads one algorithm or several, which must be of this `kind`. `option` names the argument that gave them.

    Each of `settings` goes to the algorithms that have it, unless their own text sets it. One that none has is refused.
    """
    texts = _items(given)
    if not (labels := list(dict.fromkeys(_label(option, word, kind) for text in texts for word in _words(text)))):
        raise OptionError(option, f"must have at least one of {_names(kind)}")
    shared = {name: value for name, value in settings.items() if value is not None}
    names = list(dict.fromkeys(label.partition(":")[0] for label in labels))
    for setting, value in shared.items():
        if not any(setting in ALGORITHMS[name].options() for name in names):
            _refuse_unused(setting, value, names)
    return [Named(label, _build(option, label, shared, kind)) for label in labels]


def choose_tries(
    option: str, given: Chosen | Iterable[Chosen], settings: Mapping[str, object], kind: type[Algorithm]
) -> list[Named[Algorithm]]:
    """As `choose`, for an experiment that takes Python functions too. A function's label is its name."""
    items = _items(given)
    texts = [item for item in items if not callable(item)]
    if texts or not items:
        by_label: dict[str, Named[Algorithm]] = {own.label: own for own in choose(option, texts, settings, kind)}
    else:
        by_label = {}
        refuse_given("is not for a function; give that its own arguments by functools.partial", **settings)
    chosen: dict[str, Named[Algorithm]] = {}
    for item in items:
        if callable(item):
            label = _function_label(item, by_label.keys() | chosen.keys())
            chosen[label] = Named(label, OwnTry(label, item))
        else:
            chosen |= {label: by_label[label] for label in (_label(option, word, kind) for word in _words(item))}
    return list(chosen.values())


def _items(given: Chosen | Iterable[Chosen]) -> list[Chosen]:
    """One item or several, as a list. A solver's function, such as `pyksat.ppz`, becomes its name."""
    items = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    names = {(f"pyksat.{module}", name.replace("-", "_")): name for name, module in MODULES.items()}
    return [names.get((getattr(item, "__module__", ""), getattr(item, "__name__", "")), item) for item in items]


def _function_label(function: TryFunction, taken: Collection[str]) -> str:
    """Its name with any keywords of a `functools.partial`, and with a number if another has that label."""
    inner, keywords = getattr(function, "func", function), getattr(function, "keywords", {})
    name = getattr(inner, "__name__", type(inner).__name__).strip("<>")
    name += "".join(f":{key}={value}" for key, value in keywords.items())
    return next(label for label in (name, *(f"{name} {at}" for at in range(2, len(taken) + 2))) if label not in taken)


def choose_one(option: str, given: str, settings: Mapping[str, object], kind: type[Kind]) -> Named[Kind]:
    """As `choose`, for an experiment that takes one algorithm."""
    return only(option, choose(option, given, settings, kind))


def only(option: str, chosen: list[Named[Kind]]) -> Named[Kind]:
    if len(chosen) > 1:
        raise OptionError(option, f"must be one algorithm, not {len(chosen)}")
    return chosen[0]


def _words(text: object) -> list[object]:
    return list(text.replace(",", " ").split()) if isinstance(text, str) else [text]


def _label(option: str, word: object, kind: type[Algorithm]) -> str:
    """Checks the name. That of the function, with an underscore, becomes that of the command."""
    name, colon, rest = str(word).partition(":")
    name = name.replace("_", "-")
    if not isinstance(word, str) or name not in ALGORITHMS or not issubclass(ALGORITHMS[name], kind):
        raise OptionError(option, f"must be one of {_names(kind)}, not {word!r}")
    return name + colon + rest


def _names(kind: type[Algorithm]) -> str:
    return ", ".join(name for name, other in ALGORITHMS.items() if issubclass(other, kind))


def _refuse_unused(setting: str, value: object, names: list[str]) -> None:
    """A switch in its usual position asks for nothing, and so is let through."""
    declared = next((kind.options()[setting] for kind in ALGORITHMS.values() if setting in kind.options()), None)
    if declared is None:
        raise TypeError(f"got an unexpected keyword argument {setting!r}")
    if declared.kind is not bool or value is not (declared.default is not False):
        raise OptionError(setting, f"is not an option of {' or '.join(names)}")


def _build(option: str, label: str, settings: dict[str, object], kind: type[Kind]) -> Kind:
    """A setting that it takes is replaced by its checked value, since a file or an iterator can be read only once."""
    name, *pairs = label.split(":")
    declared = ALGORITHMS[name].options()
    own: dict[str, object] = {}
    for key, equals, text in (pair.partition("=") for pair in pairs):
        if key not in declared:
            known = f"its options are {', '.join(declared)}" if declared else "it has none"
            raise OptionError(option, f"has {label}, but {key!r} is not an option of {name}; {known}")
        if key in own:
            raise OptionError(option, f"has {label}, which sets {key} twice")
        own[key] = _value(declared[key], text) if equals or declared[key].kind is not bool else True
    try:
        taken = {key: value for key, value in settings.items() if key in declared and key not in own}
        built = ALGORITHMS[name](**taken, **own)
        settings.update({key: getattr(built, key) for key in taken})
        algorithm = built.form()
    except OptionError as error:
        raise (OptionError(option, f"has {label}, whose {error}") if error.option in own else error) from None
    if not isinstance(algorithm, kind):
        raise OptionError(option, f"has {label}, which with these options makes no tries that this command can take")
    return algorithm


def _value(declared: Option, text: str) -> object:
    """Reads the text of a value. Text of the wrong type stays text, so that the option's own check refuses it."""
    if declared.kind is bool:
        return TRUTHS.get(text.lower(), text)
    if declared.kind == list[str]:
        return text.split("+")
    with contextlib.suppress(ValueError):
        return declared.kind(text)
    return text
