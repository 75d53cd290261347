"""Outputs as bits: what each bit of a model asks about an output or a signal, and the way back."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Value
from qaml_dwave.logic.rows import Rows

# Each bit is a model to learn, so an output gets at most this many of either kind.
MOST_CHOICES = 12
MOST_THRESHOLDS = 8

Values = NDArray[np.object_]


@dataclass(frozen=True)
class _Code:
    """One bit for each of `choices`, then one for each of `thresholds`, lowest first.

    `others[k]` stands for the values that are none of the choices and reach `k` thresholds.
    """

    choices: tuple[Value, ...]
    thresholds: tuple[float, ...]
    others: tuple[Value, ...]


_BOOLEAN = _Code((1,), (), (0,))


class OutputCoding:
    """How each output and signal becomes named bits.

    A Boolean is one bit with its own name. A few values are one-hot. Many numbers become
    thresholds, which lose the differences between neighbouring values.
    """

    def __init__(self, codes: Mapping[str, _Code]) -> None:
        self._codes = dict(codes)

    @classmethod
    def boolean(cls, names: Iterable[str]) -> "OutputCoding":
        return cls(dict.fromkeys(names, _BOOLEAN))

    @classmethod
    def from_rows(cls, names: Iterable[str], rows_list: Sequence[Rows]) -> "OutputCoding":
        """Decide from every side's rows together, so that the sides' bits mean the same."""
        codes = {}
        for name in names:
            seen: Counter[Value] = Counter()
            for rows in rows_list:
                seen.update(value for value in rows.values.get(name, ()) if value is not None)
            codes[name] = _choose_code(seen)
        return cls(codes)

    def bits(self, name: str) -> tuple[str, ...]:
        code = self._codes[name]
        if code == _BOOLEAN:
            return (name,)
        return (
            *(f"{name} == {choice!r}" for choice in code.choices),
            *(f"{name} >= {threshold!r}" for threshold in code.thresholds),
        )

    def encode(self, name: str, values: Values) -> dict[str, BoolArray]:
        """Return each bit's column. An unknown value, None, sets no bit."""
        code = self._codes[name]
        columns = [values == choice for choice in code.choices]
        if code.thresholds:
            numbers = np.array([v if _is_number(v) else -np.inf for v in values], dtype=object)
            columns += [numbers >= threshold for threshold in code.thresholds]
        return dict(zip(self.bits(name), columns, strict=True))

    def decode(self, name: str, predicted: Mapping[str, BoolArray]) -> Values:
        """Return the value that the bits stand for: a typical one where they allow several."""
        code = self._codes[name]
        columns = np.array([predicted[bit] for bit in self.bits(name)])
        reached = columns[len(code.choices) :].sum(axis=0)
        values: Values = np.array(code.others, dtype=object)[reached]
        for choice, column in zip(code.choices, columns, strict=False):
            values[column] = choice
        return values


def differing_outputs(
    spec: Mapping[str, Value | None], impl: Mapping[str, Value | None]
) -> tuple[str, ...]:
    """Return the outputs that both sides give, and give differently. None is a don't-care."""
    return tuple(
        name
        for name, value in spec.items()
        if value is not None and impl.get(name) not in (None, value)
    )


def _is_number(value: object) -> bool:
    return isinstance(value, int | float)


def _choose_code(seen: Counter[Value]) -> _Code:
    if seen.keys() <= {0, 1}:
        return _BOOLEAN
    common = sorted(seen, key=lambda value: (-seen[value], repr(value)))
    if len(common) <= 2:
        return _Code((common[-1],), (), (common[0],))
    numbers = sorted(value for value in seen if isinstance(value, int | float))
    if len(common) <= MOST_CHOICES or len(numbers) < 2:
        stand_in = common[MOST_CHOICES] if len(common) > MOST_CHOICES else common[0]
        return _Code(tuple(common[:MOST_CHOICES]), (), (stand_in,))
    # The two ends get steps of their own, since saturation is where programs often differ.
    starts = sorted({int(k) for k in np.linspace(1, len(numbers) - 1, MOST_THRESHOLDS).round()})
    steps = [numbers[a:b] for a, b in zip([0, *starts], [*starts, len(numbers)], strict=True)]
    return _Code(
        tuple(value for value in common if not _is_number(value))[:MOST_CHOICES],
        tuple(numbers[start] for start in starts),
        tuple(max(step, key=seen.__getitem__) for step in steps),
    )
