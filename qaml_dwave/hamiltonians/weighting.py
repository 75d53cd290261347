"""A Hamiltonian with a penalty for each cell, as arrays that are quick to weigh again."""

import functools
import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence

import dimod
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from qaml_dwave.hamiltonians.cells import CellType, Floats, Indices, ising, spin_terms
from qaml_dwave.hamiltonians.testing import Hamiltonian

Spins = NDArray[np.int8]
"""States of shape (reads, variables), in the order of the Hamiltonian's variables."""

# Fewer variables around a broken cell seldom hold a way to mend it.
_FEWEST_A_CELL = 12
# Random lengths, in couplings, that are added to distances so that no two pieces are the same.
_JITTER = 1.5


class WeightedCells:
    """The cells of a Hamiltonian that has no objective. Positive weights keep its ground states."""

    def __init__(self, hamiltonian: Hamiltonian) -> None:
        self.cells, self.variables = hamiltonian.cells, hamiltonian.variables
        self._positions = {name: at + 1 for at, name in enumerate(self.variables)}
        terms = np.array(list(spin_terms(self.cells, self._positions))).reshape(-1, 4)
        cell, low, high = terms[:, :3].astype(np.intp).T
        size = len(self.variables) + 1
        pairs, column = np.unique(low * size + high, return_inverse=True)
        self._low, self._high = np.divmod(pairs, size)
        shape = len(self.cells), len(pairs)
        self._terms = sparse.csr_array((terms[:, 3], (cell, column)), shape=shape)
        self._by_pair = self._terms.T.tocsr()

    def bqm(
        self, weights: Floats, labels: Sequence[Hashable] | None = None
    ) -> dimod.BinaryQuadraticModel:
        """Return the weighted sum over spins, numbered unless labelled. Its graph never changes."""
        return ising(self._low, self._high, self._by_pair @ weights, len(self.variables), labels)

    def piece(
        self, weights: Floats, free: Indices, state: Spins, labels: Sequence[Hashable] | None = None
    ) -> dimod.BinaryQuadraticModel:
        """Return the weighted sum over the `free` variables, with the rest as in `state`."""
        places, spins = np.zeros(len(state) + 1, dtype=np.intp), np.r_[1, state]
        places[free + 1], spins[free + 1] = np.arange(1, len(free) + 1), 1
        biases = self._by_pair @ weights * spins[self._low] * spins[self._high]
        low, high = np.sort([places[self._low], places[self._high]], axis=0)
        return ising(low, high, biases, len(free), labels)

    def around(self, cells: Iterable[int], most: int) -> Indices:
        """Return up to `most` variables: those nearest the first cell, then the next, and so on."""
        chosen: dict[int, None] = {}
        for cell in cells:
            for name in self.cells[cell].variables[-1:]:
                if len(chosen) < most and (start := self._positions[name] - 1) not in chosen:
                    order = csgraph.breadth_first_order(self._graph, start, False, False)
                    chosen.update(dict.fromkeys(order[: most - len(chosen)].tolist()))
        return np.sort(np.array([*chosen] or range(most), dtype=np.intp))

    def around_all(self, cells: Indices, most: int, rng: np.random.Generator) -> Indices:
        """Return the `most` variables nearest any of the first few cells, or else a random one."""
        centres = [
            self._positions[name] - 1
            for cell in cells[: max(1, most // _FEWEST_A_CELL)]
            for name in self.cells[cell].variables
        ] or [int(rng.integers(len(self.variables)))]
        distances = csgraph.dijkstra(self._graph, False, centres, unweighted=True, min_only=True)
        distances += rng.uniform(0, _JITTER, len(distances))
        return np.sort(np.argsort(distances, kind="stable")[:most])

    @functools.cached_property
    def _graph(self) -> sparse.csr_matrix:
        size, coupled = len(self.variables), self._low > 0
        ends = self._low[coupled] - 1, self._high[coupled] - 1
        return sparse.csr_matrix((np.ones(coupled.sum()), ends), shape=(size, size))

    def energies(self, states: Spins) -> Floats:
        """Return each cell's penalty at unit weight, of shape (cells, reads)."""
        spins = np.vstack([np.ones(len(states), dtype=np.int8), states.T])
        return np.asarray(self._terms @ (spins[self._low] * spins[self._high]))

    def simulate(self, inputs: Mapping[str, int]) -> Spins:
        """Return the state in which every cell computes its outputs from these input bits."""
        bits: dict[str | None, int] = dict([(None, 0), *inputs.items()])
        for kind, factors, _ in self.cells:
            if kind.size > kind.inputs:
                given = tuple(bits[name] ^ flip for name, flip in factors[: kind.inputs])
                for (name, flip), bit in zip(
                    factors[kind.inputs :], _rest(kind, given), strict=True
                ):
                    bits.setdefault(name, bit ^ flip)
        return np.array([2 * bits[name] - 1 for name in self.variables], dtype=np.int8)


@functools.cache
def _rest(kind: CellType, inputs: tuple[int, ...]) -> tuple[int, ...]:
    """Return the outputs and auxiliaries that cost nothing on these inputs."""
    options = itertools.product((0, 1), repeat=kind.size - kind.inputs)
    return min(options, key=lambda rest: kind.energy(inputs + rest))
