"""Path sensitisation: what must hold for the value of one node to decide an output."""

import math
from collections import defaultdict
from collections.abc import Iterator, Set
from typing import NamedTuple

import numpy as np

from qaml_dwave.hamiltonians.mapping import Function, Match, map_network
from qaml_dwave.logic.columns import Column
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.search.patterns import Patterns


class Wire(NamedTuple):
    """An operand of the cell `reader`, which decides that cell while `condition` holds."""

    operand: Literal
    reader: int
    condition: tuple[Literal, ...]


class Paths:
    """The wires into the cells at `nodes`, and the patterns on which each reaches an output.

    That is found by critical path tracing, which overlooks paths that cancel or help each other.
    A mistake costs only a target, since every candidate is checked.
    """

    def __init__(self, pair: ModelPair, nodes: Set[int], patterns: Patterns) -> None:
        self._patterns = patterns
        self._outputs = {literal >> 1 for literal in pair.literals}
        self.wires = [
            Wire(operand, node, condition)
            for node, match in reversed(map_network(pair.network, pair.literals).items())
            if node in nodes
            for operand, condition in _conditions(pair.network, match)
        ]
        self._leaving: dict[int, list[Wire]] = defaultdict(list)
        for wire in self.wires:
            self._leaving[wire.operand >> 1].append(wire)
        self._observed: dict[int, Column] = {}
        self._traced_rows = -1

    def leaving(self, node: int) -> list[Wire]:
        return self._leaving[node]

    def observing(self, wire: Wire) -> Column:
        """Return the patterns on which the wire decides an output."""
        if self._traced_rows != self._patterns.rows:
            self._traced_rows = self._patterns.rows
            self._observed = defaultdict(
                int, dict.fromkeys(self._outputs, self._patterns.holding(()))
            )
            for each in self.wires:
                self._observed[each.operand >> 1] |= self.observing(each)
        return self._observed[wire.reader] & self._patterns.holding(wire.condition)

    def walk_up(self, wire: Wire, rows: Column, rng: np.random.Generator) -> Iterator[Wire]:
        """Walk at random to an output, preferring wires that these patterns, or any, have used."""
        while wire.reader not in self._outputs:
            wires = self._leaving[wire.reader]
            odds = np.array([self._odds(each, rows) for each in wires])
            wire = wires[rng.choice(len(wires), p=odds / odds.sum()) if len(wires) > 1 else 0]
            rows = rows & self._patterns.holding(wire.condition) or self.observing(wire)
            yield wire

    def _odds(self, wire: Wire, rows: Column) -> float:
        met = self._patterns.holding(wire.condition)
        observing = self.observing(wire)
        return 1.0 + 3 * bool(met) + 12 * bool(met & rows) + 30 * math.sqrt(observing.bit_count())


def _conditions(network: Network, match: Match) -> Iterator[tuple[Literal, tuple[Literal, ...]]]:
    operands = match.operands
    for at, operand in enumerate(operands):
        others = operands[:at] + operands[at + 1 :]
        if match.function in (Function.AND, Function.AND4):
            yield operand, others
        elif match.function in (Function.XOR, Function.XOR3):
            yield operand, ()
        elif match.function is Function.MAJORITY or not at:
            yield operand, (network.xor(*others),)
        else:
            yield operand, (operands[0] ^ (at == 2),)
