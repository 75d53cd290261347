"""New inputs: drawn afresh, or varied from a region's rows while chosen walls are kept."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.guided.boundaries import Boundaries
from qaml_dwave.verification.guided.cuts import Cut
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.regions import Region, Wall, admits, rows_inside
from qaml_dwave.verification.guided.task_queue import Agenda
from qaml_dwave.verification.guided.tasks import Aim
from qaml_dwave.verification.guided.values import Values
from qaml_dwave.verification.guided.walks import Probe, with_code

_REDRAWS = 4
_CONTEXTS = 3
_SIBLINGS = 6
_SHARE_OF_GUARDS_KEPT = 0.93
_SHARE_OF_BRANCHES_FREED = 0.85
_MOST_CUTS_COMPARED = 12
_SHARE_OF_LOPSIDED = 0.1
_SHARE_OF_CORNERS = 0.25
_TASK_ODDS = {Aim.INSIDE: 0.35, Aim.BEYOND: 0.45, None: 0.2}


class Proposal(NamedTuple):
    """An input, and the row to trace back to if their answers differ for no known reason."""

    probe: Probe
    origin: Row | None = None


class Sides(NamedTuple):
    inner: Key
    outer: Key


class Proposer:
    def __init__(
        self,
        history: History,
        boundaries: Boundaries,
        values: Values,
        agenda: Agenda,
        rng: random.Random,
    ) -> None:
        self._history, self._values, self._agenda, self._rng = history, values, agenda, rng
        self._fields, self._boundaries = boundaries.fields, boundaries
        self._switches = sorted({cut.field for cut in boundaries.cuts.switches})
        self._met: Counter[tuple[Wall, int, int]] = Counter()

    def anywhere(self, most_skew: float = 0.7) -> Proposal:
        """Draw untried codes, then move up to this share of the fields to likely codes."""
        key = self._values.fresh()
        if self._rng.random() < _SHARE_OF_LOPSIDED:
            return Proposal(Probe(self._lopsided(key), "random"))
        return Proposal(Probe(self._varied(key, (), most_skew * self._rng.random()), "random"))

    def elsewhere(self) -> Proposal:
        """Keep a region's plain thresholds, but not its comparisons and choices.

        The former tend to be guards and the latter branches, so this reaches sibling branches.
        """
        region, rng = self._agenda.choose_region(), self._rng
        if region is None:
            return self.anywhere()
        branches = (cut for cut, _ in region.walls if cut.sign or cut.exact)
        freed = (cut for cut in branches if rng.random() < _SHARE_OF_BRANCHES_FREED)
        free = {position for cut in freed for position in cut.reads}
        guards = (wall for wall in region.walls if free.isdisjoint(wall.cut.reads))
        kept = [wall for wall in guards if rng.random() < _SHARE_OF_GUARDS_KEPT]
        start = self._history.pick(region.own, rng).key
        keys = [self._varied(start, kept, 1) for _ in range(_SIBLINGS)]
        known = dict.fromkeys(each.cut for each in self._boundaries.trusted(region.channel))
        cuts = [cut for cut in known if free.issuperset(cut.reads)]
        return Proposal(Probe(self._least_familiar(keys, cuts, kept), "variation"))

    def for_a_task(self) -> Proposal:
        (aim,) = self._rng.choices(list(_TASK_ODDS), list(_TASK_ODDS.values()))
        if aim is None or (task := self._agenda.choose(aim)) is None:
            return self.anywhere(most_skew=1)
        start = self._history.pick(task.region.own, self._rng)
        if aim is Aim.BEYOND and task.wall and (sides := self._sides(start.key, task.wall)):
            probe = Probe(self._beyond(task.region, task.wall, sides.outer), "variation")
            # Crossing a wall is expected to change the answer, so it is seldom worth tracing.
            return Proposal(probe, start if self._rng.random() < 0.15 else None)
        key = self._varied(start.key, task.region.walls, self._rng.choice((0.3, 0.6, 1)))
        return Proposal(Probe(key, "variation"), start)

    def across(self, region: Region, wall: Wall, start: Key) -> Sides | None:
        """Return neighbours that the wall parts, with switches set as it has least met them."""
        options = []
        for _ in range(_CONTEXTS):
            context = self._varied(start, region.walls, self._rng.choice((0.3, 0.6)))
            if (sides := self._sides(context, wall)) and admits(region.walls, sides.inner):
                options.append((sides, [(wall, at, sides.outer[at]) for at in self._switches]))
        if not options:
            return None
        sides, settings = max(options, key=lambda o: sum(1 / (1 + self._met[s]) for s in o[1]))
        self._met.update(settings)
        return sides

    def _lopsided(self, start: Key) -> Key:
        """Put most fields at the same end of their ranges: nearly all flags set, or all clear."""
        rng = self._rng
        at_top, share = rng.randrange(2), rng.uniform(0.7, 1)
        ends = (at_top * (field.size - 1) for field in self._fields)
        return tuple(end if rng.random() < share else start[at] for at, end in enumerate(ends))

    def _least_familiar(self, keys: Sequence[Key], cuts: list[Cut], walls: Sequence[Wall]) -> Key:
        """Return the input whose sides of these cuts are shared by fewest rows within the walls."""
        cuts = self._rng.sample(cuts, min(len(cuts), _MOST_CUTS_COMPARED))
        inside = rows_inside(self._history, walls)

        def familiarity(key: Key) -> float:
            alike, total = inside, 0.0
            for cut in cuts:
                alike &= rows_inside(self._history, [Wall(cut, cut.holds(key))])
                total += math.log1p(alike.bit_count())
            return total

        return min(keys, key=familiarity)

    def _beyond(self, region: Region, crossed: Wall, start: Key) -> Key:
        """Keep nearly all the guards, and sometimes only half of the region's other walls."""
        keep_own = self._rng.choice((0.95, 0.5))
        kept = [crossed.opposite]
        for wall in region.walls:
            keep = 0.95 if self._agenda.is_guard(region.channel, wall) else keep_own
            if wall != crossed and self._rng.random() < keep:
                kept.append(wall)
        return self._varied(start, kept, self._rng.choice((0.6, 1)))

    def _varied(self, start: Key, walls: Sequence[Wall], share: float) -> Key:
        """Redraw about this share of the fields, without crossing a wall."""
        rng, key = self._rng, list(start)
        walls_of: dict[int, list[Wall]] = defaultdict(list)
        for wall in walls:
            for position in wall.cut.reads:
                walls_of[position].append(wall)
        positions = [position for position in range(len(key)) if rng.random() < share]
        rng.shuffle(positions)
        to_a_corner = bool(walls) and rng.random() < _SHARE_OF_CORNERS
        for position in positions:
            for _ in range(_REDRAWS):
                if to_a_corner and rng.random() < 0.85:
                    key[position] = self._values.extreme(position, key, walls_of[position])
                else:
                    key[position] = self._values.draw(position, key)
                if admits(walls_of[position], key):
                    break
                key[position] = start[position]
        return tuple(key)

    def _sides(self, key: Key, wall: Wall) -> Sides | None:
        """Move one field to just inside the wall and to just outside, if its range allows."""
        position, size = wall.cut.field, self._fields[wall.cut.field].size
        after = wall.cut.place_along(position, key)
        before = after - 1
        if wall.cut.exact and size > 1:
            another = (after + self._rng.randrange(1, size)) % size
            before = another if key[position] == after else key[position]
        if before < 0 or after >= size:
            return None
        fails, holds = (with_code(key, position, code) for code in (before, after))
        return Sides(holds, fails) if wall.holds else Sides(fails, holds)
