"""Where the answer changes: crossings that were seen, grouped by the cut that explains them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.guided.cuts import Cuts, place_along
from qaml_dwave.verification.guided.labels import Label

_MOST_CROSSINGS = 40
# A cut that was seen once is given up after failing to show this often.
_MOST_MISSES = 2


class Change(NamedTuple):
    """What happens to one channel's label as a cut comes to hold."""

    channel: int
    before: Label
    after: Label

    @property
    def undone(self) -> "Change":
        return Change(self.channel, self.after, self.before)


Crossing = tuple[Key, Key]
"""Neighbouring inputs with different answers: one before a cut, and one after."""


@dataclass(eq=False)
class Boundary:
    """A cut at which a label changes, with the crossings that showed it.

    `family` holds every boundary with this change along this field, itself included.
    """

    cut: Condition
    change: Change
    crossings: list[Crossing]
    family: list["Boundary"]


class Boundaries:
    """Every boundary found so far, by channel, by field and by change."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields = fields
        self.cuts = Cuts(fields)
        self.misses: Counter[Condition] = Counter()
        self._on_channel: dict[int, list[Boundary]] = defaultdict(list)
        self._on_field: dict[int, dict[Condition, Boundary]] = defaultdict(dict)
        self._by_change: dict[Change, list[Boundary]] = defaultdict(list)

    def trusted(self, channel: int) -> list[Boundary]:
        return [each for each in self._on_channel[channel] if self._is_trusted(each)]

    def explain(self, change: Change, start: Key, end: Key) -> bool:
        """Whether a known boundary with this change lies between two inputs."""
        return any(
            each.cut.holds_at(second) and not each.cut.holds_at(first) and self._is_trusted(each)
            for known, first, second in ((change, start, end), (change.undone, end, start))
            for each in self._by_change.get(known, ())
        )

    def loose_ends(self, change: Change, position: int) -> int:
        """Count the boundaries seen only once. Many mean a slanted one that no cut describes."""
        return sum(
            len(each.crossings) == 1
            for known in {change, change.undone}
            for each in self._family(known, position)
        )

    def places(self, position: int, key: Sequence[int]) -> Iterator[tuple[int, Boundary]]:
        """Yield the code at which moving this field upwards crosses each boundary."""
        for cut, boundary in self._on_field[position].items():
            yield place_along(cut, position, key), boundary

    def record(self, change: Change, position: int, crossing: Crossing) -> None:
        """File a crossing under a known cut, one that it shares with others, or its simplest."""
        family = self._family(change, position)
        for boundary in family:
            if boundary.cut.holds_at(crossing[1]) and not boundary.cut.holds_at(crossing[0]):
                if len(boundary.crossings) < _MOST_CROSSINGS and crossing not in boundary.crossings:
                    boundary.crossings.append(crossing)
                    self._list(boundary)
                return
        readings = self.cuts.through(position, crossing[1])
        for boundary in family:
            earlier = (self.cuts.through(position, after) for _, after in boundary.crossings)
            if shared := set(readings).intersection(*earlier):
                self._unlist(boundary)
                boundary.cut = self.cuts.simplest(shared)
                boundary.crossings.append(crossing)
                self._list(boundary)
                return
        known = [cut for cut in readings if cut in self._on_field[position]]
        boundary = Boundary(self.cuts.simplest(known or readings), change, [crossing], family)
        family.append(boundary)
        for each in family:
            each.family = family
        self._on_channel[change.channel].append(boundary)
        self._by_change[change].append(boundary)
        self._list(boundary)

    def _family(self, change: Change, position: int) -> list[Boundary]:
        return [each for each in self._by_change.get(change, ()) if each.cut.column == position]

    def _is_trusted(self, boundary: Boundary) -> bool:
        return len(boundary.crossings) > 1 or self.misses[boundary.cut] < _MOST_MISSES

    def _list(self, boundary: Boundary) -> None:
        """Index each cut of an integer once, under the boundary that has been seen most."""
        for position in boundary.cut.columns:
            if self.fields[position].kind is FieldKind.INTEGER:
                listed = self._on_field[position].setdefault(boundary.cut, boundary)
                if len(listed.crossings) < len(boundary.crossings):
                    self._on_field[position][boundary.cut] = boundary

    def _unlist(self, boundary: Boundary) -> None:
        for position in boundary.cut.columns:
            if self._on_field[position].get(boundary.cut) is boundary:
                del self._on_field[position][boundary.cut]
