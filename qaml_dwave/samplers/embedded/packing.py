"""Filling the chip: different models side by side, and copies of them in the room that is left.

A chip is programmed once a job, which takes as long as a hundred reads or more.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.search import QUICK, find_chains
from qaml_dwave.embedding.finding.translations import Translations
from qaml_dwave.embedding.source import Chains, graph_key
from qaml_dwave.errors import TooLargeError

# With this few anneals in a job, further copies would save a few percent of its time.
_FEWEST_ANNEALS = 8
# A model that cannot be moved past the chip's faults is embedded afresh. A small one may go among
# others. A larger one would get long chains there, and slowly, so it needs a quarter to itself.
_SMALL_QUBITS, _FULLEST_TO_SEARCH_IN = 120, 0.6
_MOST_CHAIN_GROWTH = 1.5
_SEARCHES_REMEMBERED = 256


@dataclass(eq=False)
class Item:
    """One model to place. `home` embeds it on the empty chip, and `copies` is where it went.

    It has `wanted` copies if they fit, and more if it `fills`. `insists` makes the wanted copies
    worth a search of their own. One that `keeps_chains` is only ever moved, never embedded afresh.
    """

    source: nx.Graph
    home: Chains
    reads: int
    wanted: int = 1
    fills: bool = True
    insists: bool = False
    keeps_chains: bool = False
    copies: list[Chains] = field(default_factory=list)

    @cached_property
    def key(self) -> str:
        return graph_key(self.source)

    @cached_property
    def qubits(self) -> int:
        return sum(map(len, self.home.values()))

    @property
    def anneals(self) -> int:
        return math.ceil(self.reads / len(self.copies))


@dataclass
class _Layout:
    """The items that share the chip in one job, and the qubits that they have taken."""

    items: list[Item] = field(default_factory=list)
    taken: set[int] = field(default_factory=set)
    moves: dict[Item, Iterator[Chains]] = field(default_factory=dict)

    def take(self, item: Item, chains: Chains) -> None:
        if not item.copies:
            self.items.append(item)
        item.copies.append(chains)
        self.taken.update(*chains.values())


class Packer:
    """Lays models out on one chip. The same items get the same places, whatever came before."""

    def __init__(self, chip: Chip, notify: Callable[[str], None]) -> None:
        self._chip, self._notify = chip, notify
        self._searched: dict[tuple[str, frozenset[int]], Chains | None] = {}

    def pack(self, items: Sequence[Item]) -> list[list[Item]]:
        """Give each item its copies, and return the groups that share the chip."""
        layouts: list[_Layout] = []
        quartered = [item for item in items if self._needs_a_quarter(item)]
        for item in sorted(items, key=lambda each: -each.qubits):
            if not any(self._admit(item, layout) for layout in layouts):
                layouts.append(_Layout())
                # An item's own embedding is in the middle, where it would spoil every quarter.
                if not (
                    item in quartered and len(quartered) > 1 and self._admit(item, layouts[-1])
                ):
                    layouts[-1].take(item, item.home)
        for layout in layouts:
            self._add_copies(layout)
        for item in items:
            if item.insists and len(item.copies) < item.wanted:
                self._notify(
                    f"Of {item.wanted} copies of a {len(item.source)}-variable model, "
                    f"{len(item.copies)} found room on {self._chip.name}."
                )
        return [layout.items for layout in layouts]

    @cached_property
    def _translations(self) -> Translations | None:
        return Translations(self._chip) if self._chip.topology else None

    @cached_property
    def _quarters(self) -> list[frozenset[int]]:
        points = self._chip.positions
        halves = points > (points.min(axis=0) + points.max(axis=0)) / 2
        return [frozenset(self._chip.qubits[halves @ (1, 2) == n].tolist()) for n in range(4)]

    def _needs_a_quarter(self, item: Item) -> bool:
        if item.keeps_chains or item.qubits <= _SMALL_QUBITS or not self._chip.topology:
            return False
        span = np.ptp(self._chip.positions_of(set().union(*item.home.values())), axis=0)
        return bool((span <= np.ptp(self._chip.positions, axis=0) / 2).all())

    def _admit(self, item: Item, layout: _Layout) -> bool:
        """Give an item its first copy in this layout, if there is a good place for it."""
        chains = None
        if not self._needs_a_quarter(item):
            if self._place(item, layout):
                return True
            fullness = (len(layout.taken) + item.qubits) / len(self._chip.qubits)
            is_quick = item.qubits <= _SMALL_QUBITS and fullness <= _FULLEST_TO_SEARCH_IN
            if is_quick and not item.keeps_chains:
                chains = self._search(item, layout.taken)
        elif empty := next(filter(layout.taken.isdisjoint, self._quarters), None):
            elsewhere = set(self._chip.graph) - empty
            chains = next(self._moves(item, elsewhere), None) or self._search(item, elsewhere)
        if chains is None or _longest(chains) > _MOST_CHAIN_GROWTH * _longest(item.home) + 1:
            return False
        layout.take(item, chains)
        return True

    def _add_copies(self, layout: _Layout) -> None:
        wanting = layout.items
        while wanting:
            short = [item for item in wanting if len(item.copies) < item.wanted]
            wanting = [item for item in short if self._place(item, layout, item.insists)]
        # A job lasts as long as its neediest item, so only a copy of that one can shorten it.
        while True:
            item = max(layout.items, key=lambda each: each.anneals)
            if not (item.fills and item.anneals > _FEWEST_ANNEALS and self._place(item, layout)):
                return

    def _moves(self, item: Item, taken: set[int]) -> Iterator[Chains]:
        if self._translations is not None:
            yield from self._translations.of(item.home, item.source, taken)

    def _place(self, item: Item, layout: _Layout, may_search: bool = False) -> bool:
        chains = next(layout.moves.setdefault(item, self._moves(item, layout.taken)), None)
        if chains is None and may_search:
            chains = self._search(item, layout.taken)
        if chains is not None:
            layout.take(item, chains)
        return chains is not None

    def _search(self, item: Item, taken: set[int]) -> Chains | None:
        """A search anneals the same models round after round, so the answers are remembered."""
        asked = item.key, frozenset(taken)
        if asked not in self._searched:
            if len(self._searched) == _SEARCHES_REMEMBERED:
                self._searched.clear()
            try:
                self._searched[asked] = find_chains(item.source, self._chip, QUICK, sorted(taken))
            except TooLargeError:
                self._searched[asked] = None
        return self._searched[asked]


def _longest(chains: Chains) -> int:
    return max(map(len, chains.values()))
