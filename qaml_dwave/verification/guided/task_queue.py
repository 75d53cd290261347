"""What to do next: every region's tasks, drawn by how rare its label is and how little was run."""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.verification.guided.boundaries import Boundaries
from qaml_dwave.verification.guided.history import History
from qaml_dwave.verification.guided.labels import OTHER, Label
from qaml_dwave.verification.guided.regions import Region, find_regions
from qaml_dwave.verification.guided.tasks import Aim, RegionTask, jump_tasks, region_tasks

# One survey tries about this many cuts. Labels that it does not reach go first in the next.
_SURVEY_WORK = 6000
_RARITY_POWER = 0.7
_CHANNELS_TO_JUDGE_BY = 4
# Past this many rows a region is no more familiar: a large one may still hide a rare answer.
_FULL = 50
# A bound that many regions have is a guard, and there is little behind it.
_GUARD_POWER = {Aim.BEYOND: 1.0, Aim.EDGE: 0.3}


class TaskQueue:
    """The regions known so far and their tasks, to be drawn at random by priority."""

    def __init__(self, history: History, boundaries: Boundaries, rng: random.Random) -> None:
        self._history, self._boundaries, self._rng = history, boundaries, rng
        self._regions: dict[tuple[int, Label], list[Region]] = {}
        self._tasks: dict[tuple[int, Label], list[RegionTask]] = {}
        self._by_aim: dict[Aim, list[RegionTask]] = {aim: [] for aim in Aim}
        self._priorities = {aim: np.empty(0) for aim in Aim}
        self._on_channel: dict[int, list[Region]] = {}
        self._uses: Counter[tuple[int, Condition | None]] = Counter()
        self._tries: Counter[tuple[Aim, Condition | None]] = Counter()

    def choose(self, aim: Aim) -> RegionTask | None:
        """Return a task, or None if the one drawn has had enough."""
        if not self._by_aim[aim]:
            return None
        totals = self._priorities[aim].cumsum()
        place = int(totals.searchsorted(self._rng.random() * totals[-1]))
        task = self._by_aim[aim][place]
        if self._rng.random() * (task.done + task.credit) > aim.enough:
            return None
        task.done += 1
        self._priorities[aim][place] = self._priority(task)
        self._tries[aim, task.bound] += 1
        return task

    def choose_region(self) -> Region | None:
        tasks = self._by_aim[Aim.INSIDE]
        return self._rng.choices(tasks, [each.worth for each in tasks])[0].region if tasks else None

    def is_guard(self, channel: int, bound: Condition) -> bool:
        return self._uses[channel, bound] > 1

    def novelty(self, key: Sequence[int]) -> float:
        """Score an input, with some noise, by how little was run in the regions that it lies in."""
        channels = list(self._on_channel)
        if len(channels) > _CHANNELS_TO_JUDGE_BY:
            channels = self._rng.sample(channels, _CHANNELS_TO_JUDGE_BY)
        total = 0.0
        for channel in channels:
            crowds = (
                _crowd(each) for each in self._on_channel[channel] if each.bounds.holds_at(key)
            )
            total += 1 / (1 + sum(crowds))
        return total * self._rng.uniform(0.5, 1)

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
        history, known = self._history, self._boundaries.trusted(channel)
        cuts = dict.fromkeys([*(each.cut for each in known), *self._boundaries.cuts.switches])
        self._regions.pop((channel, label), None)
        regions = self._regions[channel, label] = find_regions(history, channel, label, cuts)
        tasks = self._tasks[channel, label] = []
        worth = (5 + history.count(channel, label)) ** -_RARITY_POWER / len(regions) ** 0.5
        # Where the specification gives no answer there is nothing to get wrong.
        for region in regions if label is not None else ():
            tasks += region_tasks(history, region, worth * _depth(region))
        for boundary in known if label == OTHER else ():
            if boundary.change.before == boundary.change.after == OTHER:
                for task in jump_tasks(history, boundary, regions, worth):
                    task.done += self._tries[task.aim, task.bound]
                    tasks.append(task)
        return len(cuts) * len(regions)

    def _index(self) -> None:
        regions = [region for each in self._regions.values() for region in each]
        deep = (region for region in regions if len(region.bounds) > 2)
        self._uses = Counter((region.channel, bound) for region in deep for bound in region.bounds)
        for aim in Aim:
            tasks = [task for each in self._tasks.values() for task in each if task.aim is aim]
            self._by_aim[aim] = tasks
            self._priorities[aim] = np.array([self._priority(task) for task in tasks])
        self._on_channel = defaultdict(list)
        for region in regions:
            self._on_channel[region.channel].append(region)

    def _priority(self, task: RegionTask) -> float:
        uses = max(1, self._uses[task.region.channel, task.bound])
        return float(task.urgency / uses ** _GUARD_POWER.get(task.aim, 0.0))


def _depth(region: Region) -> float:
    """A region with few bounds is one where the program returns early, so it matters less.

    Comparisons and choices count twice, since they tend to branch rather than return.
    """
    branches = sum(bool(cut.sign or cut.among) for cut in region.bounds)
    return float(max(1, len(region.bounds) + branches) ** 1.5)


def _crowd(region: Region) -> float:
    return min(region.size, _FULL) / _depth(region)
