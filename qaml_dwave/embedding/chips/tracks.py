"""A chip as a grid of tracks.

In all three families a qubit is a vertical or horizontal line segment. Qubits that lie end to end
form a track and are coupled in a row, and two qubits that cross are coupled.
"""

import functools
from collections.abc import Collection
from dataclasses import dataclass, replace

import dwave.graphs
import numpy as np
from numpy.typing import NDArray

from qaml_dwave.embedding.chips.chip import Chip

Indices = NDArray[np.intp]
NO_QUBIT = -1


@dataclass(frozen=True, eq=False)
class Tracks:
    """A chip as a grid of straight lines of qubits.

    `count` vertical tracks, then as many horizontal ones, each cut into slots for qubits.

    A position along a track is the number, from 0 to `count`, of the track that crosses it there.

    Attributes:
        length: How many tracks one qubit crosses.
        slot: The slot at each position, of shape (tracks, positions).
        qubit: The working qubit in each slot, or `NO_QUBIT`, of shape (tracks, slots).
        cut: Whether the coupler from each slot's qubit to the next one's is broken.
        uncoupled: Whether the coupler at each position is broken, though both its qubits work.
        centres: The middle of each of the chip's `qubits`, as (vertical, horizontal) track.
    """

    count: int
    length: int
    slot: Indices
    qubit: Indices
    cut: NDArray[np.bool_]
    uncoupled: NDArray[np.bool_]
    centres: NDArray[np.float64]

    @functools.cached_property
    def missing(self) -> NDArray[np.bool_]:
        return np.asarray(self.qubit == NO_QUBIT)

    def without(self, qubits: Collection[int]) -> "Tracks":
        return replace(
            self, qubit=np.where(np.isin(self.qubit, list(qubits)), NO_QUBIT, self.qubit)
        )


@functools.lru_cache(maxsize=4)
def tracks_of(chip: Chip) -> Tracks:
    """Return the tracks of a chip of a known topology."""
    count, length, starts, (direction, across, along) = _geometry(chip)
    # A spare slot at each end stands for the stretch that a track's qubits do not reach.
    slot = (np.arange(count) - starts[:, np.newaxis]) // length + 1
    track = direction * count + across
    qubit = np.full((2 * count, slot.max() + 1), NO_QUBIT)
    qubit[track, along + 1] = chip.qubits
    cut, uncoupled = np.zeros(qubit.shape, dtype=bool), np.zeros(slot.shape, dtype=bool)
    for p, q in np.searchsorted(chip.qubits, _broken_between_working(chip)):
        if track[p] == track[q]:
            cut[track[p], min(along[p], along[q]) + 1] = True
        elif direction[p] != direction[q]:
            uncoupled[track[p], across[q]] = uncoupled[track[q], across[p]] = True
    middle = starts[track] + length * along + (length - 1) / 2
    centres = np.where(direction == 0, [across, middle], [middle, across]).T
    return Tracks(count, length, slot, qubit, cut, uncoupled, centres)


def _geometry(chip: Chip) -> tuple[int, int, Indices, tuple[Indices, Indices, Indices]]:
    """Return the tracks a side, a qubit's length, where each track starts, and the qubits' places.

    A place is a direction, a track of that direction, and a step along it.
    """
    facts, qubits = chip.graph.graph, chip.qubits.tolist()
    rows, tile = facts["rows"], facts["tile"]
    if chip.topology == "pegasus":
        u, w, k, z = np.array(
            [*dwave.graphs.pegasus_coordinates(rows).iter_linear_to_pegasus(qubits)]
        ).T
        offsets = [facts["vertical_offsets"], facts["horizontal_offsets"]]
        return tile * rows, tile, np.tile(offsets, rows).ravel(), (u, tile * w + k, z)
    if chip.topology == "zephyr":
        named = dwave.graphs.zephyr_coordinates(rows, tile).iter_linear_to_zephyr(qubits)
        u, w, k, j, z = np.array([*named]).T
        count = 2 * tile * (2 * rows + 1)
        return count, 4 * tile, np.tile([0, 2 * tile], count), (u, 2 * (tile * w + k) + j, z)
    named = dwave.graphs.chimera_coordinates(rows, facts["columns"], tile)
    row, column, u, k = np.array([*named.iter_linear_to_chimera(qubits)], dtype=np.intp).T
    count = tile * max(rows, facts["columns"])
    places = u, tile * np.where(u, row, column) + k, np.asarray(np.where(u, column, row))
    return count, tile, np.zeros(2 * count, dtype=np.intp), places


def _broken_between_working(chip: Chip) -> Indices:
    pairs = [pair for pair in chip.broken_couplers if all(qubit in chip.graph for qubit in pair)]
    return np.array(pairs, dtype=np.intp).reshape(-1, 2)
