"""What a region asks to have run: its inside, both sides of each bound, and what lies beyond."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from qaml_dwave.logic.conditions import Condition, Conjunction
from qaml_dwave.verification.guided.boundaries import Boundary
from qaml_dwave.verification.guided.cuts import shifted
from qaml_dwave.verification.guided.history import History
from qaml_dwave.verification.guided.labels import OTHER
from qaml_dwave.verification.guided.regions import Region, rows_inside

# Each row at a bound in any region of the label adds this much to the sense of having tested it.
_CREDIT_FROM_ELSEWHERE = 0.3
_MOST_CREDITED = 12


class Aim(Enum):
    """A kind of task.

    Its priority falls as ``(start + done) ** -power``. Past `enough`, random inputs take over.
    """

    INSIDE = (2.0, 1.5, 25)  # vary a region's row within its bounds
    BEYOND = (3.0, 1.0, 12)  # the same, with one bound crossed
    EDGE = (0.7, 2.0, 2)  # run the two neighbours that a bound parts
    EXCEPTION = (1.0, 1.0, 9)  # find the cut that a region lacks

    def __init__(self, start: float, power: float, enough: int) -> None:
        self.start, self.power, self.enough = start, power, enough


@dataclass(eq=False)
class RegionTask:
    """One aim in one region. `done` counts the rows that serve it, `credit` those nearly so."""

    aim: Aim
    region: Region
    bound: Condition | None
    worth: float
    done: int
    credit: float = 0

    @property
    def urgency(self) -> float:
        return float(self.worth * (self.aim.start + self.done) ** -self.aim.power)


def region_tasks(history: History, region: Region, worth: float) -> Iterator[RegionTask]:
    alike = history.labelled[region.channel][region.label]
    seen = region.own.bit_count()
    # However many rows there are of unlabelled numbers, a jump may lie between them.
    yield RegionTask(
        Aim.INSIDE, region, None, worth, min(seen, 20) if region.label == OTHER else seen
    )
    if region.exceptions:
        yield RegionTask(Aim.EXCEPTION, region, None, worth, 0)
    for bound in region.bounds:
        crossed = [~bound if each == bound else each for each in region.bounds]
        beyond = rows_inside(history, crossed)
        # Beyond a test for one choice lie several others.
        yield RegionTask(
            Aim.BEYOND, region, bound, worth * (1 + bool(bound.among)), beyond.bit_count()
        )
        edge = history.everything
        if not bound.among:
            edge = history.column(shifted(bound.plain, -1)) & ~history.column(
                shifted(bound.plain, 1)
            )
        pairs = min((edge & beyond & ~alike).bit_count(), (edge & region.own).bit_count())
        anywhere = (edge & alike & history.column(bound)).bit_count()
        credit = _CREDIT_FROM_ELSEWHERE * min(anywhere, _MOST_CREDITED) * (1 + pairs)
        yield RegionTask(Aim.EDGE, region, bound, worth, pairs, credit)


def jump_tasks(
    history: History, jump: Boundary, regions: list[Region], worth: float
) -> Iterator[RegionTask]:
    """A jump in a number has one label on both sides, so no region ends there. Give each one."""
    for holds in (False, True):
        bound, keys = (
            jump.cut if holds else ~jump.cut,
            [crossing[holds] for crossing in jump.crossings],
        )
        around = next(
            (each.bounds for each in regions if each.bounds.holds_at(keys[-1])), Conjunction()
        )
        inside = (key for key in keys if key in history.numbers and around.holds_at(key))
        if not (rows := sum({1 << history.numbers[key] for key in inside})):
            continue
        region = Region(jump.change.channel, OTHER, Conjunction((*around, bound)), len(keys), rows)
        for aim in (Aim.INSIDE, Aim.EDGE):
            yield RegionTask(aim, region, bound, worth / len(jump.family), len(keys))
