"""Growing one failing input into the widest region in which every probe fails too."""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Codes, FieldKind
from qaml_dwave.verification.explaining.region import FaultRegion, between, ends

_MOST_CHOICES_TRIED = 16

Oracle = Callable[[FaultRegion, Codes], bool]
"""Says whether a region still looks faulty, given probes drawn from the part that is new."""


class Widening:
    """The growth of one `region`. That is always the widest so far, so it can stop at any time."""

    def __init__(
        self, start: FaultRegion, oracle: Oracle, probes: int, rng: np.random.Generator
    ) -> None:
        self.region = start
        self._oracle, self._probes, self._rng = oracle, probes, rng

    def run(self, alike: Sequence[tuple[int, int]] = ()) -> None:
        """Widen. `alike` are pairs of fields that other findings suggest may move together."""
        fields = self.region.fields
        self._free(range(len(fields)))
        bound = [
            p for p in range(len(fields)) if self.region.conditions[p] != self.region.widest(p)
        ]
        integers = [p for p in bound if fields[p].kind is FieldKind.INTEGER]
        for position in bound:
            if fields[position].kind is FieldKind.CHOICE:
                self._add_choices(position)
        for position in integers:
            self._stretch(position)
        for leader, follower in dict.fromkeys([*alike, *combinations(integers, 2)]):
            self._tie(leader, follower)

    def _attempt(self, wider: FaultRegion, new: FaultRegion, probes: int) -> bool:
        if accepted := self._oracle(wider, new.draw(probes, self._rng)):
            self.region = wider
        return accepted

    def _free(self, positions: Sequence[int]) -> None:
        """Free whole groups of fields at once, halving a group that matters."""
        wider = self.region.changed(map(self.region.widest, positions))
        new = wider
        if len(positions) == 1 and wider.fields[positions[0]].size == 2:
            other = 1 - self.region.conditions[positions[0]].code
            new = wider.changed([between(positions[0], other, other)])
        if not self._attempt(wider, new, self._probes) and len(positions) > 1:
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
                self._attempt(wider, new, self._probes // 2)

    def _stretch(self, position: int) -> None:
        for end, limit in enumerate(ends(self.region.widest(position))):
            step = 1 if end else -1
            good, bad = ends(self.region.conditions[position])[end], limit + step
            # Most faults hold at one value or up to the end of the range, so try those first.
            guesses = [limit, good + step]
            while abs(bad - good) > 1:
                code = guesses.pop() if guesses else (good + bad) // 2
                first, last = ends(self.region.conditions[position])
                wider = self.region.changed([between(position, min(first, code), max(last, code))])
                new = wider.changed([between(position, code, code)])
                if self._attempt(wider, new, max(1, self._probes // 4)):
                    good = code
                else:
                    bad = code

    def _tie(self, leader: int, follower: int) -> None:
        """Try moving together two fields that cannot move alone."""
        before = self.region
        first, second = before.conditions[leader], before.conditions[follower]
        if any(each.sign or each.high != each.code + 1 for each in (first, second)):
            return
        gap = second.code - first.code
        self.region = before.changed([Condition(follower, gap, gap + 1, other=leader, sign=1)])
        try:
            self._stretch(leader)
        finally:
            if self.region.conditions[leader] == first:
                self.region = before
