"""Codecs applied to rows: which fields belong to which input, and what a whole row means."""

import contextlib
import json
import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, input_spans
from qaml_dwave.programs.codecs.base import Codec, Leaf, Unfit
from qaml_dwave.programs.codecs.containers import Collection
from qaml_dwave.programs.codecs.dates import Moment
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.programs.codecs.texts import Text

Row = tuple[int, ...]


class CodedInput:
    """An input that a codec spreads over `fields`.

    `build` turns the codec's values into Python objects. `constants` are those in the sides' code.
    Numbers from a default range stay within `cap`, which is lowered if they make it slow to build.
    """

    def __init__(
        self, codec: Codec, build: Callable[[Any], Any], constants: Sequence[object] = ()
    ) -> None:
        self.name, self.codec, self._build, self.constants = codec.name, codec, build, constants
        self.cap = math.inf
        self.fields = tuple(
            replace(leaf.field, part_of=self, typical=getattr(leaf, "typical", None))
            for leaf in codec.leaves
        )

    @property
    def is_integer(self) -> bool:
        """Whether it is one integer field, which every kind of side can take as it is."""
        return isinstance(self.codec, Ranged) and self.fields[0].scale is None

    def with_codec(self, codec: Codec) -> "CodedInput":
        return CodedInput(codec, self._build, self.constants)

    def shown(self, codes: Sequence[int]) -> Any:
        return self.codec.show(self.codec.decode(codes))

    def argument(self, codes: Sequence[int]) -> Any:
        return self._build(self.codec.decode(codes))

    def codes(self, shown: Any) -> list[int]:
        """Undo `shown`, or raise `Unfit`."""
        return self.codec.encode(self.codec.read(shown))

    def cell(self, codes: Sequence[int]) -> object:
        """Return the value for a log: JSON, unless it is one number, date or text."""
        shown = self.shown(codes)
        return json.dumps(shown) if self._is_json else shown

    def cell_codes(self, cell: str) -> list[int] | None:
        """Return the codes of a log's cell, or None if it holds no legal value."""
        readings: list[Any] = [cell]
        if self._is_json:
            with contextlib.suppress(ValueError, RecursionError):
                readings.insert(0, None if cell in ("None", "") else json.loads(cell))
        for reading in readings:
            with contextlib.suppress(Unfit):
                return self.codes(reading)
        return None

    @property
    def _is_json(self) -> bool:
        return not isinstance(self.codec, Ranged | Moment | Text)


def coded_inputs(fields: Sequence[Field]) -> Iterator[tuple[CodedInput, slice]]:
    for _, span in input_spans(fields):
        if isinstance(coded := fields[span.start].part_of, CodedInput):
            yield coded, span


def slot_names(fields: Sequence[Field]) -> frozenset[str]:
    """Return the names of the fields that hold a collection's items or a text's characters."""
    return frozenset(
        leaf.field.name
        for coded, _ in coded_inputs(fields)
        for codec in coded.codec.walk()
        if isinstance(codec, Collection)
        for slot in codec.slots
        for leaf in slot.leaves
    )


class Layout:
    """The coded inputs among some fields. It is false if there are none.

    `leaves` has the codec of each of their fields, by position. `open` has those with an open end.
    """

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields, self.inputs = fields, list(coded_inputs(fields))
        self.leaves: dict[int, Leaf] = {
            span.start + offset: leaf
            for coded, span in self.inputs
            for offset, leaf in enumerate(coded.codec.leaves)
        }
        self.open = {
            at: leaf
            for at, leaf in self.leaves.items()
            if isinstance(leaf, Ranged) and any(leaf.open)
        }
        self._joined = [(c.codec, span) for c, span in self.inputs if not isinstance(c.codec, Leaf)]

    def __bool__(self) -> bool:
        return bool(self.inputs)

    def canonical_row(self, row: Sequence[int]) -> Row:
        """Return the one row that stands for all those with the same arguments."""
        codes = list(row)
        for codec, span in self._joined:
            try:
                codes[span] = codec.encode(codec.decode(row[span]))
            except Unfit:
                continue
        return tuple(codes)

    def canonical(self, codes: Codes) -> Codes:
        if not self._joined or not len(codes):
            return codes
        return np.array([self.canonical_row(row) for row in codes.tolist()], dtype=np.uint64)

    def used(self, row: Sequence[int]) -> list[bool]:
        """Return, for each field, whether the arguments depend on it."""
        flags = [True] * len(row)
        for codec, span in self._joined:
            flags[span] = codec.used(row[span])
        return flags

    def drawing(self, rng: random.Random, reach: float = math.inf) -> Drawing:
        return Drawing(rng, reach, self.inputs[0][0].constants)

    def redrawn(self, row: Sequence[int], drawing: Drawing) -> Row:
        """Return the row with every coded input drawn afresh."""
        codes = list(row)
        for coded, span in drawing.rng.sample(self.inputs, len(self.inputs)):
            try:
                codes[span] = coded.codec.encode(coded.codec.draw(drawing))
            except Unfit:
                continue
        return tuple(codes)

    def simpler(self, row: Sequence[int]) -> Iterator[Row]:
        """Yield rows in which one coded input is simpler."""
        for coded, span in self.inputs:
            codec = coded.codec
            for value in filter(codec.fits, codec.simpler(codec.decode(row[span]))):
                yield (*row[: span.start], *codec.encode(value), *row[span.stop :])

    def size(self, row: Sequence[int]) -> float:
        """Return how far the largest number from a default range lies from its simplest value."""
        return float(
            min(max((leaf.size(row[at]) for at, leaf in self.open.items()), default=0), 2**99)
        )

    def clamped(self, codes: Codes, reach: float) -> Codes:
        """Return the rows with each number from a default range brought within `reach`."""
        codes = codes.copy()
        for at, leaf in self.open.items():
            first, last = map(np.uint64, leaf.codes_within(reach))
            codes[:, at] = np.clip(codes[:, at], first, last)
        return codes

    def within(self, codes: Codes, reach: float) -> BoolArray:
        """Return which rows have no number from a default range beyond `reach`."""
        inside = np.ones(len(codes), dtype=bool)
        for at, leaf in self.open.items():
            first, last = leaf.codes_within(reach)
            inside &= (codes[:, at] >= np.uint64(first)) & (codes[:, at] <= np.uint64(last))
        return inside
