"""The base of the small typed values that the stages hand to each other."""

from dataclasses import FrozenInstanceError, dataclass, fields
from typing import Any, ClassVar, NoReturn, dataclass_transform


@dataclass_transform(frozen_default=True)
class Fact:
    """A frozen dataclass with plain defaults, whose methods are these and are not generated.

    `@dataclass(frozen=True)` compiles six methods for each class as its module loads. There are
    scores of facts, and a check makes few of them, so that would be a twentieth of its time.
    """

    _names: ClassVar[tuple[str, ...]]
    _needed: ClassVar[frozenset[str]]

    def __init_subclass__(cls) -> None:
        declared: Any = dataclass(init=False, repr=False, eq=False)(cls)
        cls._names = tuple(each.name for each in fields(declared))
        cls._needed = frozenset(name for name in cls._names if not hasattr(cls, name))

    def __init__(self, *values: object, **named: object) -> None:
        given = vars(self)
        given.update(zip(self._names, values, strict=False), **named)
        if len(values) == len(self._names) and not named:
            return
        is_whole = self._needed <= given.keys() <= set(self._names)
        if not is_whole or len(given) != len(values) + len(named):
            raise TypeError(f"{type(self).__name__} takes {self._names}")

    def _values(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in self._names)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._names)
        return f"{type(self).__name__}({shown})"

    def __setattr__(self, name: str, _value: object) -> NoReturn:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")
