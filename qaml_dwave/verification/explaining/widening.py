"""Growing one failing input into the widest region in which every probe fails too."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from qaml_dwave.logic.fields import Codes, FieldKind
from qaml_dwave.verification.explaining.region import Region, Span

_MOST_CHOICES_TRIED = 16

Oracle = Callable[[Region, Codes], bool]
"""Says whether a region still looks faulty, given probes drawn from the part that is new."""


class Widening:
    """`region` is always the widest found so far, so the work can be cut short at any point."""

    def __init__(
        self, start: Region, oracle: Oracle, probes: int, rng: np.random.Generator
    ) -> None:
        self.region = start
        self._oracle, self._probes, self._rng = oracle, probes, rng

    def run(self, alike: Sequence[tuple[int, int]] = ()) -> None:
        """Widen. `alike` are pairs of fields that other findings suggest may move together."""
        fields = self.region.fields
        self._free(range(len(fields)))
        bound = [p for p in range(len(fields)) if self.region.spans[p] != self.region.widest(p)]
        integers = [p for p in bound if fields[p].kind is FieldKind.INTEGER]
        for position in bound:
            if fields[position].kind is FieldKind.CHOICE:
                self._add_choices(position)
        for position in integers:
            self._stretch(position)
        for leader, follower in dict.fromkeys([*alike, *combinations(integers, 2)]):
            self._tie(leader, follower)

    def _attempt(self, wider: Region, new: Region, probes: int) -> bool:
        if accepted := self._oracle(wider, new.draw(probes, self._rng)):
            self.region = wider
        return accepted

    def _free(self, positions: Sequence[int]) -> None:
        """Free whole groups of fields at once, halving a group that matters."""
        wider = self.region.with_spans({p: self.region.widest(p) for p in positions})
        new = wider
        if len(positions) == 1 and wider.fields[positions[0]].size == 2:
            other = 1 - self.region.spans[positions[0]].low
            new = wider.with_spans({positions[0]: Span(other, other)})
        if not self._attempt(wider, new, self._probes) and len(positions) > 1:
            middle = len(positions) // 2
            self._free(positions[:middle])
            self._free(positions[middle:])

    def _add_choices(self, position: int) -> None:
        for code in range(min(self.region.fields[position].size, _MOST_CHOICES_TRIED)):
            span = self.region.spans[position]
            among = span.among or (span.low,)
            if code not in among:
                wider = self.region.with_spans({position: replace(span, among=(*among, code))})
                new = wider.with_spans({position: Span(code, code)})
                self._attempt(wider, new, self._probes // 2)

    def _stretch(self, position: int) -> None:
        widest = self.region.widest(position)
        for end, limit, step in (("low", widest.low, -1), ("high", widest.high, 1)):
            good, bad = getattr(self.region.spans[position], end), limit + step
            # Most faults hold at one value or up to the end of the range, so try those first.
            guesses = [limit, good + step]
            while abs(bad - good) > 1:
                code = guesses.pop() if guesses else (good + bad) // 2
                span = self.region.spans[position]
                reach = Span(min(span.low, code), max(span.high, code))
                wider = self.region.with_spans({position: reach})
                new = wider.with_spans({position: Span(code, code)})
                if self._attempt(wider, new, max(1, self._probes // 4)):
                    good = code
                else:
                    bad = code

    def _tie(self, leader: int, follower: int) -> None:
        """Try moving together two fields that cannot move alone."""
        before = self.region
        first, second = before.spans[leader], before.spans[follower]
        if (
            first.low != first.high
            or second.low != second.high
            or {leader, follower} & before.ties.keys()
        ):
            return
        self.region = replace(
            before, ties={**before.ties, follower: (leader, second.low - first.low)}
        )
        try:
            self._stretch(leader)
        finally:
            if self.region.spans[leader] == first:
                self.region = before
