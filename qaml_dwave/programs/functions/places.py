"""Where in an input a part lies, and what was declared of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.base import Default
from qaml_dwave.programs.codecs.ranges import Bounds

_MOST_RECURSIONS = 3


class HintTooDeep(Exception):
    """A type has been nested in itself as often as it may be. `default` says so."""

    def __init__(self, label: str) -> None:
        self.default = Default(label, f"nested at most {_MOST_RECURSIONS} deep")


@dataclass(frozen=True)
class Place:
    """Where a part lies: `name` is ``rows[2].x``, and `path`, as it is declared, ``rows[].x``.

    `declared` gives, for a path, its `Bounds`, `Field` or hint, if any. `inside` holds the classes
    and aliases around the part.
    """

    name: str
    path: str
    declared: Callable[[str], Any]
    depth: int = 0
    inside: tuple[object, ...] = ()

    def then(self, suffix: str) -> "Place":
        return replace(self, name=self.name + suffix, path=self.path + suffix)

    def item(self, index: int) -> "Place":
        name, path = f"{self.name}[{index}]", f"{self.path}[]"
        return replace(self, name=name, path=path, depth=self.depth + 1)

    def within(self, kind: object, label: str, already: int = 0) -> "Place":
        """Return this place inside one more level of a type, or raise `HintTooDeep`."""
        if already + self.inside.count(kind) >= _MOST_RECURSIONS:
            raise HintTooDeep(label)
        return replace(self, inside=(*self.inside, kind))

    def as_declared(self, name: str) -> str:
        return name.replace(self.name, self.path, 1)

    def bounds(self, name: str) -> Bounds | None:
        """Return what was declared of a whole number that belongs to this place."""
        declared = self.declared(path := self.as_declared(name))
        if declared is None or isinstance(declared, Bounds):
            return declared
        if isinstance(declared, Field) and declared.size == 1:
            return Bounds(declared.argument(0), declared.argument(0))
        raise InputError(f"input {path!r}: must be a range of whole numbers. Correct it.")
