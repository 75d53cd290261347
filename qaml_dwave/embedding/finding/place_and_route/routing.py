"""Routing placed crosses on a chip's tracks, by annealing with negotiated congestion.

Segments may share qubits at first. Sharing grows dearer, and a qubit that stays contested gains a
rent, as in McMurchie and Ebeling's PathFinder, until every qubit has one holder. Each step
moves many segments at once, so that numpy does the work.
"""

import math
import time

import numpy as np

from qaml_dwave.embedding.chips.tracks import Indices, Tracks
from qaml_dwave.embedding.finding.place_and_route.segments import Floats, Prices, Segments
from qaml_dwave.embedding.source import embedding_cost

# Both run from their first value to their second, in units of one qubit.
_TEMPERATURE, _FINE = (0.35, 0.1), (0.7, 4.0)
# What a step of sharing adds to a qubit's rent and to its fine, and how much of each a step keeps.
_RENT_RISE, _RENT_KEPT = 0.25, 0.98
_FINE_RISE, _FINE_KEPT = 1.0, 0.97
# The same for the weight of a qubit in one of the longest chains.
_WEIGHT_RISE, _WEIGHT_KEPT = 0.02, 0.99
# The shares of the segments and of the edges that one step may change.
_MOVED, _TURNED = 0.4, 0.3
# Each segment chooses among this many tracks, spread over this share of a qubit's length.
_CHOICES, _REACH = 10, 0.45
# With at most this many conflicts a variable, routing may take this many times its steps.
_HOPEFUL, _OVERTIME = 0.08, 3


def route(
    tracks: Tracks,
    points: Floats,
    edges: Indices,
    steps: int,
    rng: np.random.Generator,
    deadline: float,
) -> tuple[list[list[int]], int]:
    """Return each variable's qubits, and how many conflicts are left among them.

    `points` are in units of tracks, and `edges` is as in `Crosses`. Every variable has an edge.
    """
    router = _Router(tracks, points, edges, rng)
    best, least = router.segments, (router.conflicts(), math.inf)
    for step in range(_OVERTIME * steps):
        if time.monotonic() >= deadline or (
            step >= steps and not 0 < least[0] <= _HOPEFUL * len(points)
        ):
            break
        router.step(min(1.0, step / steps))
        lengths = router.segments.chain_lengths
        score = router.conflicts(), embedding_cost(int(lengths.sum()), int(lengths.max()))
        if score < least:
            best, least = router.segments, score
    chains: list[list[int]] = [[] for _ in points]
    for segment in np.flatnonzero(best.needed):
        held = tracks.qubit[best.track[segment], best.first[segment] : best.last[segment] + 1]
        chains[segment % len(points)] += held.tolist()
    return chains, int(least[0])


class _Router:
    def __init__(
        self, tracks: Tracks, points: Floats, edges: Indices, rng: np.random.Generator
    ) -> None:
        self._tracks, self._rng, self._count = tracks, rng, len(points)
        every = np.arange(self._count)
        contacts = np.hstack([edges, [every, every]]) + np.array([[0], [self._count]])
        position = np.rint(points).astype(np.intp).clip(0, tracks.count - 1).T.ravel()
        self.segments = Segments(tracks, position, contacts)
        self._rent, self._surcharge = np.zeros((2, *tracks.qubit.shape))
        self._extra_weight = np.zeros(self._count)
        self._cuts_before: Indices = np.cumsum(tracks.cut, axis=1) - tracks.cut

    def step(self, progress: float) -> None:
        """Update the prices, move some segments of each direction, and turn some edges."""
        excess, lengths = self._excess(), self.segments.chain_lengths
        self._rent = _RENT_KEPT * self._rent + _RENT_RISE * excess
        self._surcharge = _FINE_KEPT * self._surcharge + _FINE_RISE * progress * excess
        longest = lengths >= max(lengths.max() - 1, 2 * lengths.mean())
        self._extra_weight = _WEIGHT_KEPT * self._extra_weight + _WEIGHT_RISE * longest
        weight, fine = np.tile(1 + self._extra_weight, 2), self._surcharge + _at(_FINE, progress)

        def prices() -> Prices:
            return Prices(self._tracks, self.segments, weight, self._rent, fine)

        temperature = _at(_TEMPERATURE, progress)
        self._move(0, prices(), temperature)
        self._move(1, prices(), temperature)
        self._turn(prices(), temperature)

    def conflicts(self) -> int:
        """Count the qubits held twice, and the missing qubits and couplers that are relied on."""
        segments, cuts = self.segments, self._cuts_before
        cut = cuts[segments.track, segments.last] - cuts[segments.track, segments.first]
        uncoupled = self._tracks.uncoupled[tuple(segments.position[segments.contacts])]
        in_use = segments.needed[segments.contacts].all(axis=0)
        return int(self._excess().sum() + cut[segments.needed].sum() + uncoupled[in_use].sum())

    def _excess(self) -> Indices:
        return np.asarray(np.maximum(self.segments.holders + self._tracks.missing - 1, 0))

    def _move(self, direction: int, prices: Prices, temperature: float) -> None:
        """Let segments choose a nearby track. Those that they cross stretch or shrink to follow."""
        segments, tracks, rng = self.segments, self._tracks, self._rng
        chosen, first_segment = rng.random(self._count) < _MOVED, direction * self._count
        moving = np.flatnonzero(chosen) + first_segment
        shifts = rng.normal(scale=_REACH * tracks.length, size=(_CHOICES, len(moving)))
        shifts[0] = 0
        choices = (segments.position[moving] + np.rint(shifts).astype(np.intp)).clip(
            0, tracks.count - 1
        )
        on_track = choices + direction * tracks.count
        cost = prices.of_stretch(moving, on_track, segments.low[moving], segments.high[moving])
        cost *= segments.needed[moving]

        touched = segments.contacts[:, chosen[segments.contacts[direction] - first_segment]]
        mover, crossed = touched[direction], touched[1 - direction]
        column = np.cumsum(chosen)[mover - first_segment] - 1
        low, high = segments.without(crossed, segments.position[mover])
        track, at = segments.track[crossed], choices[:, column]
        following = prices.of_stretch(crossed, track, np.minimum(low, at), np.maximum(high, at))
        following = (following + prices.of_contact(track, at)) * segments.needed[crossed]
        cells = column + len(moving) * np.arange(_CHOICES)[:, np.newaxis]
        cost += np.bincount(cells.ravel(), following.ravel(), cost.size).reshape(cost.shape)

        # With Gumbel noise, the least cost is a draw from the Boltzmann distribution.
        drawn = np.argmin(cost - temperature * rng.gumbel(size=cost.shape), axis=0)
        position = segments.position.copy()
        position[moving] = choices[drawn, np.arange(len(moving))]
        self.segments = Segments(tracks, position, segments.contacts)

    def _turn(self, prices: Prices, temperature: float) -> None:
        """Let edges be made by the other two segments of their variables."""
        segments, count = self.segments, self._count
        edges = np.flatnonzero(self._rng.random(segments.contacts.shape[1] - count) < _TURNED)
        old = segments.contacts[:, edges]
        new = (old[::-1] + count) % (2 * count)
        now = (
            prices.of_stretch(np.arange(2 * count), segments.track, segments.low, segments.high)
            * segments.needed
        )
        shrunk = prices.of_stretch(
            old, segments.track[old], *segments.without(old, segments.position[old[::-1]])
        )
        at = segments.position[new[::-1]]
        ends = np.minimum(segments.low[new], at), np.maximum(segments.high[new], at)
        grown = prices.of_stretch(new, segments.track[new], *ends)
        change = (shrunk * (segments.contact_counts[old] > 2) + grown - now[old] - now[new]).sum(
            axis=0
        )
        change += prices.of_contact(*segments.position[new]) - prices.of_contact(
            *segments.position[old]
        )
        taken = change < temperature * self._rng.logistic(size=len(edges))
        contacts = segments.contacts.copy()
        contacts[:, edges[taken]] = new[:, taken]
        self.segments = Segments(self._tracks, segments.position, contacts)


def _at(span: tuple[float, float], progress: float) -> float:
    return float(span[0] * (span[1] / span[0]) ** progress)
