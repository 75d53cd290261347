"""Cross-shaped chains on a chip's tracks, as arrays, and what a change to them would cost.

Of n variables, segment ``v`` is variable v's vertical one, and ``n + v`` its horizontal one. Two
segments that must cross have a *contact*: one for each edge, and one inside each variable.
"""

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.embedding.chips.tracks import Indices, Tracks

Floats = NDArray[np.float64]

# Beside whole qubits, length itself costs a little, so that a segment's ends are drawn inwards.
_PULL = 0.5
# A missing qubit or coupler costs this many times as much as a qubit that another segment holds.
_FAULT = 3.0


class Segments:
    """Where each segment lies, given the position of its track and the contacts.

    A segment runs from its lowest contact to its highest, and holds the slots `first` to `last`.
    One whose only contact is its variable's other segment is not `needed`, and holds nothing.
    """

    def __init__(self, tracks: Tracks, position: Indices, contacts: Indices) -> None:
        side, slots = tracks.count, tracks.qubit.shape[1]
        self.position, self.contacts = position, contacts
        self.track = position + np.repeat([0, side], len(position) // 2)
        self.contact_counts = np.bincount(contacts.ravel())
        self.needed = self.contact_counts > 1
        keys = contacts * side + position[contacts[::-1]]
        met: Indices = np.sort(keys, axis=None) % side
        end = np.cumsum(self.contact_counts) - 1
        start = end - self.contact_counts + 1
        self.low, self._next_low = met[start], met[start + self.needed]
        self.high, self._next_high = met[end], met[end - self.needed]
        self.first = tracks.slot[self.track, self.low]
        self.last = tracks.slot[self.track, self.high]
        row, size = (self.track * slots)[self.needed], tracks.qubit.size + 1
        opened = np.bincount(row + self.first[self.needed], minlength=size)
        closed = np.bincount(row + self.last[self.needed] + 1, minlength=size)
        self.holders = np.cumsum(opened - closed)[:-1].reshape(-1, slots)

    @property
    def chain_lengths(self) -> Indices:
        return np.asarray(((self.last - self.first + 1) * self.needed).reshape(2, -1).sum(axis=0))

    def without(self, segments: Indices, contact_at: Indices) -> tuple[Indices, Indices]:
        """Return the ends that each of `segments` would have, less its contact at one position."""
        low, high = self.low[segments], self.high[segments]
        return (
            np.where(contact_at == low, self._next_low[segments], low),
            np.where(contact_at == high, self._next_high[segments], high),
        )


class Prices:
    """The cost of any stretch of track to one segment, with all the other segments where they are.

    A slot costs the segment's `weight`, its own `rent`, and its `fine` for each other holder.
    """

    def __init__(
        self, tracks: Tracks, segments: Segments, weight: Floats, rent: Floats, fine: Floats
    ) -> None:
        self._tracks, self._segments, self._weight = tracks, segments, weight
        price = (rent + fine * (segments.holders + _FAULT * tracks.missing)).ravel()
        onward = price + (_FAULT * fine * tracks.cut).ravel()
        self._before = np.cumsum(onward) - onward
        self._through = self._before + price
        self._fines = np.concatenate([[0], np.cumsum(fine)])
        self._fault = _FAULT * fine.min()

    def of_stretch(self, segment: Indices, track: Indices, low: Indices, high: Indices) -> Floats:
        tracks, segments = self._tracks, self._segments
        row, slot = track * tracks.count, tracks.slot.ravel()
        first, last, base = slot[row + low], slot[row + high], track * tracks.qubit.shape[1]
        # A segment pays no fine for the slots that it holds itself.
        own = self._fines[base + np.minimum(last, segments.last[segment]) + 1]
        own -= self._fines[base + np.maximum(first, segments.first[segment])]
        own = np.maximum(own, 0) * (segments.needed[segment] & (track == segments.track[segment]))
        length = last - first + 1 + _PULL / tracks.length * (high - low)
        total = self._through[base + last] - self._before[base + first]
        return np.asarray(total - own + self._weight[segment] * length)

    def of_contact(self, track: Indices, position: Indices) -> Floats:
        return np.asarray(self._fault * self._tracks.uncoupled[track, position])
