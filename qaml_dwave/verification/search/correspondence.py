"""Signal correspondence: nodes that ought to be equal, and how a difference reaches an output."""

from collections import defaultdict
from typing import NamedTuple, TypeVar

from qaml_dwave.logic.network import TRUE, Kind, Literal
from qaml_dwave.logic.pair import LiteralPair, ModelPair
from qaml_dwave.verification.search.patterns import Patterns

# Nodes that disagree more often than this in simulation are taken to be unrelated.
_UNRELATED = 0.3
# Walks between partners overlap, which is quadratic in a deep circuit. This is a second or two.
_MOST_VISITS = 1_000_000

T = TypeVar("T")


class Step(NamedTuple):
    """A difference at `below` causes one at `above` while `condition` holds."""

    below: LiteralPair
    above: LiteralPair
    condition: tuple[Literal, ...]


class Correspondence:
    """Nodes of the two sides, matched by structure, else by name or by simulated behaviour.

    A wrong match costs only a wasted target, since every candidate is checked.
    """

    def __init__(self, pair: ModelPair, patterns: Patterns) -> None:
        self._network, self._patterns = pair.network, patterns
        cones = [
            set(pair.network.cone(match[side] for match in pair.outputs.values()))
            for side in (0, 1)
        ]
        self.spec_only, self.impl_only = cones[0] - cones[1], cones[1] - cones[0]
        self.shared = cones[0] & cones[1]
        self._partners = self._find_partners(pair)
        self.outputs = list(dict.fromkeys(_upright(match) for match in pair.outputs.values()))
        self.steps_below: dict[LiteralPair, list[Step]] = {}
        self.steps_above: dict[LiteralPair, list[Step]] = defaultdict(list)
        self._visits = 0
        waiting = list(self.outputs)
        while waiting:
            match = waiting.pop()
            if match in self.steps_below:
                continue
            # Matching by structure can pair each node with many; past this it is only guessing.
            guessing = len(self.steps_below) > 2 * len(self.spec_only) + len(self.outputs)
            guessing |= self._visits > _MOST_VISITS
            self.steps_below[match] = [] if guessing else self._steps(match)
            for step in self.steps_below[match]:
                self.steps_above[step.below].append(step)
                waiting.append(step.below)

    @property
    def roots(self) -> list[LiteralPair]:
        """The matched nodes at which a difference would begin."""
        return [match for match, steps in self.steps_below.items() if not steps]

    def difference(self, match: LiteralPair) -> Literal:
        """Return the literal that holds where the two differ, shorter if one reads the other."""
        network = self._network
        for plain, gate in (match, match[::-1]):
            kind = network.kinds[gate >> 1]
            for own, other in _both_ways(network.operands[gate >> 1]):
                if kind is Kind.XOR and own >> 1 == plain >> 1:
                    return other ^ own ^ plain ^ (gate & 1)
                if kind is Kind.AND and own == plain ^ (gate & 1):
                    return network.and_(own, other ^ 1)
        return network.xor(*match)

    def _find_partners(self, pair: ModelPair) -> dict[int, Literal]:
        """Return, for specification nodes, the implementation literal that behaves alike."""
        partners = {}
        by_column = {}
        for node in sorted(self.impl_only, reverse=True):
            for literal in (2 * node, 2 * node + 1):
                by_column[hash(self._patterns.column(literal))] = literal
        for node in self.spec_only:
            column = self._patterns.column(2 * node)
            if 0 < column.bit_count() < self._patterns.rows and hash(column) in by_column:
                partners[node] = by_column[hash(column)]
        for spec, impl in pair.signals.values():
            if spec != impl and self._distance((spec, impl)) <= _UNRELATED:
                partners[spec >> 1] = impl ^ (spec & 1)
        return partners

    def _steps(self, match: LiteralPair) -> list[Step]:
        if self._one_reads_the_other(match):
            return []
        steps = self._steps_by_structure(match)
        return self._steps_by_partners(match) if steps is None else steps

    def _one_reads_the_other(self, match: LiteralPair) -> bool:
        return any(
            plain >> 1 in (operand >> 1 for operand in self._network.operands[gate >> 1])
            for plain, gate in (match, match[::-1])
        )

    def _steps_by_structure(self, match: LiteralPair) -> list[Step] | None:
        spec, impl = match
        network, kind = self._network, self._network.kinds[spec >> 1]
        if not network.is_gate(spec >> 1) or kind is not network.kinds[impl >> 1]:
            return None
        (a, b), theirs = network.operands[spec >> 1], network.operands[impl >> 1]
        if kind is Kind.XOR:
            flipped = impl & 1
            options = [(c ^ f, d ^ f ^ flipped) for c, d in _both_ways(theirs) for f in (0, 1)]
        elif impl & 1:
            return None
        else:
            options = list(_both_ways(theirs))
        c, d = min(options, key=lambda cd: self._misfit((a, cd[0])) + self._misfit((b, cd[1])))
        if a != c and b != d and max(map(self._distance, ((a, c), (b, d)))) > _UNRELATED:
            return None
        return [
            Step(_upright(below), match, self._lets_through(kind, beside))
            for below, beside in _both_ways(((a, c), (b, d)))
            if below[0] != below[1]
        ]

    def _lets_through(self, kind: Kind, beside: LiteralPair) -> tuple[Literal, ...]:
        if kind is Kind.AND:
            return tuple(dict.fromkeys(beside))
        return () if beside[0] == beside[1] else (self.difference(beside) ^ 1,)

    def _steps_by_partners(self, match: LiteralPair) -> list[Step]:
        """Step to the nearest partnered nodes, on the plain condition that `match` differs."""
        seen, waiting, steps = set(), list(self._network.operands[match[0] >> 1]), []
        while waiting:
            node = waiting.pop() >> 1
            if node in seen:
                continue
            seen.add(node)
            self._visits += 1
            if node in self._partners:
                steps.append(
                    Step((2 * node, self._partners[node]), match, (self.difference(match),))
                )
            elif node in self.spec_only:
                waiting.extend(self._network.operands[node])
        return steps

    def _distance(self, match: LiteralPair) -> float:
        differing = self._patterns.column(match[0]) ^ self._patterns.column(match[1])
        return differing.bit_count() / max(1, self._patterns.rows)

    def _misfit(self, match: LiteralPair) -> float:
        return -1.0 if match[0] == match[1] else self._distance(match)


def _upright(match: LiteralPair) -> LiteralPair:
    """Complementing both keeps their difference, so make the first uncomplemented."""
    flip = match[0] & TRUE
    return match[0] ^ flip, match[1] ^ flip


def _both_ways(pair: tuple[T, T]) -> tuple[tuple[T, T], tuple[T, T]]:
    return pair, (pair[1], pair[0])
