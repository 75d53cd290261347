"""What to pin next: nodes that simulation never set, paths that it never took, and outputs."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from qaml_dwave.logic.network import TRUE, Kind, Literal
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.search.patterns import Patterns
from qaml_dwave.verification.search.sensitisation import Paths

# Ranking visits every node, so it serves for several targets.
_TARGETS_A_RANKING = 4
_SHARE_OF_DEEP_TARGETS = 2 / 3
_WIDEST = 1000
# Tracing can be wrong, so a cell is not done until this many patterns show it at an output.
_ENOUGH_PATTERNS = 8

Pins = tuple[Literal, ...]


@dataclass(frozen=True)
class Target:
    """Literals to make true together. It is `common` if simulation has already met it."""

    title: str
    pins: Pins
    common: bool = False
    tries: int = 1


class Targets:
    """Sources of targets. Each is chosen when asked for, so it profits from earlier anneals."""

    def __init__(
        self,
        pair: ModelPair,
        patterns: Patterns,
        rng: np.random.Generator,
        tick: Callable[[], None],
    ) -> None:
        self._pair, self._patterns, self._rng, self._tick = pair, patterns, rng, tick
        spec, impl = (set(pair.network.cone(pair.literals[side::2])) for side in (0, 1))
        # A fault shows in what only one side has.
        self._own, self._nodes = spec ^ impl, sorted(spec | impl)
        self._tries: Counter[Hashable] = Counter()

    def sources(self) -> dict[str, Iterator[Target | None]]:
        """Return endless streams by name, each of which gives None while it has nothing."""
        kinds = {"nodes": self._unset_nodes, "paths": self._unseen_cells, "outputs": self._outputs}
        return {name: _endless(ranking) for name, ranking in kinds.items()}

    def differing_outputs(self) -> Iterator[Target]:
        """Yield the outputs on which some pattern already differs."""
        for name, (spec, impl) in self._pair.outputs.items():
            if self._patterns.column(spec) != self._patterns.column(impl):
                difference = self._pair.network.xor(spec, impl)
                # An inverted output always differs, so ask for one of the two ways that it does.
                wanted = spec if difference == TRUE and spec > TRUE else difference
                yield Target(f"{name} differs", (wanted,), common=True)

    @functools.cached_property
    def _paths(self) -> Paths:
        return Paths(self._pair, self._own, self._patterns, self._tick)

    def _outputs(self) -> Iterator[Target]:
        """Pin an output to 1 on one side and to 0 on the other."""
        ranks = {
            (name, (spec ^ flip, impl ^ flip ^ 1)): self._rng.random()
            for name, (spec, impl) in self._pair.outputs.items()
            for flip in (0, 1)
        }
        for name, pins in sorted(ranks, key=lambda each: (self._tries[each[1]], ranks[each])):
            yield self._target(f"{name} differs", pins, pins)

    def _unset_nodes(self) -> Iterator[Target]:
        """Pin what simulation never sets: the least tried first, and of those often the widest."""
        patterns, network = self._patterns, self._pair.network
        widths: dict[Literal, int] = {}
        implied: set[Literal] = set()
        for node in self._nodes:
            for literal in (2 * node, 2 * node + 1):
                if not patterns.column(literal):
                    is_product = not literal & 1 and network.kinds[node] is Kind.AND
                    factors = network.operands[node] if is_product else ()
                    widths[literal] = min(_WIDEST, 1 + sum(widths.get(each, 0) for each in factors))
                    implied.update(factors)
        # Setting a product sets its factors too, so they can wait.
        ambition = self._ambition()
        ranks = {
            literal: (
                self._tries[literal]
                + (literal in implied and ambition > 0)
                + (literal >> 1 not in self._own),
                -(width**ambition) * self._rng.uniform(1, 3),
            )
            for literal, width in widths.items()
        }
        for literal in sorted(ranks, key=ranks.__getitem__):
            if not patterns.column(literal):
                yield self._target("a node that simulation never set", (literal,), literal)

    def _unseen_cells(self) -> Iterator[Target]:
        """Pin a cell's inputs and a path from it, where patterns have not shown it at an output."""
        paths, ambition, ranks = self._paths, self._ambition(), {}
        for node, pins in paths.cases:
            self._tick()
            met = self._patterns.holding(pins)
            if met and (seen := (met & paths.observed(node)).bit_count()) < _ENOUGH_PATTERNS:
                urgency = (1 + paths.hidden_depth(node)) ** ambition * self._rng.uniform(1, 4)
                ranks[node, pins] = self._tries[node, pins] + bool(seen), seen, -urgency
        for node, pins in sorted(ranks, key=ranks.__getitem__):
            met = self._patterns.holding(pins)
            if (met & paths.observed(node)).bit_count() == ranks[node, pins][1]:
                path = paths.walk_up(node, met, self._rng, self._tries[node, pins] > 0)
                title = "a path on which simulation never showed a node"
                yield self._target(title, tuple(dict.fromkeys([*pins, *path])), (node, pins))

    def _ambition(self) -> int:
        """Return 1 to favour deep targets, which settle many at once but may be too hard, or 0."""
        return int(self._rng.random() < _SHARE_OF_DEEP_TARGETS)

    def _target(self, title: str, pins: Pins, key: Hashable) -> Target:
        self._tries[key] += 1
        return Target(title, pins, tries=self._tries[key])


def _endless(ranking: Callable[[], Iterator[Target]]) -> Iterator[Target | None]:
    while True:
        targets = itertools.islice(ranking(), _TARGETS_A_RANKING)
        yield next(targets, None)
        yield from targets
