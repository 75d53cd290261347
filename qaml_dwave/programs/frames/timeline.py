"""The inputs and outputs of one frame, and where they lie in a whole trace."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from qaml_dwave.logic.fields import Field

T = TypeVar("T")

START = "start"


def in_frame(name: str, frame: int | str) -> str:
    return f"{name}@{frame}"


def frame_of(name: str) -> int:
    """Return the frame that a name ends in. A register's starting value comes before any."""
    frame = name.rpartition("@")[2]
    return -1 if frame == START else int(frame)


def named_in(frame: int, values: Mapping[str, T]) -> dict[str, T]:
    return {in_frame(name, frame): value for name, value in values.items()}


@dataclass(frozen=True)
class Timeline:
    """A trace's fields are `fields` once for each of the `frames`, and then one for each of `free`.

    `free` names the registers whose starting values are inputs.
    """

    frames: int
    fields: tuple[Field, ...]
    free: tuple[str, ...] = ()

    @property
    def all_fields(self) -> tuple[Field, ...]:
        repeated = (
            replace(field, name=in_frame(field.name, frame))
            for frame in range(self.frames)
            for field in self.fields
        )
        return (*repeated, *(Field.boolean(in_frame(name, START)) for name in self.free))

    @property
    def width(self) -> int:
        """How many of a trace's fields belong to frames."""
        return self.frames * len(self.fields)

    def repeated(self, names: Iterable[str]) -> tuple[str, ...]:
        names = tuple(names)
        return tuple(in_frame(name, frame) for frame in range(self.frames) for name in names)

    def split(self, row: Sequence[int]) -> list[Sequence[int]]:
        """Return each frame's part of a row of codes."""
        size = len(self.fields)
        return [row[start : start + size] for start in range(0, self.width, size)]
