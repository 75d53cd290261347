"""What to pin next: outputs that differ, differences to drive onward, and nodes never yet set."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest

import numpy as np

from qaml_dwave.logic.network import TRUE, Kind, Literal
from qaml_dwave.logic.pair import ModelPair, Twin
from qaml_dwave.verification.search.pool import Pool
from qaml_dwave.verification.search.twins import Step, Twins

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

    def __init__(self, pair: ModelPair, pool: Pool, rng: np.random.Generator) -> None:
        self._pair, self._pool, self._rng = pair, pool, rng
        self._twins = Twins(pair, pool)
        self._tries: dict[Literal, int] = {}

    def round(self) -> Iterator[Target]:
        yield from self.differing_outputs()
        if self._pool.complete:
            return
        for targets in zip_longest(self._paths(), self._unset_nodes()):
            yield from (target for target in targets if target is not None)

    def differing_outputs(self) -> Iterator[Target]:
        for name, twin in self._pair.outputs.items():
            if self._differs(twin):
                difference = self._twins.difference(twin)
                # An inverted output always differs, so ask for one of the two ways that it does.
                wanted = twin[0] if difference == TRUE and twin[0] > TRUE else difference
                yield Target(f"{name} differs", (wanted,), common=True)

    def _differs(self, twin: Twin) -> bool:
        return self._pool.column(twin[0]) != self._pool.column(twin[1])

    def _paths(self) -> Iterator[Target]:
        """Pin a difference where it begins, and what lets it through each gate to an output."""
        roots = self._twins.roots
        # Many roots mean two different designs, in which a path from one of them is a long shot.
        for _ in range(_PATHS_A_ROUND if len(roots) <= _FEW_ROOTS else 1):
            begun = [root for root in roots if self._differs(root)]
            choices = begun if begun and self._rng.random() < 0.8 else roots
            root = choices[self._rng.integers(len(choices))]
            pins = [self._twins.difference(root)]
            for step in self._walk_up(root):
                pins.extend(step.condition)
            yield Target("a difference driven to an output", tuple(dict.fromkeys(pins)))

    def _walk_up(self, twin: Twin) -> Iterator[Step]:
        """Walk at random, preferring steps that the difference is known to take."""
        rows = self._pool.column(self._twins.difference(twin))
        while twin not in self._twins.outputs:
            steps = self._twins.steps_above[twin]
            open_rows = [self._pool.holding(step.condition) for step in steps]
            odds = np.array([1.0 + 3 * bool(each) + 12 * bool(each & rows) for each in open_rows])
            chosen = self._rng.choice(len(steps), p=odds / odds.sum())
            rows = rows & open_rows[chosen] or open_rows[chosen]
            twin = steps[chosen].above
            yield steps[chosen]

    def _unset_nodes(self) -> Iterator[Target]:
        """Pin what simulation never sets: the least tried first, and of those what one side has."""
        twins, pool, network = self._twins, self._pool, self._pair.network
        groups = [
            [
                each
                for node in sorted(nodes)
                for each in (2 * node, 2 * node + 1)
                if not pool.column(each)
            ]
            for nodes in (twins.impl_only, twins.spec_only, twins.shared)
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
        waiting = (each for each in sorted(ranks, key=ranks.__getitem__) if not pool.column(each))
        for literal in islice(waiting, _NODES_A_ROUND):
            self._tries[literal] = self._tries.get(literal, 0) + 1
            yield Target("a node that simulation never set", (literal,))
