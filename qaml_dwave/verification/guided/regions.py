"""Regions: conjunctions of known cuts, inside which one label was seen and no other."""

import functools
import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qaml_dwave.logic.columns import Column
from qaml_dwave.verification.guided.cuts import Cut
from qaml_dwave.verification.guided.history import History
from qaml_dwave.verification.guided.labels import Label

_MOST_REGIONS = 12
_MOST_WALLS = 24


class Wall(NamedTuple):
    """A cut, and the side of it that a region lies on."""

    cut: Cut
    holds: bool

    @property
    def opposite(self) -> "Wall":
        return Wall(self.cut, not self.holds)


@dataclass(frozen=True, eq=False)
class Region:
    """`own` rows are in no other region. `intruders` have other labels, yet no cut bars them."""

    channel: int
    label: Label
    walls: tuple[Wall, ...]
    size: int
    own: Column
    intruders: Column = 0


def admits(walls: Iterable[Wall], key: Sequence[int]) -> bool:
    for cut, holds in walls:  # noqa: SIM110 (the loop's innermost work, and twice as fast)
        if cut.holds(key) != holds:
            return False
    return True


def rows_inside(history: History, walls: Iterable[Wall]) -> Column:
    rows = history.everything
    for cut, holds in walls:
        rows &= history.column(cut) if holds else ~history.column(cut)
    return rows


def find_regions(history: History, channel: int, label: Label, cuts: Iterable[Cut]) -> list[Region]:
    """Cover the rows that have this label, growing each region from the oldest row left."""
    walls = [Wall(cut, holds) for cut in cuts for holds in (True, False)]
    columns = {wall: rows_inside(history, [wall]) for wall in walls}
    wanted = left = history.labelled[channel][label]
    others = history.everything ^ wanted
    found: dict[tuple[Wall, ...], Column] = {}
    while left and len(found) < _MOST_REGIONS:
        seed = left & -left
        chosen = _grow({wall: rows for wall, rows in columns.items() if rows & seed}, left, others)
        found[chosen] = rows_inside(history, chosen)
        left &= ~found[chosen]
    regions = []
    for chosen, inside in reversed(list(found.items())):
        elsewhere = (rows for each, rows in found.items() if each is not chosen)
        if own := inside & wanted & ~functools.reduce(operator.or_, elsewhere, 0):
            regions.append(Region(channel, label, chosen, inside.bit_count(), own, inside & others))
        else:
            del found[chosen]
    return regions


def _grow(columns: Mapping[Wall, Column], kept: Column, others: Column) -> tuple[Wall, ...]:
    """Add the wall that gains most information until no other label is inside, then prune."""
    chosen: dict[Wall, Column] = {}
    intruders = others
    while intruders and len(chosen) < _MOST_WALLS:
        columns = {wall: rows for wall, rows in columns.items() if intruders & rows != intruders}
        if not columns:
            break
        best = _most_informative(columns, kept, intruders)
        chosen[best] = columns[best]
        kept, intruders = kept & columns[best], intruders & columns[best]
    for wall in list(chosen):
        rest = (rows for each, rows in chosen.items() if each != wall)
        if functools.reduce(operator.and_, rest, others) == intruders:
            del chosen[wall]
    return tuple(chosen)


def _most_informative(columns: Mapping[Wall, Column], kept: Column, intruders: Column) -> Wall:
    purity = kept.bit_count() / (kept | intruders).bit_count()

    def gain(entry: tuple[Wall, Column]) -> float:
        good, bad = (kept & entry[1]).bit_count(), (intruders & entry[1]).bit_count()
        return good * math.log(good / (good + bad) / purity)

    return max(columns.items(), key=gain)[0]
