"""Inputs as the spins of an error model: binary digits, with or without thresholds on top."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, FieldKind
from qaml_dwave.verification.worst_case.grid import Grid

# The regression keeps a variance for each pair of spins.
MOST_SPINS = 512
# Where there are too many, fields lose their lowest digits.
_SPINS_A_FIELD = (96, 48, 32, 24, 16, 12, 8, 6, 4, 3, 2, 1)
_WALL_DIGITS_OF_A_CHOICE = 4


@dataclass(frozen=True)
class Spelling:
    """One field's spins. They spell its code plus `shift`.

    The digits from place `split` up are a domain wall of `steps` thresholds. The digits from
    `lowest` to `split` have a spin each, and those below `lowest` have none. With a `grid`, they
    spell a point of that in place of the code.
    """

    field: Field
    shift: int
    lowest: int
    split: int
    steps: int
    grid: Grid | None = None

    @classmethod
    def of(cls, field: Field, wall_digits: int, most: int) -> "Spelling":
        if wall_digits and (grid := Grid.of(field)):
            return replace(cls.of(grid.points, wall_digits, most), grid=grid)
        width = (field.size - 1).bit_length()
        # Arithmetic works on the digits of the value, so spell those if that takes no more.
        bases = (0, -(2**width // 2)) if field.kind is FieldKind.INTEGER else ()
        shifts = (field.low - base for base in bases)
        shift = next((each for each in shifts if 0 <= each <= 2**width - field.size), 0)
        if field.kind is FieldKind.CHOICE:
            wall_digits = _WALL_DIGITS_OF_A_CHOICE
        if wall_digits < 2 or width < 2 or 2**wall_digits > most:
            return cls(field, shift, max(0, width - most), width, 0)
        split = max(0, width - wall_digits)
        steps = (field.size - 1) >> split
        return cls(field, 0, max(0, split - (most - steps)), split, steps)

    @property
    def digits(self) -> list[str]:
        if self.field.size == 2:
            return [self.field.name][: self.split - self.lowest]
        return [f"{self.field.name} bit {place}" for place in range(self.lowest, self.split)]

    @property
    def wall(self) -> list[str]:
        """The thresholds, lowest first."""
        field, cuts = self.field, [step << self.split for step in range(1, self.steps + 1)]
        if self.grid:
            field, cuts = self.grid.field, [self.grid.code(cut) for cut in cuts]
        relation = "from" if field.kind is FieldKind.CHOICE else ">="
        return [f"{field.name} {relation} {field.value(cut)!r}" for cut in cuts]

    def encode(self, codes: Codes) -> BoolArray:
        if self.grid:
            codes = np.array([self.grid.point(code) for code in codes.tolist()], dtype=np.uint64)
        spelled = (codes + np.uint64(self.shift))[:, np.newaxis]
        digits = spelled >> np.arange(self.lowest, self.split, dtype=np.uint64) & np.uint64(1)
        cuts = np.array([step << self.split for step in range(1, self.steps + 1)], dtype=np.uint64)
        return np.hstack([digits > 0, spelled >= cuts])

    def decode(self, bits: BoolArray, rest: int) -> Codes:
        """Digits that have no spin are those of the code `rest`. A code out of range is clipped."""
        if self.grid:
            near = self.grid.point(rest)
            points = replace(self, grid=None).decode(bits, near).tolist()
            return np.array(
                [rest if p == near else self.grid.code(p) for p in points], dtype=np.uint64
            )
        places = np.arange(self.lowest, self.split, dtype=np.uint64)
        spelled = (bits[:, : len(places)].astype(np.uint64) << places).sum(axis=1, dtype=np.uint64)
        spelled += np.uint64((rest + self.shift) % 2**self.lowest)
        if self.steps:
            # Counting the thresholds that hold also reads a wall that is broken.
            spelled += bits[:, len(places) :].sum(axis=1, dtype=np.uint64) << np.uint64(self.split)
        least, greatest = np.uint64(self.shift), np.uint64(self.shift + self.field.size - 1)
        return np.asarray(np.clip(spelled, least, greatest) - least)


class InputSpins:
    """The spins of all fields, in order.

    Args:
        fields: The inputs.
        wall_digits: How many of each number's highest digits become thresholds, which suit a
            smooth function. With 0 all are binary digits, which suit arithmetic.

    Attributes:
        names: Each spin's label.
        owners: The position of each spin's field.
        places: Each spin's binary place. A field's thresholds share one.
        walls: The labels of each field's thresholds.
    """

    def __init__(self, fields: Sequence[Field], wall_digits: int = 0) -> None:
        self.fields = tuple(fields)
        for most in _SPINS_A_FIELD:
            self._spellings = [
                Spelling.of(field, wall_digits, most if position < MOST_SPINS else 0)
                for position, field in enumerate(fields)
            ]
            if sum(each.split - each.lowest + each.steps for each in self._spellings) <= MOST_SPINS:
                break
        labels = [each.digits + each.wall for each in self._spellings]
        self.names = [name for own in labels for name in own]
        self.owners: NDArray[np.intp] = np.repeat(np.arange(len(fields)), list(map(len, labels)))
        places = ([*range(s.lowest, s.split), *[s.split] * s.steps] for s in self._spellings)
        self.places = np.array([place for own in places for place in own], dtype=np.intp)
        self.walls = [each.wall for each in self._spellings if each.steps > 1]

    @property
    def is_complete(self) -> bool:
        """Whether every digit of every field has a spin."""
        return not any(each.lowest for each in self._spellings)

    def encode(self, codes: Codes) -> BoolArray:
        """Return shape (rows, spins)."""
        return np.hstack([each.encode(codes[:, at]) for at, each in enumerate(self._spellings)])

    def decode(self, bits: BoolArray, rest: Sequence[int]) -> Codes:
        """Return an input for each row of bits. What has no spin is taken from the input `rest`."""
        return np.column_stack(
            [
                each.decode(bits[:, self.owners == at], int(rest[at]))
                for at, each in enumerate(self._spellings)
            ]
        )
