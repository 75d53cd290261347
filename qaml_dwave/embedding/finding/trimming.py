"""Dropping the qubits that an embedding does not need."""

from collections import Counter

import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.source import Chains


def trim(chains: Chains, source: nx.Graph, chip: Chip) -> Chains:
    """Cut back the ends of valid chains, longest first, while every edge keeps a coupler."""
    kept = {variable: set(chains[variable]) for variable in source}
    owner = {qubit: variable for variable, chain in kept.items() for qubit in chain}
    near = {qubit: [q for q in chip.neighbours[qubit] if q in owner] for qubit in owner}

    def touched(qubit: int) -> Counter[str]:
        return Counter(owner[q] for q in near[qubit] if q in owner)

    couplers = {variable: sum(map(touched, kept[variable]), Counter[str]()) for variable in source}

    def drop_one(variable: str) -> bool:
        for qubit in sorted(kept[variable]):
            lost = touched(qubit)
            is_end = lost.pop(variable, 0) == 1
            needed = (other for other in lost if source.has_edge(variable, other))
            if is_end and all(couplers[variable][other] > lost[other] for other in needed):
                kept[variable].remove(qubit)
                del owner[qubit]
                for other, count in lost.items():
                    couplers[variable][other] -= count
                    couplers[other][variable] -= count
                return True
        return False

    shrinking = list(source)
    while shrinking:
        shrinking.sort(key=lambda variable: -len(kept[variable]))
        shrinking = [variable for variable in shrinking if drop_one(variable)]
    return {variable: tuple(sorted(chain)) for variable, chain in kept.items()}
