"""Mending chains that overlap or have lost qubits, while the sound ones stay where they are.

A damaged chain is joined up again by cheapest paths. Where it is walled in it takes a qubit from
another chain, which is mended in turn; a qubit grows dearer each time that it changes hands.
"""

from collections import deque
from collections.abc import Collection, Iterable

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.source import Chains, cost_of

# Beyond this many damaged chains a new search is quicker, and does better.
_MOST_DAMAGED = 200
_MENDINGS_PER_CHAIN, _SPARE_MENDINGS = 15, 100
# A repair that lengthens the longest chain by more than one is tried again.
_ATTEMPTS = 4
# A chain no longer than this is laid afresh, where a longer one is patched.
_SHORT = 2
# In units of a free qubit: taking a held one, and what that adds to the price of taking it again.
_EVICTION, _EVICTION_RISE = 2.0, 1.5
# Nearly every path is cheaper than this, and a search that stops there is far quicker.
_NEARBY = 10.0


def repair(
    chains: Chains, source: nx.Graph, chip: Chip, seed: int = 0, taken: Collection[int] = ()
) -> Chains | None:
    """Return valid chains that avoid `taken`, having changed few of these, or None."""
    longest, found = max(map(len, chains.values()), default=0), []
    for attempt in range(_ATTEMPTS):
        mended = _mended(chains, source, _Mender(chains, source, chip, taken, seed + attempt))
        if mended is None:
            break
        found.append(mended)
        if max(map(len, mended.values())) <= longest + 1:
            break
    return min(found, key=cost_of, default=None)


def _mended(chains: Chains, source: nx.Graph, mender: "_Mender") -> Chains | None:
    waiting = deque(variable for variable in source if not mender.is_sound(variable))
    if len(waiting) > _MOST_DAMAGED:
        return None
    for _ in range(_SPARE_MENDINGS + _MENDINGS_PER_CHAIN * len(waiting)):
        if not waiting:
            # Chains that needed nothing keep their order, so that a caller can compare them.
            mended = {variable: tuple(sorted(mender.chains[variable])) for variable in source}
            return {
                v: chains[v] if sorted(chains.get(v, ())) == list(at) else at
                for v, at in mended.items()
            }
        variable = waiting.popleft()
        if not mender.is_sound(variable):
            evicted = mender.mend(variable)
            if evicted is None:
                return None
            waiting.extend(other for other in evicted if other not in waiting)
    return None


class _Mender:
    """Disjoint chains, some of them incomplete. Arrays are indexed by a qubit's own number."""

    def __init__(
        self, chains: Chains, source: nx.Graph, chip: Chip, taken: Collection[int], seed: int
    ) -> None:
        self._source, self._chip, self._rng = source, chip, np.random.default_rng(seed)
        self._price = np.full(chip.qubits[-1] + 1, np.inf)
        self._price[chip.qubits] = 1.0
        self._price[list(taken)] = np.inf
        self._eviction = np.full(len(self._price), _EVICTION)
        self._owner: dict[int, str] = {}
        self.chains: dict[str, set[int]] = {}
        usable = chip.neighbours.keys() - set(taken)
        # A qubit that two chains claim stays with the longer, which is the harder to lay again.
        for variable in sorted(source, key=lambda variable: -len(chains.get(variable, ()))):
            own = {q for q in chains.get(variable, ()) if q in usable and q not in self._owner}
            self.chains[variable] = own
            self._owner |= dict.fromkeys(own, variable)

    def is_sound(self, variable: str) -> bool:
        """Whether its chain is in one piece, and meets every neighbour that has qubits."""
        chain = self.chains[variable]
        return len(self._pieces(chain)) == 1 and not self._unmet(variable, chain)

    def mend(self, variable: str) -> list[str] | None:
        """Make a chain sound. Return the variables that may no longer be, or None if it cannot."""
        old = self.chains[variable]
        for qubit in old:
            del self._owner[qubit]
        price = self._price * self._rng.uniform(1, 1.1, len(self._price))
        held = list(self._owner)
        # A long chain grows with every patch, so its qubits are the dearest to take.
        price[held] += self._eviction[held] + [
            len(self.chains[v]) / 2 for v in self._owner.values()
        ]
        couplers = self._chip.coupler_matrix
        paths = sparse.csr_array(
            (price[couplers.indices], couplers.indices, couplers.indptr), couplers.shape
        )
        pieces = self._pieces(old) if len(old) > _SHORT else []
        chain = self._grown(variable, pieces or self._root(variable, paths, price), paths)
        if chain is None:
            return None
        self.chains[variable] = chain = self._pruned(variable, chain)
        evicted = []
        for qubit in sorted(chain):
            if (loser := self._owner.get(qubit)) is not None:
                self.chains[loser].remove(qubit)
                self._eviction[qubit] += _EVICTION_RISE
                evicted.append(loser)
            self._owner[qubit] = variable
        return list(dict.fromkeys(evicted))

    def _root(
        self, variable: str, paths: sparse.csr_array, price: NDArray[np.float64]
    ) -> list[set[int]]:
        """Return the one qubit from which the neighbours are cheapest to reach."""
        placed = [
            sorted(self.chains[other]) for other in self._source[variable] if self.chains[other]
        ]
        for limit in (_NEARBY, np.inf):
            total = price.copy()
            for chain in placed:
                distance = dijkstra(paths, indices=chain, min_only=True, limit=limit)
                distance[chain] = np.inf
                total += np.subtract(distance, price, out=distance, where=np.isfinite(distance))
            if np.isfinite(total.min()):
                return [{int(total.argmin())}]
        return []

    def _grown(
        self, variable: str, pieces: list[set[int]], paths: sparse.csr_array
    ) -> set[int] | None:
        """Join the other pieces to the first, then reach each neighbour, the nearest first."""
        if not pieces:
            return None
        chain, apart = set(pieces[0]), set[int]().union(*pieces[1:])
        while goals := apart or {
            qubit
            for other in self._unmet(variable, chain)
            for qubit in self._beside(self.chains[other] - chain) - self.chains[other]
        }:
            ends = np.array(sorted(goals))
            for limit in (_NEARBY, np.inf):
                distance, before, _ = dijkstra(
                    paths,
                    indices=sorted(chain),
                    min_only=True,
                    return_predecessors=True,
                    limit=limit,
                )
                if np.isfinite(distance[ends].min()):
                    break
            else:
                return None
            qubit = int(ends[distance[ends].argmin()])
            while qubit not in chain:
                chain.add(qubit)
                qubit = int(before[qubit])
            chain = chain.union(*(piece for piece in pieces if piece & chain))
            apart -= chain
        return chain

    def _pruned(self, variable: str, chain: set[int]) -> set[int]:
        """Drop the ends that meet no neighbour which the rest does not."""
        while len(chain) > 1:
            ends = (
                q for q in sorted(chain) if len(chain.intersection(self._chip.neighbours[q])) == 1
            )
            spare = next((q for q in ends if not self._unmet(variable, chain - {q})), None)
            if spare is None:
                break
            chain = chain - {spare}
        return chain

    def _unmet(self, variable: str, chain: set[int]) -> list[str]:
        """Return the neighbours that have qubits outside `chain`, and no coupler to it."""
        near = self._beside(chain) - chain
        rests = ((other, self.chains[other] - chain) for other in self._source[variable])
        return [other for other, rest in rests if rest and near.isdisjoint(rest)]

    def _beside(self, qubits: Iterable[int]) -> set[int]:
        return set[int]().union(*map(self._chip.neighbours.__getitem__, qubits))

    def _pieces(self, chain: set[int]) -> list[set[int]]:
        """Return a chain's connected parts, the largest first."""
        pieces, left = [], set(chain)
        while left:
            piece = edge = {min(left)}
            while edge := self._beside(edge) & left - piece:
                piece = piece | edge
            pieces.append(piece)
            left -= piece
        return sorted(pieces, key=len, reverse=True)
