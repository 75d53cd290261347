"""Path sensitisation: what must hold for the value of one node to decide an output."""

import itertools
import math
from collections.abc import Callable, Iterator, Set
from typing import NamedTuple

import numpy as np

from qaml_dwave.hamiltonians.mapping import Function, Match, map_network
from qaml_dwave.logic.columns import Column
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.search.patterns import Patterns

_OFTEN = 1 / 16


class Wire(NamedTuple):
    """An input of the cell `reader`, which decides that cell while `condition` holds."""

    source: int
    reader: int
    condition: tuple[Literal, ...]


class Paths:
    """The cells at some nodes, and the patterns on which each decides an output.

    Those are found by critical path tracing, which overlooks paths that cancel or help each other.
    A mistake costs only a target, since every candidate is checked. `cases` has each cell with
    each combination of its inputs that a wrong gate in its place might get wrong.
    """

    def __init__(
        self, pair: ModelPair, nodes: Set[int], patterns: Patterns, tick: Callable[[], None]
    ) -> None:
        self._patterns = patterns
        self._outputs = {literal >> 1 for literal in pair.literals}
        matches = map_network(pair.network, pair.literals, tick)
        cells = [(node, match) for node, match in reversed(matches.items()) if node in nodes]
        self.cases = [(node, pins) for node, match in cells for pins in _cases(match)]
        self._leaving: dict[int, list[Wire]] = {node: [] for node, _ in cells}
        for node, match in cells:
            for operand, condition in _conditions(pair.network, match):
                if operand >> 1 in self._leaving:
                    self._leaving[operand >> 1].append(Wire(operand >> 1, node, condition))
        self._observed: dict[int, Column] = {}
        self._depths: dict[int, int] = {}
        self._traced_rows = -1

    def observed(self, node: int) -> Column:
        """Return the patterns on which this cell decides an output."""
        if self._traced_rows != self._patterns.rows:
            self._trace()
        return self._observed[node]

    def hidden_depth(self, node: int) -> int:
        """Return how many cells lie between this one and one that has been seen at an output."""
        return 0 if self.observed(node) else self._depths[node]

    def walk_up(
        self, node: int, rows: Column, rng: np.random.Generator, all_the_way: bool
    ) -> Iterator[Literal]:
        """Yield the conditions of a random path, preferring wires that these patterns have used.

        Unless it is to go `all_the_way`, it ends at a cell that often decides an output: any one
        way on from there may contradict the pins, while chance finds some way.
        """
        while node not in self._outputs and (wires := self._leaving[node]):
            if not all_the_way and self.observed(node).bit_count() > _OFTEN * self._patterns.rows:
                return
            odds = np.array([self._odds(each, rows) for each in wires])
            wire = wires[rng.choice(len(wires), p=odds / odds.sum()) if len(wires) > 1 else 0]
            rows = rows & self._patterns.holding(wire.condition) or self._through(wire)
            node = wire.reader
            yield from wire.condition

    def _trace(self) -> None:
        self._traced_rows = self._patterns.rows
        for node, wires in self._leaving.items():
            rows = self._patterns.holding(()) if node in self._outputs else 0
            for wire in wires:
                rows |= self._through(wire)
            self._observed[node] = rows
            self._depths[node] = 1 + min((self.hidden_depth(w.reader) for w in wires), default=0)

    def _through(self, wire: Wire) -> Column:
        return self.observed(wire.reader) & self._patterns.holding(wire.condition)

    def _odds(self, wire: Wire, rows: Column) -> float:
        met, used = self._patterns.holding(wire.condition), self._through(wire).bit_count()
        return (1 + 3 * bool(met) + 30 * math.sqrt(used)) * (100 if met & rows else 1)


def _cases(match: Match) -> Iterator[tuple[Literal, ...]]:
    for flips in itertools.product((0, 1), repeat=len(match.operands)):
        if match.function is not Function.AND4 or sum(flips) <= 2:
            yield tuple(operand ^ flip for operand, flip in zip(match.operands, flips, strict=True))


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
