"""Seeded tries of minorminer, each in a compact region of the chip."""

import math
import time
from collections.abc import Collection
from typing import Any

import minorminer
import networkx as nx
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.free_squares import FreeSquares
from qaml_dwave.embedding.finding.trimming import trim
from qaml_dwave.embedding.source import Chains, cost_of
from qaml_dwave.progress import Progress

# Each try spreads the variables over this multiple of the qubits that they should need.
_SPREAD = (1.2, 2.4)
_ROOM_TO_GROW = 1.6
_SPARE_TRIES = 2


def expected_qubits(source: nx.Graph, chip: Chip) -> int:
    """Fitted to minorminer's results on circuits, lattices and random graphs."""
    qubits = len(source) / 2 + 6 * source.number_of_edges() / max(chip.degree, 1)
    return max(len(source), math.ceil(qubits))


class MinorminerTries:
    """minorminer on one graph. `patience` is its number of fruitless passes at each stage."""

    def __init__(
        self,
        source: nx.Graph,
        chip: Chip,
        taken: Collection[int],
        patience: int,
        seed: int,
        deadline: float,
    ) -> None:
        self._source, self._chip, self._patience, self._deadline = source, chip, patience, deadline
        self._regions = FreeSquares(chip, taken)
        self._rng = np.random.default_rng(seed)
        self._expected = expected_qubits(source, chip)

    def best_of(self, tries: int, progress: Progress, polishes: bool = True) -> Chains | None:
        found: list[Chains] = []
        for attempt in range(tries + _SPARE_TRIES):
            if len(found) == tries or self._is_late():
                break
            progress(f"Embedding {len(self._source):,} variables: try {attempt + 1}")
            if chains := self._try(failures=attempt - len(found)):
                if max(map(len, chains.values())) == 1:
                    return chains
                found.append(chains)
        finalists = sorted(found, key=cost_of)[:2]
        return min(
            map(self.polished, finalists) if polishes else finalists, key=cost_of, default=None
        )

    def _try(self, failures: int) -> Chains | None:
        """Each failure doubles the room. After two, minorminer chooses its own start."""
        spread = math.ceil(2 ** min(failures, 10) * self._rng.uniform(*_SPREAD) * self._expected)
        region = self._regions.square(math.ceil(_ROOM_TO_GROW * spread) + 2 * self._chip.degree)
        first = self._regions.first_qubits(self._source, spread, self._rng) if failures < 2 else {}
        return self._run(
            region,
            initial_chains={variable: at for variable, at in first.items() if at[0] in region},
            max_no_improvement=self._patience,
            chainlength_patience=self._patience,
        )

    def polished(self, chains: Chains) -> Chains:
        """Let minorminer reroute valid chains, among their qubits and those next to them."""
        used = {qubit for chain in chains.values() for qubit in chain}
        region = self._regions.around(used)
        if not used <= set(region):
            return chains
        better = self._run(
            region,
            initial_chains=chains,
            skip_initialization=True,
            chainlength_patience=3 * self._patience,
        )
        return min(chains, better or chains, key=cost_of)

    def _run(self, region: nx.Graph, **parameters: Any) -> Chains | None:
        if self._is_late() or len(region) < len(self._source):
            return None
        found = minorminer.find_embedding(
            self._source,
            region,
            tries=1,
            random_seed=int(self._rng.integers(2**31)),
            timeout=max(self._deadline - time.monotonic(), 1e-3),
            **parameters,
        )
        return trim(found, self._source, self._chip) if found else None

    def _is_late(self) -> bool:
        return time.monotonic() >= self._deadline
