"""Filling the chip: different models side by side, and copies of them in the room that is left.

A chip is programmed once a job, which takes as long as a hundred reads or more.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.finding.search import QUICK, find_chains
from qaml_dwave.embedding.finding.translations import Translations
from qaml_dwave.embedding.source import Chains
from qaml_dwave.errors import TooLargeError

# With this few anneals in a job, further copies would save a few percent of its time.
_FEWEST_ANNEALS = 8
# A model that cannot be moved is embedded afresh only if that will be quick, and find room.
_MOST_QUBITS_TO_SEARCH_FOR = 400
_FULLEST_TO_SEARCH_IN = 0.5


@dataclass(eq=False)
class Item:
    """One model to place. `home` embeds it on the empty chip, and `copies` is where it went.

    It has `wanted` copies if they fit, and more if it `fills`. `insists` makes the wanted copies
    worth a search of their own.
    """

    source: nx.Graph
    home: Chains
    reads: int
    wanted: int = 1
    fills: bool = True
    insists: bool = False
    copies: list[Chains] = field(default_factory=list)

    @property
    def anneals(self) -> int:
        return math.ceil(self.reads / len(self.copies))


class Packer:
    """Lays models out on one chip. The same items always get the same places."""

    def __init__(self, chip: Chip, notify: Callable[[str], None]) -> None:
        self._chip, self._notify = chip, notify

    def pack(self, items: Sequence[Item]) -> list[list[Item]]:
        """Give each item its copies, and return the groups that share the chip."""
        layouts: list[_Layout] = []
        for item in items:
            if not any(layout.admit(item) for layout in layouts):
                layouts.append(_Layout(self._chip, self._translations, item))
        for layout in layouts:
            layout.add_copies()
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


class _Layout:
    """The items that share the chip in one job. The first keeps its own embedding."""

    def __init__(self, chip: Chip, translations: Translations | None, first: Item) -> None:
        self._chip, self._translations = chip, translations
        self._taken: set[int] = set()
        self._moves: dict[Item, Iterator[Chains]] = {}
        self.items = [first]
        self._take(first, first.home)

    def admit(self, item: Item) -> bool:
        qubits = sum(map(len, item.home.values()))
        has_room = len(self._taken) + qubits <= _FULLEST_TO_SEARCH_IN * len(self._chip.qubits)
        # Models on one graph are there to be compared, as in tuning, so they get the same chains.
        is_new = self._translations is None or all(item.home != each.home for each in self.items)
        may_search = has_room and is_new and qubits <= _MOST_QUBITS_TO_SEARCH_FOR
        if admitted := self._place(item, may_search):
            self.items.append(item)
        return admitted

    def add_copies(self) -> None:
        wanting = self.items
        while wanting:
            wanting = [i for i in wanting if len(i.copies) < i.wanted and self._place(i, i.insists)]
        # A job lasts as long as its neediest item, so only a copy of that one can shorten it.
        while True:
            item = max(self.items, key=lambda each: each.anneals)
            if not (item.fills and item.anneals > _FEWEST_ANNEALS and self._place(item, False)):
                return

    def _place(self, item: Item, may_search: bool) -> bool:
        chains = None
        if self._translations is not None:
            moves = self._translations.of(item.home, item.source, self._taken)
            chains = next(self._moves.setdefault(item, moves), None)
        if chains is None and may_search:
            try:
                chains = find_chains(item.source, self._chip, QUICK, sorted(self._taken))
            except TooLargeError:
                return False
        if chains is not None:
            self._take(item, chains)
        return chains is not None

    def _take(self, item: Item, chains: Chains) -> None:
        item.copies.append(chains)
        self._taken.update(*chains.values())
