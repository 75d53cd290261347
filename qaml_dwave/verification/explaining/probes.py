"""Drawing inputs from a region, and telling which inputs meet its conditions."""

import random
from collections.abc import Callable, Sequence

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, FieldKind
from qaml_dwave.programs.codecs.layout import Layout
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.programs.codecs.scales import ScaleCodec
from qaml_dwave.verification.explaining.region import FaultRegion, ends

_SHARE_TYPICAL = 0.7


class Probes:
    """Draws from regions. `reach` gives the limit on numbers that have a default range."""

    def __init__(
        self, layout: Layout, reach: Callable[[], float], rng: np.random.Generator
    ) -> None:
        self.layout, self._reach, self._rng = layout, reach, rng
        self._random = random.Random(int(rng.integers(2**63))) if layout else random.Random(0)
        self._typical = {
            at: np.array(leaf.typical(), dtype=np.uint64)
            for at, leaf in layout.leaves.items()
            if isinstance(leaf, Ranged)
        }

    def draw(self, region: FaultRegion, count: int, corners: float = 0.0) -> Codes:
        """Return canonical inputs, with this share of their integers at an end of its range.

        The rest are uniform, except in coded inputs, which mostly take typical values.
        """
        codes = region.draw(count, self._rng)
        for each in region:
            at = each.column
            if each.sign or region.fields[at].kind is not FieldKind.INTEGER:
                continue
            first, last = self._reachable(at, *ends(each))
            if at in self._typical:
                codes[:, at] = self._coded(at, first, last, count)
            if corners and first < last:
                chosen = self._rng.random(count) < corners
                both = np.array([first, last], dtype=np.uint64)
                codes[chosen, at] = self._rng.choice(both, int(chosen.sum()))
        return self.layout.canonical(region.tied(codes))

    def simplest(self, region: FaultRegion, seed: Sequence[int]) -> Codes:
        """Return the input nearest to zero, but with the seed's floats, characters and years."""
        settled = {
            at: seed[at]
            for at, leaf in self.layout.leaves.items()
            if leaf.field.scale or leaf.simplest > max(0, -leaf.field.low)
        }
        return self.layout.canonical(region.simplest(settled))

    def inside(self, region: FaultRegion, codes: Codes) -> BoolArray:
        """Return which inputs meet the conditions. One on an absent item is not met."""
        inside = region.holds(codes.T)
        if self.layout:
            bound = [at for each in region.needed() for at in each.columns]
            for row in np.flatnonzero(inside):
                used = self.layout.used(codes[row].tolist())
                inside[row] = all(used[at] for at in bound)
        return inside

    def between(self, position: int, good: int, bad: int) -> int | None:
        """Return a likely threshold strictly between two codes, or None if none is in reach."""
        low, high = self._reachable(position, *sorted((good, bad)))
        if high - low < 2:
            return None
        field, leaf = self.layout.fields[position], self.layout.leaves.get(position)
        scale = leaf.scale if isinstance(leaf, Ranged) else ScaleCodec()
        return scale.between(field.low + low, field.low + high) - field.low

    def _reachable(self, position: int, first: int, last: int) -> tuple[int, int]:
        if (leaf := self.layout.open.get(position)) is None:
            return first, last
        least, most = leaf.codes_within(self._reach())
        return min(max(first, least), most), max(min(last, most), least)

    def _coded(self, position: int, first: int, last: int, count: int) -> Codes:
        leaf, typical = self.layout.leaves[position], self._typical[position]
        assert isinstance(leaf, Ranged)
        usual = typical[(typical >= np.uint64(first)) & (typical <= np.uint64(last))].tolist()
        codes = [
            self._random.choice(usual)
            if len(set(usual[:32])) > 8 and self._random.random() < _SHARE_TYPICAL
            else leaf.uniform(leaf.low + first, leaf.low + last, self._random) - leaf.low
            for _ in range(count)
        ]
        return np.array(codes, dtype=np.uint64)
