"""What the loop has seen: each input's answer, and which rows have each label."""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qaml_dwave.logic.columns import Column, all_rows, pack, unpack
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Value
from qaml_dwave.logic.outputs import MOST_CHOICES
from qaml_dwave.programs.codecs.layout import Layout
from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.guided.labels import Label, find_pieces, label_of

# Numbers are labelled afresh each time that the rows have grown by this factor.
_RELABEL_AT = 1.25
_MOST_SAMPLES = 2000


class Row(NamedTuple):
    """An input and its `answer`: a value or None for each channel (outputs, then signals)."""

    key: Key
    answer: tuple[Value | None, ...]


class History:
    """The rows that have been run, indexed by label and by condition.

    `labelled[channel][label]` is the column of the rows that have that label.
    `pieces` holds the labels of each channel that has too many values to be labelled by them.
    `tried[position]` counts the rows that give each code to a measure.
    """

    def __init__(
        self, channels: int, measures: Sequence[int], layout: Layout | None = None
    ) -> None:
        self.layout = layout or Layout(())
        self.rows: list[Row] = []
        self.numbers: dict[Key, int] = {}
        self.labelled: list[dict[Label, Column]] = [defaultdict(int) for _ in range(channels)]
        self.pieces: dict[int, list[Label]] = {}
        self.tried: dict[int, Counter[int]] = {position: Counter() for position in measures}
        self._measures = measures
        self._columns: dict[Condition, tuple[Column, int]] = {}
        self._relabelled = 0

    @property
    def everything(self) -> Column:
        return all_rows(len(self.rows))

    def add(self, row: Row) -> None:
        for channel, columns in enumerate(self.labelled):
            columns[self.label(channel, row)] |= 1 << len(self.rows)
        for position, codes in self.tried.items():
            codes[row.key[position]] += 1
        self.numbers[row.key] = len(self.rows)
        self.rows.append(row)

    def find(self, key: Key) -> Row | None:
        """Return the row with this key, or the answer of one that gave the same arguments."""
        number = self.numbers.get(key)
        if number is None and self.layout:
            number = self.numbers.get(self.layout.canonical_row(key))
        return None if number is None else Row(key, self.rows[number].answer)

    def label(self, channel: int, row: Row) -> Label:
        value = row.answer[channel]
        return label_of(row.key, value, self.pieces[channel]) if channel in self.pieces else value

    def count(self, channel: int, label: Label) -> int:
        return self.labelled[channel].get(label, 0).bit_count()

    def column(self, cut: Condition) -> Column:
        """Return the rows on which a cut holds."""
        column, done = self._columns.get(cut, (0, 0))
        if done < len(self.rows):
            if cut.negated:
                column = self.everything ^ self.column(~cut)
            else:
                column |= pack([cut.holds_at(row.key) for row in self.rows[done:]]) << done
            self._columns[cut] = column, len(self.rows)
        return column

    def pick(self, rows: Column, rng: random.Random) -> Row:
        numbers = np.flatnonzero(unpack(rows, rows.bit_length()))
        return self.rows[int(numbers[rng.randrange(len(numbers))])]

    def revise_labels(self) -> list[int]:
        """Return the channels whose rows were labelled afresh."""
        due = len(self.rows) >= _RELABEL_AT * self._relabelled
        channels = [
            channel
            for channel, columns in enumerate(self.labelled)
            if (due if channel in self.pieces else len(columns) > MOST_CHOICES)
        ]
        for channel in channels:
            self._relabel(channel)
            self._relabelled = len(self.rows)
        return channels

    def _relabel(self, channel: int) -> None:
        sample = self.rows[:: 1 + len(self.rows) // _MOST_SAMPLES]
        values = [(key, value) for key, answer in sample if (value := answer[channel]) is not None]
        self.pieces[channel] = find_pieces(values, self._measures)
        columns = self.labelled[channel] = defaultdict(int)
        for number, row in enumerate(self.rows):
            columns[self.label(channel, row)] |= 1 << number
