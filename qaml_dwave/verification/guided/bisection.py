"""From two inputs with different answers to two neighbours with different answers."""

import random
from collections import Counter
from collections.abc import Generator, Iterable
from itertools import islice

from qaml_dwave.logic.fields import FieldKind
from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.guided.boundaries import Boundaries, Change
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.labels import OTHER
from qaml_dwave.verification.guided.spans import Span
from qaml_dwave.verification.guided.values import Values
from qaml_dwave.verification.guided.walks import Probe, Walk, with_code

_TRIES_IF_ILLEGAL = 4
# Past this many, another search along the same field for the same change is ever less likely.
_LOOSE_ENDS = 2
_SMOOTH_LINES = 5


class Bisector:
    """Narrows a pair of differing rows to a crossing, and files it among the boundaries."""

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
            channel = self._rng.choice(unexplained)
            change = self._change(channel, start, end)
            allowed = _LOOSE_ENDS if channel in self._history.pieces else 3 * _LOOSE_ENDS
            loose_ends = sum(
                self._boundaries.loose_ends(change, at) for at in _moved(start.key, end.key)
            )
            if self._rng.random() * loose_ends < allowed:
                yield from self.narrow(channel, start, end)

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
        elif self._rng.random() * loose_ends < _LOOSE_ENDS:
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
            if self._are_numbers(channel, low, high):
                if self._fields[position].scale:
                    # Steps along a scale are uneven, so even a straight line would seem to bend.
                    self._smooth[channel, position] += 1
                    return
                yield from self._locate_jump(channel, position, low, high)
                return
            middle = yield from _first_legal(self._between(position, low.key, high.key))
            if middle is None:
                return
            low, high = self._choose_half(channel, low, middle, high)
        self.record(channel, position, low, high)

    def _locate_jump(self, channel: int, position: int, low: Row, high: Row) -> Walk:
        """Follow the half whose slope is less like the last one left, until a jump or a line."""
        span, left, retries = Span(channel, position, low, high), None, 1
        while span.width > 1:
            middle = yield from _first_legal(self._between(position, span.low.key, span.high.key))
            if middle is None or not self._are_numbers(channel, middle):
                return
            if not span.is_straight(middle):
                span, left = span.split(middle, left.slope if left else 0)
            elif left and retries:
                # The bend was in the other half, where the jump runs against the slope.
                span, left, retries = left, span, 0
            else:
                break
        if span.width == 1 and span.is_jump(left.slope if left else 0):
            self.record(channel, position, span.low, span.high)
        else:
            self._smooth[channel, position] += 1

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

    def _are_numbers(self, channel: int, *rows: Row) -> bool:
        """Whether these rows hold numbers that no label tells apart."""
        return all(
            self._history.label(channel, row) == OTHER
            and isinstance(row.answer[channel], int | float)
            for row in rows
        )

    def _explained(self, channel: int, start: Row, end: Row) -> bool:
        if self._boundaries.explain(self._change(channel, start, end), start.key, end.key):
            return True
        if not self._are_numbers(channel, start, end):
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
