"""Growing one failing input into the widest region in which every probe fails too."""

from collections.abc import Callable, Sequence
from itertools import combinations

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Codes, FieldKind
from qaml_dwave.verification.explaining.probes import Probes
from qaml_dwave.verification.explaining.region import FaultRegion, between, ends

_MOST_CHOICES_TRIED = 16
# A bound that is wrong shows first where the other fields are at their own bounds.
_CORNERS = 0.5
MOST_STEPS_ON_A_SCALE = 20
"""A float's bound is found to a few digits, and errs towards the inside."""

Oracle = Callable[[FaultRegion, Codes], bool]
"""Says whether a region still looks faulty, given probes drawn from the part that is new."""


class Widening:
    """The growth of one `region`. That is always the widest so far, so it can stop at any time."""

    def __init__(self, start: FaultRegion, oracle: Oracle, count: int, probes: Probes) -> None:
        self.region = start
        self._oracle, self._count, self._probes = oracle, count, probes

    def run(self, alike: Sequence[tuple[int, int]] = ()) -> None:
        """Widen. `alike` are pairs of fields that other findings suggest may move together."""
        fields = self.region.fields
        self._free([p for p in range(len(fields)) if self._is_bound(p)])
        bound = list(filter(self._is_bound, range(len(fields))))
        integers = [p for p in bound if fields[p].kind is FieldKind.INTEGER]
        for position in bound:
            if fields[position].kind is FieldKind.CHOICE:
                self._add_choices(position)
        for position in integers:
            self._stretch(position)
        for leader, follower in dict.fromkeys([*alike, *combinations(integers, 2)]):
            self._tie(leader, follower)

    def _is_bound(self, position: int) -> bool:
        condition = self.region.conditions[position]
        return not condition.sign and condition != self.region.widest(position)

    def _attempt(self, wider: FaultRegion, new: FaultRegion, count: int) -> bool:
        if accepted := self._oracle(wider, self._probes.draw(new, count, _CORNERS)):
            self.region = wider
        return accepted

    def _free(self, positions: Sequence[int]) -> None:
        """Free whole groups of fields at once, halving a group that matters."""
        if not positions:
            return
        wider = self.region.changed(map(self.region.widest, positions))
        new = wider
        if len(positions) == 1 and wider.fields[positions[0]].size == 2:
            other = 1 - self.region.conditions[positions[0]].code
            new = wider.changed([between(positions[0], other, other)])
        if not self._attempt(wider, new, self._count) and len(positions) > 1:
            middle = len(positions) // 2
            self._free(positions[:middle])
            self._free(positions[middle:])

    def _add_choices(self, position: int) -> None:
        for code in range(min(self.region.fields[position].size, _MOST_CHOICES_TRIED)):
            present = self.region.conditions[position]
            among = present.among or (present.code,)
            if code not in among:
                wider = self.region.changed([Condition(position, among=(*among, code))])
                new = wider.changed([between(position, code, code)])
                self._attempt(wider, new, self._count // 2)

    def _stretch(self, position: int) -> None:
        for end, limit in enumerate(ends(self.region.widest(position))):
            step = 1 if end else -1
            good, bad = ends(self.region.conditions[position])[end], limit + step
            # Most faults hold at one value or up to the end of the range, so try those first.
            guesses = [limit, good + step]
            for _ in range(MOST_STEPS_ON_A_SCALE if self.region.fields[position].scale else 2 * 64):
                if abs(bad - good) < 2:
                    break
                code = guesses.pop() if guesses else self._probes.between(position, good, bad)
                if code is None:
                    break
                first, last = ends(self.region.conditions[position])
                wider = self.region.changed([between(position, min(first, code), max(last, code))])
                new = wider.changed([between(position, code, code)])
                if self._attempt(wider, new, max(2, self._count // 4)):
                    good = code
                else:
                    bad = code

    def _tie(self, leader: int, follower: int) -> None:
        """Try moving together two fields that cannot move alone."""
        before = self.region
        first, second = before.conditions[leader], before.conditions[follower]
        if any(each.sign and each.other == follower for each in before):
            return
        if any(each.sign or each.high != each.code + 1 for each in (first, second)):
            return
        gap, fields = second.code - first.code, before.fields
        is_equal = gap == fields[leader].low - fields[follower].low
        if fields[leader].scale != fields[follower].scale or (
            fields[leader].scale and not is_equal
        ):
            return
        self.region = before.changed([Condition(follower, gap, gap + 1, other=leader, sign=1)])
        try:
            self._stretch(leader)
        finally:
            if self.region.conditions[leader] == first:
                self.region = before
