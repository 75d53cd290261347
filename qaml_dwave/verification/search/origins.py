"""Where a difference between two similar networks must begin.

Under "some output differs" alone, one broken cell anywhere after the fault fakes a difference.
Hundreds of cells take turns at that, so no penalty grows, and nothing pulls on the fault's inputs.
Requiring that a difference also begins somewhere leaves the ground states as they are.
"""

from qaml_dwave.logic.network import FALSE, TRUE, Kind, Literal, Network
from qaml_dwave.logic.pair import LiteralPair, ModelPair
from qaml_dwave.verification.search.patterns import Patterns

# With more, the sides share too little structure for the constraint to be worth its variables.
_MOST_ORIGINS = 4
_MOST_EXPANDED = 64


def some_origin(pair: ModelPair, patterns: Patterns) -> Literal:
    """Return a literal that holds wherever an output differs: TRUE if none is of any use.

    Two products, or two parities, differ only if some pair of their operands does. Simulation
    proposes the pairs, and any pairing is sound.
    """
    if patterns.simulated_differences or not patterns.rows:
        return TRUE
    outputs = {_ordered(*both) for both in pair.outputs.values()}
    seen, waiting = set(outputs), sorted(outputs)
    origins: list[LiteralPair] = []
    while waiting and len(origins) <= _MOST_ORIGINS:
        twins = waiting.pop()
        if (operands := _paired_operands(pair.network, patterns, *twins)) is None:
            origins.append(twins)
        else:
            waiting.extend(sorted(operands - seen))
            seen |= operands
    if len(origins) > _MOST_ORIGINS or outputs.issuperset(origins):
        return TRUE
    return pair.network.any_of([pair.network.xor(*twins) for twins in origins])


def _ordered(a: Literal, b: Literal) -> LiteralPair:
    """Return the same comparison with the later node second, and not complemented."""
    a, b = sorted((a, b))
    return a ^ b & 1, b & ~1


def _paired_operands(
    network: Network, patterns: Patterns, a: Literal, b: Literal
) -> set[LiteralPair] | None:
    """Return pairs of earlier literals of which one differs if `a` and `b` do, or else None.

    The latest unpaired operand is expanded first, since a wide gate may be grouped in any way.
    """
    if a in (FALSE, TRUE) or not network.is_gate(b >> 1):
        return None
    kind = network.kinds[b >> 1]
    neutral = TRUE if kind is Kind.AND else FALSE
    sides: tuple[list[Literal], list[Literal]] = [a], list(network.operands[b >> 1])
    pairs: set[LiteralPair] = set()
    for _ in range(_MOST_EXPANDED):
        if kind is Kind.XOR:
            # Both parities agree on the first pattern, so complements that zero it there cancel.
            for side in sides:
                side[:] = [each ^ patterns.column(each) & 1 for each in side]
        for own, other in (sides, sides[::-1]):
            for literal in sorted(own, key=lambda each: each not in other):
                column = patterns.column(literal)
                alike = (each for each in (*other, neutral) if patterns.column(each) == column)
                if (twin := literal if literal in other else next(alike, None)) is not None:
                    own.remove(literal)
                    if twin in other:
                        other.remove(twin)
                    if twin != literal:
                        pairs.add(_ordered(literal, twin))
        if not any(sides):
            return pairs
        gates = [
            (each, side)
            for side in sides
            for each in side
            if network.kinds[each >> 1] is kind and not (kind is Kind.AND and each & 1)
        ]
        if not gates:
            return None
        latest, side = max(gates)
        side.remove(latest)
        side.extend(network.operands[latest >> 1])
    return None
