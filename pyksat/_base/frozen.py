"""Frozen dataclasses without the import of `dataclasses`, which would take a fifth of a small command's time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NoReturn, TypeVar

T = TypeVar("T")

if TYPE_CHECKING:
    from typing_extensions import dataclass_transform
else:

    def dataclass_transform(**_: object) -> Callable[[T], T]:
        return lambda decorator: decorator


@dataclass_transform(frozen_default=True)
def frozen(cls: type[T]) -> type[T]:
    """As `dataclass(frozen=True)`, for plain fields and defaults. `repr` leaves out the private fields.

    The functions of `dataclasses`, such as `replace` and `asdict`, accept the class.
    """
    names = tuple(cls.__annotations__)

    def values(self: T) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in names)

    def show(self: T) -> str:
        fields = (f"{name}={getattr(self, name)!r}" for name in names if not name.startswith("_"))
        return f"{type(self).__qualname__}({', '.join(fields)})"

    def refuse(self: T, name: str, *_: object) -> NoReturn:
        from dataclasses import FrozenInstanceError

        raise FrozenInstanceError(f"cannot change field {name!r}")

    def guarded(change: Callable[..., None]) -> Callable[..., None]:
        """A subclass may have attributes of its own."""
        return lambda self, name, *value: (refuse if type(self) is cls or name in names else change)(self, name, *value)

    def replaced(self: T, /, **changes: object) -> T:
        return type(self)(**dict(zip(names, values(self), strict=True)) | changes)

    members = {
        "__init__": _initializer(cls, names),
        "__eq__": lambda self, other: values(self) == values(other) if type(other) is type(self) else NotImplemented,
        "__hash__": lambda self: hash(values(self)),
        "__repr__": show,
        "__setattr__": guarded(object.__setattr__),
        "__delattr__": guarded(object.__delattr__),
        "__replace__": replaced,
        "__match_args__": names,
        **{name: _OfATwin(cls, name) for name in ("__dataclass_fields__", "__dataclass_params__")},
    }
    for name, member in members.items():
        setattr(cls, name, member)
    return cls


def _initializer(cls: type, names: tuple[str, ...]) -> object:
    """It is compiled, so that it has a signature and Python checks its arguments."""
    parameters = ", ".join(f"{name}={name}" if name in vars(cls) else name for name in names)
    assignments = ", ".join(f"{name}={name}" for name in names)
    scope = dict(vars(cls))
    exec(f"def __init__(self, {parameters}): self.__dict__.update({assignments})", scope)
    return scope["__init__"]


class _OfATwin:
    """An attribute that `dataclasses` looks for. Its first use takes it from a real dataclass with the same fields."""

    def __init__(self, cls: type, name: str) -> None:
        self._cls, self._name = cls, name

    def __get__(self, *_: object) -> object:
        from dataclasses import MISSING, field, make_dataclass

        cls = self._cls
        fields = [
            (name, kind, field(default=vars(cls).get(name, MISSING), repr=not name.startswith("_")))
            for name, kind in cls.__annotations__.items()
        ]
        value = getattr(make_dataclass(cls.__name__, fields, frozen=True), self._name)
        setattr(cls, self._name, value)
        return value
