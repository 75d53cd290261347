"""Merging nodes that are equal. Simulation proposes a merge, and a truth table proves it."""

import functools
import heapq
import random
from collections.abc import Callable, Iterable

from qaml_dwave.logic.columns import Column, all_rows
from qaml_dwave.logic.network import FALSE, Kind, Literal, Network
from qaml_dwave.logic.pair import ModelPair

_MOST_LEAVES = 12
_MOST_EXPANDED = 80
_MOST_TRIES = 3
# Inputs are drawn at several biases, so that long conjunctions do not all look constant.
_ROWS_A_BIAS = 512
_NODES_A_TICK = 512


def merge_pair(pair: ModelPair, tick: Callable[[], None] = lambda: None) -> ModelPair:
    """Return the same two models, with the nodes shared that a small cut proves equal.

    Outputs that turn out equal stay, as one literal twice. `tick` is called now and then.
    """
    network, copies = merge_equal(pair.network, [*pair.literals, pair.legal], tick)

    def copy(literal: Literal) -> Literal:
        return copies[literal >> 1] ^ (literal & 1)

    return ModelPair(
        pair.encoding,
        network,
        {name: (copy(spec), copy(impl)) for name, (spec, impl) in pair.outputs.items()},
        {
            copies[node] >> 1: name
            for node, name in reversed([*pair.names.items()])
            if node in copies
        },
        copy(pair.legal),
    )


def merge_equal(
    network: Network, literals: Iterable[Literal], tick: Callable[[], None] = lambda: None
) -> tuple[Network, dict[int, Literal]]:
    """Return a network for the cone of these literals, and the literal in it of each old node."""
    merged, rng, ones = Network(), random.Random(0), all_rows(7 * _ROWS_A_BIAS)
    copies = {0: FALSE}
    columns: list[Column] = [0]
    classes: dict[Column, list[Literal]] = {0: [FALSE]}
    for name, literal in network.inputs.items():
        copies[literal >> 1] = merged.input(name)
        columns.append(_biased_column(rng))
        flip = columns[-1] & 1
        classes.setdefault(columns[-1] ^ (ones * flip), []).append(copies[literal >> 1] ^ flip)
    replaced: dict[int, Literal] = {}
    for node in filter(network.is_gate, network.cone(literals)):
        if not node % _NODES_A_TICK:
            tick()
        is_and = network.kinds[node] is Kind.AND
        a, b = (copies[each >> 1] ^ (each & 1) for each in network.operands[node])
        literal = merged.and_(a, b) if is_and else merged.xor(a, b)
        if literal >> 1 == len(columns):
            left, right = (columns[x >> 1] ^ (ones * (x & 1)) for x in merged.operands[-1])
            columns.append(left & right if is_and else left ^ right)
            flip = columns[-1] & 1
            upright = literal & ~1 ^ flip
            alike = classes.setdefault(columns[-1] ^ (ones * flip), [])
            for other in dict.fromkeys([*alike[:1], *alike[-_MOST_TRIES:]]):
                if _equal_on_a_cut(merged, upright, other):
                    replaced[literal >> 1] = other ^ flip
                    break
            else:
                alike.append(upright)
        copies[node] = replaced.get(literal >> 1, literal & ~1) ^ (literal & 1)
    return merged, copies


def _biased_column(rng: random.Random) -> Column:
    a, b, c, d, e = (rng.getrandbits(_ROWS_A_BIAS) for _ in range(5))
    parts = [a, b, c, a & d & e, b | d | e, a & b & c & d & e, a | b | c | d | e]
    return sum(part << index * _ROWS_A_BIAS for index, part in enumerate(parts))


def _equal_on_a_cut(network: Network, a: Literal, b: Literal) -> bool:
    """Compare two literals on every value of some nodes that separate them from the inputs."""
    gates, leaves = _deepest_cut(network, {a >> 1, b >> 1} - {0})
    ones = all_rows(1 << len(leaves))
    tables = {0: 0, **dict(zip(leaves, _variables(len(leaves)), strict=True))}

    def table(literal: Literal) -> Column:
        return tables[literal >> 1] ^ ones if literal & 1 else tables[literal >> 1]

    for node in sorted(gates):
        left, right = map(table, network.operands[node])
        tables[node] = left & right if network.kinds[node] is Kind.AND else left ^ right
    return table(a) == table(b)


def _deepest_cut(network: Network, roots: set[int]) -> tuple[list[int], set[int]]:
    """Expand the latest leaf again and again. Return the last gates and leaves that were few."""
    leaves, seen = set(roots), set(roots)
    waiting = sorted(-node for node in roots if network.is_gate(node))
    gates: list[int] = []
    kept = 0, set(leaves)
    while waiting and len(gates) < _MOST_EXPANDED and len(leaves) <= 2 * _MOST_LEAVES:
        gates.append(-heapq.heappop(waiting))
        leaves.remove(gates[-1])
        for operand in network.operands[gates[-1]]:
            if (node := operand >> 1) not in seen:
                seen.add(node)
                leaves.add(node)
                if network.is_gate(node):
                    heapq.heappush(waiting, -node)
        if len(leaves) <= _MOST_LEAVES:
            kept = len(gates), set(leaves)
    return gates[: kept[0]], kept[1]


@functools.cache
def _variables(count: int) -> list[Column]:
    """Return the truth table of each of `count` variables."""
    ones = all_rows(1 << count)
    return [ones // ((1 << (1 << index)) + 1) << (1 << index) for index in range(count)]
