"""Columns: one signal's value on many rows, packed into a Python integer.

Bit ``i`` of a column belongs to row ``i``, so one ``&`` evaluates a gate on every row.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Column = int
BoolArray = NDArray[np.bool_]


def all_rows(count: int) -> Column:
    return (1 << count) - 1


def pack(values: ArrayLike) -> Column:
    packed = np.packbits(np.asarray(values, dtype=bool), bitorder="little")
    return int.from_bytes(packed.tobytes(), "little")


def unpack(column: Column, count: int) -> BoolArray:
    packed = np.frombuffer(column.to_bytes((count + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").view(bool)


def unpack_many(columns: Sequence[Column], count: int) -> BoolArray:
    """Return shape (count, len(columns))."""
    if not columns:
        return np.zeros((count, 0), dtype=bool)
    return np.stack([unpack(column, count) for column in columns], axis=1)
