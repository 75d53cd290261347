"""Technology mapping: covering a network with the functions that have cheap penalties.

Every cut of up to three leaves is matched by its truth table, so an adder is found whatever gates
it was written in.
"""

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import NamedTuple

from qaml_dwave.logic.network import Kind, Literal, Network

_MOST_CUTS = 12
_PASSES = 2
# The truth tables of a cut's three leaves.
_LEAVES = (0xAA, 0xCC, 0xF0)
_ONES = 0xFF

Cut = tuple[int, ...]


class Function(Enum):
    """The value is about the number of variables that it costs. An XOR may share its second."""

    MAJORITY = 0.9
    AND = 1.0
    XOR3 = 1.4
    XOR = 1.5
    MULTIPLEXER = 1.9
    AND4 = 2.0


class Match(NamedTuple):
    """A node is `function` of the `operands`, complemented if `inverted`."""

    function: Function
    operands: tuple[Literal, ...]
    inverted: bool = False


def map_network(
    network: Network, literals: Iterable[Literal], tick: Callable[[], None] = lambda: None
) -> dict[int, Match]:
    """Return a match for each gate that is still needed for these literals, in evaluation order.

    `tick` is called for each node.
    """
    roots = [literal >> 1 for literal in literals]
    options = _matches(network, [2 * root for root in roots], tick)
    cover = _Cover({node: matches[0] for node, matches in options.items()})
    cover.use(roots, +1)
    for _ in range(_PASSES):
        for node, matches in options.items():
            tick()
            for match in matches if len(matches) > 1 and cover.uses[node] else ():
                cover.try_match(node, match)
    chosen = {node: match for node, match in cover.matches.items() if cover.uses[node]}
    _widen_products(chosen, cover.uses)
    return chosen


def leaves_of(match: Match) -> Cut:
    return tuple(sorted(operand >> 1 for operand in match.operands))


class _Cover:
    """A match for every gate, and how many needed gates and roots read each node."""

    def __init__(self, matches: dict[int, Match]) -> None:
        self.matches = matches
        self.uses: Counter[int] = Counter()

    def use(self, nodes: Iterable[int], step: int) -> float:
        """Add or remove one use of each node, and return the change in the cover's cost."""
        change, waiting = 0.0, list(nodes)
        while waiting:
            node = waiting.pop()
            self.uses[node] += step
            if self.uses[node] == (step > 0) and (match := self.matches.get(node)):
                change += step * match.function.value
                waiting.extend(operand >> 1 for operand in match.operands)
        return change

    def try_match(self, node: int, match: Match) -> None:
        old = self.matches[node]
        if match != old and self._replace(node, match) > -1e-9:
            self._replace(node, old)

    def _replace(self, node: int, match: Match) -> float:
        old, self.matches[node] = self.matches[node], match
        change = self.use(leaves_of(match), +1) + self.use(leaves_of(old), -1)
        return change + match.function.value - old.function.value


def _matches(
    network: Network, literals: list[Literal], tick: Callable[[], None]
) -> dict[int, list[Match]]:
    """Return each gate's matches, of which the first is the gate itself."""
    cuts: dict[int, dict[Cut, int]] = {}
    matches = {}
    for node in network.cone(literals):
        tick()
        cuts[node] = {}
        if network.is_gate(node):
            found = sorted(_joined_cuts(network, node, cuts).items(), key=lambda cut: len(cut[0]))
            cuts[node] = dict(found[:_MOST_CUTS])
            function = Function.AND if network.kinds[node] is Kind.AND else Function.XOR
            matches[node] = [Match(function, network.operands[node])]
            for cut, table in found:
                if known := _library().get(table):
                    operands = tuple(2 * cut[each >> 1] + (each & 1) for each in known.operands)
                    if (match := Match(known.function, operands, known.inverted)) not in matches[
                        node
                    ]:
                        matches[node].append(match)
        cuts[node][node,] = _LEAVES[0]
    return matches


def _joined_cuts(network: Network, node: int, cuts: dict[int, dict[Cut, int]]) -> dict[Cut, int]:
    a, b = network.operands[node]
    is_and, joined = network.kinds[node] is Kind.AND, {}
    for left, left_table in cuts[a >> 1].items():
        for right, right_table in cuts[b >> 1].items():
            if len(leaves := {*left, *right}) <= 3 and (cut := tuple(sorted(leaves))) not in joined:
                x = _moved(left_table, tuple(map(cut.index, left))) ^ _ONES * (a & 1)
                y = _moved(right_table, tuple(map(cut.index, right))) ^ _ONES * (b & 1)
                joined[cut] = x & y if is_and else x ^ y
    return joined


@functools.cache
def _moved(table: int, places: tuple[int, ...]) -> int:
    """Return the truth table after its leaves have moved to these places."""
    rows = (sum((row >> to & 1) << at for at, to in enumerate(places)) for row in range(8))
    return sum((table >> old & 1) << new for new, old in enumerate(rows))


@functools.cache
def _library() -> dict[int, Match]:
    """Return a match for each truth table that has one, over the literals of places 0 to 2."""
    library: dict[int, Match] = {}
    for inverted in (False, True):
        for table, function, operands in _functions():
            library.setdefault(table ^ _ONES * inverted, Match(function, operands, inverted))
    return library


def _functions() -> Iterator[tuple[int, Function, tuple[Literal, ...]]]:
    for places in itertools.permutations(range(3)):
        for flips in itertools.product((0, 1), repeat=3):
            operands = tuple(2 * place + flip for place, flip in zip(places, flips, strict=True))
            a, b, c = (_LEAVES[each >> 1] ^ _ONES * (each & 1) for each in operands)
            yield a & b, Function.AND, operands[:2]
            yield a ^ b, Function.XOR, operands[:2]
            yield a ^ b ^ c, Function.XOR3, operands
            yield a & b | a & c | b & c, Function.MAJORITY, operands
            yield a & b | ~a & c, Function.MULTIPLEXER, operands


def _widen_products(chosen: dict[int, Match], uses: Counter[int]) -> None:
    """Replace three ANDs by one of four inputs, where nothing else reads the inner two."""
    carries = {leaves_of(match) for match in chosen.values() if match.function is Function.XOR}

    def is_product(node: int) -> bool:
        match = chosen.get(node)
        return bool(match and match.function is Function.AND and leaves_of(match) not in carries)

    def is_inner(literal: Literal) -> bool:
        node = literal >> 1
        return is_product(node) and uses[node] == 1 and chosen[node].inverted == literal & 1

    for node in filter(is_product, sorted(chosen, reverse=True)):
        operands, absorbed = list(chosen[node].operands), []
        while len(operands) < 4 and (inner := next(filter(is_inner, operands), None)) is not None:
            operands.remove(inner)
            operands.extend(chosen[inner >> 1].operands)
            absorbed.append(inner >> 1)
        if len(operands) == 4:
            chosen[node] = Match(Function.AND4, tuple(operands), chosen[node].inverted)
            for each in absorbed:
                del chosen[each]
