"""From two inputs with different answers to two neighbours with different answers."""

import random
from collections import Counter
from collections.abc import Generator, Iterable
from itertools import islice, pairwise

from qaml_dwave.logic.fields import FieldKind
from qaml_dwave.verification.executor import Key
from qaml_dwave.verification.guided.boundaries import Boundaries, Change
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.labels import OTHER
from qaml_dwave.verification.guided.values import Values
from qaml_dwave.verification.guided.walks import Probe, Walk, with_code
from qaml_dwave.verification.guided._t import T

_TRIES_IF_ILLEGAL = 4
# Past this many, another search along the same field for the same change is ever less likely.
_LOOSE_ENDS = 3
_SMOOTH_LINES = 2
# A number within this share of the straight line between two others is taken to lie on it.
_STRAIGHT = 0.05


class Bisector:
    def __init__(
        self, history: History, boundaries: Boundaries, values: Values, rng: random.Random
    ) -> None:
        self._history, self._boundaries, self._values, self._rng = history, boundaries, values, rng
        self._fields = boundaries.fields
        self._smooth: Counter[tuple[int, int]] = Counter()

    def differ(self, channel: int, start: Row, end: Row) -> bool:
        _, first, second = self._change(channel, start, end)
        return first != second or (first == OTHER and start.answer[channel] != end.answer[channel])

    def investigate(self, start: Row, end: Row) -> Walk:
        """Find a boundary between two rows, unless those already known explain them."""
        channels = self._differing(start, end)
        if unexplained := [each for each in channels if not self._explained(each, start, end)]:
            yield from self.narrow(self._rng.choice(unexplained), start, end)

    def narrow(self, channel: int, start: Row, end: Row) -> Walk:
        """Find one field that makes the difference, then the exact code at which it does."""
        while len(moved := _moved(start.key, end.key)) > 1:
            middle = yield from _first_legal(self._blends(start.key, end.key, moved))
            if middle is None:
                return
            start, end = self._choose_half(channel, start, middle, end)
        (position,) = moved
        loose_ends = self._boundaries.loose_ends(self._change(channel, start, end), position)
        if self._fields[position].kind is not FieldKind.INTEGER:
            self.record(channel, position, start, end)
        elif self._rng.random() * loose_ends < T.loose_ends:
            yield from self._locate(channel, position, *sorted((start, end)))

    def record(self, channel: int, position: int, start: Row, end: Row) -> None:
        """File two neighbours under this channel, and any with few values that also changes."""
        for each in self._differing(start, end):
            if each == channel or each not in self._history.pieces:
                before, after = sorted((start, end))
                # Between two choices, the one that gives the rarer label is the one tested for.
                is_choice = self._fields[position].kind is FieldKind.CHOICE
                if is_choice and self._count(each, before) < self._count(each, after):
                    before, after = after, before
                change = self._change(each, before, after)
                self._boundaries.record(change, position, (before.key, after.key))

    def _locate(self, channel: int, position: int, low: Row, high: Row) -> Walk:
        while high.key[position] - low.key[position] > 1:
            middle = yield from _first_legal(self._between(position, low.key, high.key))
            if middle is None:
                return
            rises = self._rises(channel, low, middle, high)
            if rises is None:
                low, high = self._choose_half(channel, low, middle, high)
                continue
            # Among unlabelled numbers a boundary is a jump, which makes its half the steeper.
            below = middle.key[position] - low.key[position]
            above = high.key[position] - middle.key[position]
            bend = abs(rises[0] - sum(rises) * below / (below + above))
            if all(rises) and bend <= 1 + _STRAIGHT * min(map(abs, rises)):
                self._smooth[channel, position] += 1
                return
            steeper_below = abs(rises[0]) * above >= abs(rises[1]) * below
            low, high = (low, middle) if steeper_below else (middle, high)
        rises = self._rises(channel, low, high)
        if rises and abs(rises[0]) <= 1:
            self._smooth[channel, position] += 1
        else:
            self.record(channel, position, low, high)

    def _blends(self, start: Key, end: Key, moved: list[int]) -> Iterable[Key]:
        while True:
            half = set(self._rng.sample(moved, len(moved) // 2))
            yield tuple((end if at in half else start)[at] for at in range(len(start)))

    def _between(self, position: int, low: Key, high: Key) -> Iterable[Key]:
        code = self._values.split(position, low, low[position], high[position])
        while True:
            yield with_code(low, position, code)
            code = self._rng.randrange(low[position] + 1, high[position])

    def _choose_half(self, channel: int, start: Row, middle: Row, end: Row) -> tuple[Row, Row]:
        """Return a half whose ends differ: in label if possible, and then unexplained."""

        def interest(half: tuple[Row, Row]) -> tuple[bool, bool, bool, float]:
            _, first, second = self._change(channel, *half)
            unexplained = not self._explained(channel, *half)
            return self.differ(channel, *half), first != second, unexplained, self._rng.random()

        return max((start, middle), (middle, end), key=interest)

    def _rises(self, channel: int, *rows: Row) -> list[float] | None:
        """Return the step from each row's number to the next, if no label tells them apart."""
        numbers = [
            value
            for row in rows
            if self._history.label(channel, row) == OTHER
            and isinstance(value := row.answer[channel], int | float)
        ]
        return [b - a for a, b in pairwise(numbers)] if len(numbers) == len(rows) else None

    def _explained(self, channel: int, start: Row, end: Row) -> bool:
        if self._boundaries.explain(self._change(channel, start, end), start.key, end.key):
            return True
        if self._rises(channel, start, end) is None:
            return False
        smooth = sum(self._smooth[channel, position] for position in _moved(start.key, end.key))
        return self._rng.random() * smooth > _SMOOTH_LINES

    def _change(self, channel: int, start: Row, end: Row) -> Change:
        label = self._history.label
        return Change(channel, label(channel, start), label(channel, end))

    def _count(self, channel: int, row: Row) -> int:
        return self._history.count(channel, self._history.label(channel, row))

    def _differing(self, start: Row, end: Row) -> list[int]:
        return [each for each in range(len(start.answer)) if self.differ(each, start, end)]


def _first_legal(keys: Iterable[Key]) -> Generator[Probe, Row | None, Row | None]:
    for key in islice(keys, _TRIES_IF_ILLEGAL):
        if row := (yield Probe(key, "bisection")):
            return row
    return None


def _moved(start: Key, end: Key) -> list[int]:
    return [position for position, code in enumerate(start) if code != end[position]]
