"""Looking inputs up in a log, which may repeat and contradict itself."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Value
from qaml_dwave.logic.rows import Rows

_MIXER = np.uint64(0x9E3779B97F4A7C15)

Answer = tuple[Value | None, ...]


class LogIndex:
    """A log's rows, sorted by a hash of their inputs."""

    def __init__(self, rows: Rows, outputs: Sequence[str]) -> None:
        self._rows, self._outputs = rows, outputs
        self._columns = [rows.values[name] for name in outputs]
        hashes = _hashes(rows.inputs)
        self._order = np.argsort(hashes, kind="stable")
        self._sorted = hashes[self._order]

    @property
    def distinct(self) -> int:
        return len(np.unique(self._sorted))

    @property
    def contradictions(self) -> int:
        """The number of inputs that were logged with different outputs."""
        repeats = np.flatnonzero(self._sorted[1:] == self._sorted[:-1])
        first, second = self._order[repeats], self._order[repeats + 1]
        clash = np.zeros(len(repeats), dtype=bool)
        for column in self._columns:
            a, b = column[first], column[second]
            clash |= (a != b) & known(a) & known(b)
        return len(np.unique(self._sorted[repeats[clash]]))

    def disputes(self, other: Rows) -> BoolArray:
        """Mark the rows of another log whose input this one has with other outputs."""
        hashes = _hashes(other.inputs)
        places = np.searchsorted(self._sorted, hashes).clip(max=len(self._sorted) - 1)
        disputed = np.zeros(len(other), dtype=bool)
        for name, column in zip(self._outputs, self._columns, strict=True):
            disputed |= column[self._order[places]] != other.values[name]
        return np.asarray(disputed & (self._sorted[places] == hashes))

    def answers(self, codes: Codes) -> list[Counter[Answer]]:
        """Return, for each input, how often each answer was logged."""
        hashes = _hashes(codes)
        starts, stops = (np.searchsorted(self._sorted, hashes, side) for side in ("left", "right"))
        return [
            Counter(
                tuple(column[row] for column in self._columns)
                for row in self._order[start:stop]
                if np.array_equal(self._rows.inputs[row], wanted)
            )
            for wanted, start, stop in zip(codes, starts, stops, strict=True)
        ]

    def held_out(self, share: float, rng: np.random.Generator) -> BoolArray:
        """Mark about this share of the rows, keeping the repeats of an input together."""
        hashes, groups = np.unique(_hashes(self._rows.inputs), return_inverse=True)
        return np.asarray(rng.permutation(len(hashes))[groups] < int(share * len(hashes)))


def known(values: NDArray[np.object_]) -> BoolArray:
    return np.asarray(np.not_equal(values, np.array(None)))


def _hashes(codes: Codes) -> NDArray[np.uint64]:
    hashes = np.ones(len(codes), dtype=np.uint64)
    for column in codes.T:
        hashes = (hashes ^ column) * _MIXER
        hashes = (hashes ^ hashes >> np.uint64(29)) * _MIXER
        hashes ^= hashes >> np.uint64(32)
    return hashes
