"""Regions: conjunctions of known cuts, inside which one label was seen and no other."""

import functools
import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from qaml_dwave.logic.columns import Column
from qaml_dwave.logic.conditions import Condition, Conjunction
from qaml_dwave.verification.guided.history import History
from qaml_dwave.verification.guided.labels import Label

_MOST_REGIONS = 12
_MOST_BOUNDS = 24


@dataclass(frozen=True, eq=False)
class Region:
    """The inputs within some `bounds`, where one channel mostly has one label.

    `own` are its rows that lie in no other region. `exceptions` are rows that meet its
    conditions but have another label.
    """

    channel: int
    label: Label
    bounds: Conjunction
    size: int
    own: Column
    exceptions: Column = 0


def rows_inside(history: History, bounds: Iterable[Condition]) -> Column:
    rows = history.everything
    for bound in bounds:
        rows &= history.column(bound)
    return rows


def find_regions(
    history: History, channel: int, label: Label, cuts: Iterable[Condition]
) -> list[Region]:
    """Cover the rows that have this label, growing each region from the oldest row left."""
    bounds = [bound for cut in cuts for bound in (cut, ~cut)]
    columns = {bound: history.column(bound) for bound in bounds}
    wanted = left = history.labelled[channel][label]
    others = history.everything ^ wanted
    found: dict[Conjunction, Column] = {}
    while left and len(found) < _MOST_REGIONS:
        seed = left & -left
        chosen = _grow(
            {bound: rows for bound, rows in columns.items() if rows & seed}, left, others
        )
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


def _grow(columns: Mapping[Condition, Column], kept: Column, others: Column) -> Conjunction:
    """Add the bound that gains most information until no other label is inside, then prune."""
    chosen: dict[Condition, Column] = {}
    exceptions = others
    while exceptions and len(chosen) < _MOST_BOUNDS:
        columns = {
            bound: rows for bound, rows in columns.items() if exceptions & rows != exceptions
        }
        if not columns:
            break
        best = _most_informative(columns, kept, exceptions)
        chosen[best] = columns[best]
        kept, exceptions = kept & columns[best], exceptions & columns[best]
    for bound in list(chosen):
        rest = (rows for each, rows in chosen.items() if each != bound)
        if functools.reduce(operator.and_, rest, others) == exceptions:
            del chosen[bound]
    return Conjunction(tuple(chosen))


def _most_informative(
    columns: Mapping[Condition, Column], kept: Column, exceptions: Column
) -> Condition:
    purity = kept.bit_count() / (kept | exceptions).bit_count()

    def gain(entry: tuple[Condition, Column]) -> float:
        good, bad = (kept & entry[1]).bit_count(), (exceptions & entry[1]).bit_count()
        return good * math.log(good / (good + bad) / purity)

    return max(columns.items(), key=gain)[0]
