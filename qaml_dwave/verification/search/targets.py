"""What to pin next: outputs that differ, differences to drive onward, and nodes never yet set."""

import functools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np

from qaml_dwave.logic.network import TRUE, Kind, Literal
from qaml_dwave.logic.pair import LiteralPair, ModelPair
from qaml_dwave.verification.search.correspondence import Correspondence, Step
from qaml_dwave.verification.search.patterns import Patterns
from qaml_dwave.verification.search.sensitisation import Paths, Wire

_PATHS_A_ROUND = 6
_NODES_A_ROUND = 6
_WIRES_A_ROUND = 6
_WIDEST = 1000
_FEW_ROOTS = 16


@dataclass(frozen=True)
class Target:
    """Literals to make true together. It is `common` if simulation has already met it."""

    title: str
    pins: tuple[Literal, ...]
    common: bool = False
    tries: int = 1


class Targets:
    """Targets in rounds. Each is chosen only when asked for, so it profits from earlier anneals."""

    def __init__(self, pair: ModelPair, patterns: Patterns, rng: np.random.Generator) -> None:
        self._pair, self._patterns, self._rng = pair, patterns, rng
        self._matches = Correspondence(pair, patterns)
        self._own = self._matches.spec_only | self._matches.impl_only
        self._tries: Counter[Literal | tuple[Wire, Literal]] = Counter()

    def round(self) -> Iterator[Target]:
        yield from self.differing_outputs()
        if self._patterns.complete:
            return
        for targets in zip_longest(self._paths(), self._unset_nodes(), self._unobserved_wires()):
            yield from (target for target in targets if target is not None)

    def differing_outputs(self) -> Iterator[Target]:
        for name, match in self._pair.outputs.items():
            if self._differs(match):
                difference = self._matches.difference(match)
                # An inverted output always differs, so ask for one of the two ways that it does.
                wanted = match[0] if difference == TRUE and match[0] > TRUE else difference
                yield Target(f"{name} differs", (wanted,), common=True)

    def _differs(self, match: LiteralPair) -> bool:
        return self._patterns.column(match[0]) != self._patterns.column(match[1])

    def _paths(self) -> Iterator[Target]:
        """Pin a difference where it begins, and what lets it through each gate to an output."""
        roots = self._matches.roots
        # Many roots mean two different designs, in which a path from one of them is a long shot.
        for _ in range(_PATHS_A_ROUND if len(roots) <= _FEW_ROOTS else 1):
            begun = [root for root in roots if self._differs(root)]
            choices = begun if begun and self._rng.random() < 0.8 else roots
            root = choices[self._rng.integers(len(choices))]
            pins = [self._matches.difference(root)]
            for step in self._walk_up(root):
                pins.extend(step.condition)
            yield Target("a difference driven to an output", tuple(dict.fromkeys(pins)))

    def _walk_up(self, match: LiteralPair) -> Iterator[Step]:
        """Walk at random, preferring steps that the difference is known to take."""
        rows = self._patterns.column(self._matches.difference(match))
        while match not in self._matches.outputs:
            steps = self._matches.steps_above[match]
            open_rows = [self._patterns.holding(step.condition) for step in steps]
            odds = np.array([1.0 + 3 * bool(each) + 12 * bool(each & rows) for each in open_rows])
            chosen = self._rng.choice(len(steps), p=odds / odds.sum())
            rows = rows & open_rows[chosen] or open_rows[chosen]
            match = steps[chosen].above
            yield steps[chosen]

    @functools.cached_property
    def _wires(self) -> Paths:
        return Paths(self._pair, self._own, self._patterns)

    def _unset_nodes(self) -> Iterator[Target]:
        """Pin what simulation never sets: the least tried first, and of those the widest."""
        patterns, network = self._patterns, self._pair.network
        widths: dict[Literal, int] = {}
        implied: set[Literal] = set()
        for node in sorted(self._own | self._matches.shared):
            for literal in (2 * node, 2 * node + 1):
                if not patterns.column(literal):
                    is_product = not literal & 1 and network.kinds[node] is Kind.AND
                    factors = network.operands[node] if is_product else ()
                    widths[literal] = min(_WIDEST, 1 + sum(widths.get(each, 0) for each in factors))
                    implied.update(factors)
        # Setting a product sets its factors too, so they can wait.
        ranks = {
            literal: (
                self._tries[literal] + (literal in implied) + (literal >> 1 not in self._own),
                -width * self._rng.uniform(1, 3),
            )
            for literal, width in widths.items()
        }
        waiting = (
            each for each in sorted(ranks, key=ranks.__getitem__) if not patterns.column(each)
        )
        for literal in islice(waiting, _NODES_A_ROUND):
            self._tries[literal] += 1
            yield Target("a node that simulation never set", (literal,), tries=self._tries[literal])
            if patterns.column(literal) and literal >> 1 in self._own:
                for wire in self._wires.leaving(literal >> 1)[:1]:
                    if not self._observing(wire, literal):
                        yield self._sensitised(wire, literal)

    def _unobserved_wires(self) -> Iterator[Target]:
        """Pin a wire's value and a path from it, where no pattern has shown it at an output."""
        paths, patterns = self._wires, self._patterns
        ranks, depths = {}, Counter[int]()
        for wire in paths.wires:
            observing, met = paths.observing(wire), patterns.holding(wire.condition)
            depth = 0 if observing else depths[wire.reader] + 1
            node = wire.operand >> 1
            depths[node] = min(depths.get(node, depth), depth)
            for literal in (wire.operand, wire.operand ^ 1):
                column = patterns.column(literal)
                if met & column and not observing & column:
                    ranks[wire, literal] = (
                        self._tries[wire, literal],
                        -(1 + depth) * self._rng.uniform(1, 4),
                    )
        waiting = (
            each for each in sorted(ranks, key=ranks.__getitem__) if not self._observing(*each)
        )
        for wire, literal in islice(waiting, _WIRES_A_ROUND):
            yield self._sensitised(wire, literal)

    def _observing(self, wire: Wire, literal: Literal) -> int:
        return self._wires.observing(wire) & self._patterns.column(literal)

    def _sensitised(self, wire: Wire, literal: Literal) -> Target:
        self._tries[wire, literal] += 1
        pins = [literal, *wire.condition]
        for step in self._wires.walk_up(wire, self._patterns.holding(pins), self._rng):
            pins.extend(step.condition)
        title = "a path on which simulation never showed a node"
        return Target(title, tuple(dict.fromkeys(pins)), tries=self._tries[wire, literal])
