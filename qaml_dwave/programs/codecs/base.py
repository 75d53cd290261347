"""What every codec does, and the values that it deals in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.drawing import Drawing

_SHARE_OF_NEAR_REPEATS = 0.4


class Unfit(ValueError):
    """A value is of the wrong type for a codec, or outside its ranges."""


@dataclass(frozen=True)
class CodecGroup:
    """A container or a record before it is built. Each side builds its own object from it.

    `kind` is the hinted class. A record has `names`. The items of a dict are pairs.
    """

    kind: type
    items: tuple[Any, ...]
    names: tuple[str, ...] | None = None


class Default(NamedTuple):
    """A limit that nobody asked for, such as ``len(values)`` and ``up to 8``."""

    subject: str
    limit: str


class Codec(ABC):
    """Maps the values of one type to the codes of some fields, and back.

    Any codes decode. Several may give one value, and `encode` returns the canonical ones.
    Codecs of one `family` can lend each other values. A value is legal if it passes the `tests`.
    """

    family: Any
    is_mutable = False

    def __init__(self, name: str, children: Sequence["Codec"] = ()) -> None:
        self.name, self.children = name, tuple(children)
        self.defaults: list[Default] = []
        self.tests: list[Callable[[Any], bool]] = []

    @abstractmethod
    def decode(self, codes: Sequence[int]) -> Any: ...

    @abstractmethod
    def encode(self, value: Any) -> list[int]:
        """Return the value's codes, or raise `Unfit`."""

    @abstractmethod
    def show(self, value: Any) -> Any:
        """Return the value as JSON holds it."""

    @abstractmethod
    def read(self, shown: Any) -> Any:
        """Undo `show`, or raise `Unfit`."""

    @abstractmethod
    def invent(self, drawing: Drawing) -> Any:
        """Return a value that owes nothing to those drawn before."""

    @abstractmethod
    def simpler(self, value: Any) -> Iterator[Any]:
        """Yield simpler values, the boldest first. Some may not fit."""

    def near(self, value: Any, drawing: Drawing) -> Any:
        """Return a value that differs a little. It may not fit."""
        return value

    def parts(self, value: Any) -> Iterator[tuple["Codec", Any]]:
        """Yield each child that holds a part of the value, with that part."""
        return iter(())

    def used(self, codes: Sequence[int]) -> list[bool]:
        """Return, for each field, whether the value depends on it."""
        return [flag for child, own in self.split(codes) for flag in child.used(own)]

    @cached_property
    def leaves(self) -> tuple["Leaf", ...]:
        return tuple(leaf for child in self.children for leaf in child.leaves)

    @cached_property
    def blank(self) -> list[int]:
        """The codes of the simplest value, which also fill fields that are not in use."""
        return [leaf.simplest for leaf in self.leaves]

    def split(self, codes: Sequence[int]) -> Iterator[tuple["Codec", Sequence[int]]]:
        start = 0
        for child in self.children:
            yield child, codes[start : (start := start + len(child.leaves))]

    def walk(self) -> Iterator["Codec"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def fits(self, value: Any) -> bool:
        try:
            self.encode(value)
        except Unfit:
            return False
        return True

    def allows(self, value: Any) -> bool:
        inner = all(child.allows(part) for child, part in self.parts(value))
        return inner and all(test(value) for test in self.tests)

    def draw(self, drawing: Drawing) -> Any:
        """Return a new value or, now and then, an earlier one of this input or its neighbour."""
        rng, earlier = drawing.rng, drawing.earlier[self.family]
        if earlier and rng.random() < drawing.repeats:
            value = rng.choice(earlier)
            if self.fits(value) and rng.random() < _SHARE_OF_NEAR_REPEATS:
                value = self.near(value, drawing)
            if self.fits(value):
                return value
        earlier.append(value := self.invent(drawing))
        return value


class Leaf(Codec):
    """A codec of one field. `simplest` is the code of zero, false, or the like."""

    def __init__(self, field: Field, simplest: int) -> None:
        super().__init__(field.name)
        self.field, self.simplest = field, simplest

    @cached_property
    def leaves(self) -> tuple["Leaf", ...]:
        return (self,)

    def used(self, codes: Sequence[int]) -> list[bool]:
        return [True]

    def draw_code(self, drawing: Drawing) -> int:
        return self.encode(self.invent(drawing))[0]

    def codes_within(self, reach: float) -> tuple[int, int]:
        """Return the first and last code that a default range has, this far from the simplest."""
        return 0, self.field.size - 1
