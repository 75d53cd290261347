"""SAT sweeping: merging the nodes of a network that are proved equal, from the inputs upwards.

Simulation only proposes which nodes to compare. Each merge is the solver's proof.
"""

from collections.abc import Callable, Mapping

from qaml_dwave.logic.columns import Column, all_rows
from qaml_dwave.logic.network import FALSE, Kind, Literal, Network
from qaml_dwave.verification.proving.solver import OutOfWork, SatSolver, Work

ROWS = 1024

_WORK_TO_COPY_A_NODE = 15

Simulate = Callable[[Mapping[str, bool] | None], list[Column]]
"""Gives every node's column on `ROWS` inputs: random ones, or this one and its neighbours."""


class SatSweep:
    """One pass over the gates under `goal`, giving each comparison up to `most` propagations."""

    def __init__(
        self, source: Network, goal: Literal, simulate: Simulate, work: Work, most: int
    ) -> None:
        self._source, self._goal, self._simulate = source, goal, simulate
        self._work, self._most = work, most
        self._network = Network()
        self._solver = SatSolver(self._network, work)
        self._copies = {0: FALSE}
        for name, literal in source.inputs.items():
            self._copies[literal >> 1] = self._network.input(name)
        self._merged: dict[int, Literal] = {}
        columns = simulate(None)
        # A node and its complement share a class, so each is read in the phase that starts with 0.
        self._phases = [column & 1 for column in columns]
        self._classes = [0] * len(columns)
        self._leaders = {node: node for node in self._copies}
        self._refine(columns)

    def run(self, is_settled: Callable[[], bool]) -> tuple[Network, Literal]:
        """Return a smaller network with the same inputs, and the goal in it.

        Once the work runs out or `is_settled`, the remaining gates are copied as they are.
        """
        source, network, copies = self._source, self._network, self._copies
        for node in filter(source.is_gate, source.cone([self._goal])):
            self._work.spend(_WORK_TO_COPY_A_NODE)
            a, b = source.operands[node]
            join, size = (
                network.and_ if source.kinds[node] is Kind.AND else network.xor,
                len(network),
            )
            literal = join(copies[a >> 1] ^ (a & 1), copies[b >> 1] ^ (b & 1))
            copies[node] = self._merged.get(literal >> 1, literal & ~1) ^ (literal & 1)
            if len(network) > size and self._work.left > 0 and not is_settled():
                try:
                    self._merge(node)
                except OutOfWork:
                    continue
        return network, copies[self._goal >> 1] ^ (self._goal & 1)

    def _merge(self, node: int) -> None:
        """Replace the node's copy by an earlier literal, if it can be proved equal to one."""
        own = self._copies[node]
        while (leader := self._leaders.setdefault(self._classes[node], node)) != node:
            other = self._copies[leader] ^ self._phases[leader] ^ self._phases[node]
            differ = self._can_differ(own, other)
            if differ is None:
                return
            if not differ:
                self._copies[node], self._merged[own >> 1] = other, other ^ (own & 1)
                return
            self._refine(self._simulate(self._solver.inputs()))

    def _can_differ(self, a: Literal, b: Literal) -> bool | None:
        for x, y in ((a, b ^ 1), (a ^ 1, b)):
            if (found := self._solver.solve([x, y], self._most)) is not False:
                return found
            self._solver.add([x ^ 1, y ^ 1])
        return False

    def _refine(self, columns: list[Column]) -> None:
        """Split the classes whose nodes these columns tell apart."""
        ones, numbers = all_rows(ROWS), dict[tuple[int, bytes], int]()
        self._classes = [
            numbers.setdefault(
                (old, (column ^ ones if phase else column).to_bytes(ROWS // 8)), node
            )
            for node, (old, column, phase) in enumerate(
                zip(self._classes, columns, self._phases, strict=True)
            )
        ]
        self._leaders = {self._classes[node]: node for node in self._leaders.values()}
