"""What is worth doing next: each region and each of its walls, weighted by how little was run."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from qaml_dwave.verification.guided.boundaries import Boundaries, Boundary
from qaml_dwave.verification.guided.history import History
from qaml_dwave.verification.guided.labels import OTHER, Label
from qaml_dwave.verification.guided.regions import Region, Wall, admits, find_regions, rows_inside
from qaml_dwave.verification.guided._t import T

# One survey tries about this many cuts. Labels that it does not reach go first in the next.
_SURVEY_WORK = 6000
_CHANNELS_TO_JUDGE_BY = 4


class Aim(Enum):
    INSIDE = auto()  # vary a region's row within its walls
    BEYOND = auto()  # the same, but just one wall crossed
    EDGE = auto()  # run both sides of a wall, exactly
    INTRUDER = auto()  # find the cut that a region lacks


@dataclass(eq=False)
class Task:
    """`done` counts the rows that serve this aim already."""

    aim: Aim
    region: Region
    wall: Wall | None
    worth: float
    done: int

    @property
    def priority(self) -> float:
        start, power = T.decay[self.aim.value - 1]
        return float(self.worth * (start + self.done) ** -power)


class Agenda:
    def __init__(self, history: History, boundaries: Boundaries, rng: random.Random) -> None:
        self._history, self._boundaries, self._rng = history, boundaries, rng
        self._regions: dict[tuple[int, Label], list[Region]] = {}
        self._tasks: dict[tuple[int, Label], list[Task]] = {}
        self._by_aim: dict[Aim, list[Task]] = {aim: [] for aim in Aim}
        self._priorities = {aim: np.empty(0) for aim in Aim}
        self._crowded: dict[int, list[tuple[float, Region]]] = {}
        self._jump_tries: Counter[tuple[Aim, Wall | None]] = Counter()

    def choose(self, aim: Aim) -> Task | None:
        tasks = self._by_aim[aim]
        if not tasks:
            return None
        totals = self._priorities[aim].cumsum()
        place = int(totals.searchsorted(self._rng.random() * totals[-1]))
        task = tasks[place]
        task.done += 1
        self._priorities[aim][place] = task.priority
        self._jump_tries[aim, task.wall] += 1
        return task

    def familiarity(self, key: Sequence[int]) -> float:
        """Return how well trodden the regions are that an input lies in: 0 if it is in none."""
        channels = list(self._crowded)
        if len(channels) > _CHANNELS_TO_JUDGE_BY:
            channels = self._rng.sample(channels, _CHANNELS_TO_JUDGE_BY)
        total = 0.0
        for channel in channels:
            crowds = (crowd for crowd, each in self._crowded[channel] if admits(each.walls, key))
            total += 1 / (T.hole + next(crowds, 0))
        return -total

    def survey(self) -> None:
        """Draw the regions again from all the rows, and the tasks from the regions."""
        relabelled = self._history.revise_labels()
        for kind in [kind for kind in self._regions if kind[0] in relabelled]:
            del self._regions[kind], self._tasks[kind]
        labelled = self._history.labelled
        kinds = [(channel, label) for channel, each in enumerate(labelled) for label in each]
        work = 0
        for kind in [*(kind for kind in kinds if kind not in self._regions), *self._regions]:
            if work < _SURVEY_WORK:
                work += self._redraw(*kind)
        self._index()

    def _redraw(self, channel: int, label: Label) -> int:
        known = self._boundaries.trusted(channel)
        cuts = dict.fromkeys([*(each.cut for each in known), *self._boundaries.cuts.switches])
        regions = find_regions(self._history, channel, label, cuts)
        self._regions.pop((channel, label), None)
        self._regions[channel, label] = regions
        tasks = self._tasks[channel, label] = []
        if label is not None:
            worth = (5 + self._history.count(channel, label)) ** -T.lab * len(regions) ** -T.nreg
            for region in regions:
                tasks += self._region_tasks(region, worth * max(1, len(region.walls)) ** T.depth)
            for jump in (
                each for each in known if each.change[1:] == (label, OTHER) == (OTHER, label)
            ):
                tasks += self._jump_tasks(jump, regions, T.jump * worth / len(jump.family))
        return len(cuts) * len(regions)

    def _region_tasks(self, region: Region, worth: float) -> Iterator[Task]:
        history = self._history
        yield Task(Aim.INSIDE, region, None, worth, region.own.bit_count())
        if region.intruders:
            yield Task(Aim.INTRUDER, region, None, worth, 0)
        for wall in region.walls:
            beyond = rows_inside(history, _crossing(region.walls, wall))
            yield Task(Aim.BEYOND, region, wall, worth, beyond.bit_count())
            edge = history.everything
            if not wall.cut.exact:
                edge = history.column(wall.cut.shifted(-1)) & ~history.column(wall.cut.shifted(1))
            outer = edge & beyond & ~history.labelled[region.channel][region.label]
            pairs = min(outer.bit_count(), (edge & region.own).bit_count())
            yield Task(Aim.EDGE, region, wall, worth, pairs)

    def _jump_tasks(self, jump: Boundary, regions: list[Region], worth: float) -> Iterator[Task]:
        """A jump has one label on both sides, so no region ends there. Give each side one."""
        for side, holds in enumerate((False, True)):
            wall, keys = Wall(jump.cut, holds), [crossing[side] for crossing in jump.crossings]
            around = next((each.walls for each in regions if admits(each.walls, keys[-1])), ())
            rows = sum({1 << self._history.numbers[key] for key in keys if admits(around, key)})
            region = Region(jump.change.channel, OTHER, (*around, wall), len(keys), rows)
            for aim in (Aim.INSIDE, Aim.EDGE):
                yield Task(aim, region, wall, worth, len(keys) + self._jump_tries[aim, wall])

    def _index(self) -> None:
        for aim in Aim:
            tasks = [task for each in self._tasks.values() for task in each if task.aim is aim]
            self._by_aim[aim] = tasks
            self._priorities[aim] = np.array([task.priority for task in tasks])
        self._crowded = {}
        for (channel, _), regions in self._regions.items():
            crowds = ((each.size / max(1, len(each.walls)) ** T.cdepth, each) for each in regions)
            self._crowded.setdefault(channel, []).extend(crowds)
        for crowded in self._crowded.values():
            crowded.sort(key=lambda entry: -entry[0])


def _crossing(walls: Sequence[Wall], crossed: Wall) -> list[Wall]:
    return [wall.opposite if wall == crossed else wall for wall in walls]
