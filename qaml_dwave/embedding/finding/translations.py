"""Moving an embedding across a chip, by the symmetries of its lattice.

A moved embedding has the same chains and costs no search. Ocean's sublattice mappings give the
same moves, but one qubit at a time, which is too slow to fill a chip for every job.
"""

from collections.abc import Iterator
from itertools import product

import dwave.graphs
import networkx as nx
import numpy as np
from numpy.typing import NDArray

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.source import Chains

Integers = NDArray[np.int64]

_NO_QUBIT = -1
_FIRST_LOOK = 48


class Translations:
    """The places on one chip to which an embedding can be moved.

    In all three families a qubit is a segment of a line. It has a direction, a position across
    that direction, a track among the lines at that position, and a position along it.
    """

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self._places = _places(chip)
        self._qubit_at = np.full(self._places.max(axis=0) + 1, _NO_QUBIT)
        self._qubit_at[tuple(self._places.T)] = chip.qubits
        self._broken = self._codes(np.array(chip.broken_couplers, dtype=np.int64).reshape(-1, 2))

    def of(self, chains: Chains, source: nx.Graph, taken: set[int]) -> Iterator[Chains]:
        """Yield valid embeddings that avoid `taken`, which the caller may add to meanwhile."""
        owner = {qubit: variable for variable, chain in chains.items() for qubit in chain}
        column = {qubit: index for index, qubit in enumerate(owner)}
        needed = [
            (column[p], column[q])
            for p, q in self._chip.couplers_among(owner)
            if owner[p] == owner[q] or source.has_edge(owner[p], owner[q])
        ]
        couplers = np.array(needed, dtype=np.int64).reshape(-1, 2)
        for places in self._variants(self._places[np.searchsorted(self._chip.qubits, [*owner])]):
            images = self._shifted(places)
            images = images[~np.isin(self._codes(images[:, couplers]), self._broken).any(axis=1)]
            for image in images.tolist():
                if taken.isdisjoint(image):
                    yield {
                        variable: tuple(sorted(image[column[qubit]] for qubit in chain))
                        for variable, chain in chains.items()
                    }

    def _variants(self, places: Integers) -> Iterator[Integers]:
        """Outside Pegasus a direction's tracks are alike, so rotating them can miss a fault."""
        tracks = self._qubit_at.shape[2]
        for turns in product(range(1 if self._chip.topology == "pegasus" else tracks), repeat=2):
            turned = places.copy()
            turned[:, 2] = (places[:, 2] + np.take(turns, places[:, 0])) % tracks
            yield turned

    def _shifted(self, places: Integers) -> Integers:
        """Return the qubits, shape (shifts, places), under each shift that meets no missing one."""
        direction, across, track, along = places.T
        upright = direction == 0
        x, y = np.where(upright, across, along), np.where(upright, along, across)
        _, wide, _, long = self._qubit_at.shape
        right = (np.where(upright, wide, long) - x).min()
        down = (np.where(upright, long, wide) - y).min()
        shifts = np.mgrid[-x.min() : right, -y.min() : down].reshape(2, -1, 1)

        def qubits(some: slice) -> Integers:
            new_x, new_y, up = x[some] + shifts[0], y[some] + shifts[1], upright[some]
            across, along = np.where(up, new_x, new_y), np.where(up, new_y, new_x)
            return np.asarray(self._qubit_at[direction[some], across, track[some], along])

        # On a real chip a few places are enough to rule out most shifts.
        for some in (slice(_FIRST_LOOK), slice(None)):
            shifts = shifts[:, (qubits(some) != _NO_QUBIT).all(axis=1)]
        return qubits(slice(None))

    def _codes(self, couplers: Integers) -> Integers:
        return np.asarray(couplers.min(axis=-1) << 32 | couplers.max(axis=-1))


def _places(chip: Chip) -> Integers:
    """Return (direction, across, track, along) for each of the chip's qubits."""
    qubits = chip.qubits.tolist()
    if chip.topology == "pegasus":
        listed = list(dwave.graphs.pegasus_coordinates(*chip.shape).iter_linear_to_pegasus(qubits))
    elif chip.topology == "zephyr":
        found = dwave.graphs.zephyr_coordinates(*chip.shape).iter_linear_to_zephyr(qubits)
        listed = [(u, w, k, 2 * z + j) for u, w, k, j, z in found]
    else:
        found = dwave.graphs.chimera_coordinates(*chip.shape).iter_linear_to_chimera(qubits)
        listed = [(u, i, k, j) if u else (u, j, k, i) for i, j, u, k in found]
    return np.array(listed, dtype=np.int64)
