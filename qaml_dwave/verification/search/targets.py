"""What to pin next: outputs that differ, differences to drive onward, and nodes never yet set."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np

from qaml_dwave.logic.network import TRUE, Kind, Literal
from qaml_dwave.logic.pair import LiteralPair, ModelPair
from qaml_dwave.verification.search.correspondence import Correspondence, Step
from qaml_dwave.verification.search.patterns import Patterns

_PATHS_A_ROUND = 6
_NODES_A_ROUND = 12
_FEW_ROOTS = 16


@dataclass(frozen=True)
class Target:
    """Literals to make true together. It is `common` if simulation has already met it."""

    title: str
    pins: tuple[Literal, ...]
    common: bool = False


class Targets:
    """Targets in rounds. Each is chosen only when asked for, so it profits from earlier anneals."""

    def __init__(self, pair: ModelPair, patterns: Patterns, rng: np.random.Generator) -> None:
        self._pair, self._patterns, self._rng = pair, patterns, rng
        self._matches = Correspondence(pair, patterns)
        self._tries: dict[Literal, int] = {}

    def round(self) -> Iterator[Target]:
        yield from self.differing_outputs()
        if self._patterns.complete:
            return
        for targets in zip_longest(self._paths(), self._unset_nodes()):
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

    def _unset_nodes(self) -> Iterator[Target]:
        """Pin what simulation never sets: the least tried first, and of those what one side has."""
        matches, patterns, network = self._matches, self._patterns, self._pair.network
        groups = [
            [
                each
                for node in sorted(nodes)
                for each in (2 * node, 2 * node + 1)
                if not patterns.column(each)
            ]
            for nodes in (matches.impl_only, matches.spec_only, matches.shared)
        ]
        # Setting a product sets its factors too, so they can wait.
        implied = {
            factor
            for group in groups
            for literal in group
            if not literal & 1 and network.kinds[literal >> 1] is Kind.AND
            for factor in network.operands[literal >> 1]
        }
        ranks = {
            literal: (
                self._tries.get(literal, 0),
                group is groups[2],
                literal in implied,
                self._rng.random(),
            )
            for group in groups
            for literal in group
        }
        waiting = (
            each for each in sorted(ranks, key=ranks.__getitem__) if not patterns.column(each)
        )
        for literal in islice(waiting, _NODES_A_ROUND):
            self._tries[literal] = self._tries.get(literal, 0) + 1
            yield Target("a node that simulation never set", (literal,))
