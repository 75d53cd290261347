"""New inputs: drawn afresh, or varied from a region's rows while chosen bounds are kept."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qaml_dwave.logic.conditions import Condition, Conjunction
from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.guided.boundaries import Boundaries
from qaml_dwave.verification.guided.cuts import place_along
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.regions import Region, rows_inside
from qaml_dwave.verification.guided.task_queue import TaskQueue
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
    """Two neighbouring inputs: one within a bound, and one past it."""

    inner: Key
    outer: Key


class Proposer:
    """Makes up the inputs that the tasks ask for."""

    def __init__(
        self,
        history: History,
        boundaries: Boundaries,
        values: Values,
        tasks: TaskQueue,
        rng: random.Random,
    ) -> None:
        self._history, self._values, self._tasks, self._rng = history, values, tasks, rng
        self._fields, self._boundaries = boundaries.fields, boundaries
        self._switches = sorted({cut.column for cut in boundaries.cuts.switches})
        self._met: Counter[tuple[Condition, int, int]] = Counter()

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
        region, rng = self._tasks.choose_region(), self._rng
        if region is None:
            return self.anywhere()
        branches = (cut for cut in region.bounds if cut.sign or cut.among)
        freed = (cut for cut in branches if rng.random() < _SHARE_OF_BRANCHES_FREED)
        free = {position for cut in freed for position in cut.columns}
        guards = (bound for bound in region.bounds if free.isdisjoint(bound.columns))
        kept = [bound for bound in guards if rng.random() < _SHARE_OF_GUARDS_KEPT]
        start = self._history.pick(region.own, rng).key
        keys = [self._varied(start, kept, 1) for _ in range(_SIBLINGS)]
        known = dict.fromkeys(each.cut for each in self._boundaries.trusted(region.channel))
        cuts = [cut for cut in known if free.issuperset(cut.columns)]
        return Proposal(Probe(self._least_familiar(keys, cuts, kept), "variation"))

    def for_a_task(self) -> Proposal:
        (aim,) = self._rng.choices(list(_TASK_ODDS), list(_TASK_ODDS.values()))
        if aim is None or (task := self._tasks.choose(aim)) is None:
            return self.anywhere(most_skew=1)
        start = self._history.pick(task.region.own, self._rng)
        if aim is Aim.BEYOND and task.bound and (sides := self._sides(start.key, task.bound)):
            probe = Probe(self._beyond(task.region, task.bound, sides.outer), "variation")
            # Crossing a bound is expected to change the answer, so it is seldom worth tracing.
            return Proposal(probe, start if self._rng.random() < 0.15 else None)
        key = self._varied(start.key, task.region.bounds, self._rng.choice((0.3, 0.6, 1)))
        return Proposal(Probe(key, "variation"), start)

    def across(self, region: Region, bound: Condition, start: Key) -> Sides | None:
        """Return neighbours that the bound parts, with switches set as it has least met them."""
        options = []
        for _ in range(_CONTEXTS):
            context = self._varied(start, region.bounds, self._rng.choice((0.3, 0.6)))
            if (sides := self._sides(context, bound)) and region.bounds.holds_at(sides.inner):
                options.append((sides, [(bound, at, sides.outer[at]) for at in self._switches]))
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

    def _least_familiar(
        self, keys: Sequence[Key], cuts: list[Condition], bounds: Sequence[Condition]
    ) -> Key:
        """Return the input whose sides of these cuts are shared by fewest rows in the bounds."""
        cuts = self._rng.sample(cuts, min(len(cuts), _MOST_CUTS_COMPARED))
        inside = rows_inside(self._history, bounds)

        def familiarity(key: Key) -> float:
            alike, total = inside, 0.0
            for cut in cuts:
                alike &= self._history.column(cut if cut.holds_at(key) else ~cut)
                total += math.log1p(alike.bit_count())
            return total

        return min(keys, key=familiarity)

    def _beyond(self, region: Region, crossed: Condition, start: Key) -> Key:
        """Keep nearly all the guards, and sometimes only half of the region's other bounds."""
        keep_own = self._rng.choice((0.95, 0.5))
        kept = [~crossed]
        for bound in region.bounds:
            keep = 0.95 if self._tasks.is_guard(region.channel, bound) else keep_own
            if bound != crossed and self._rng.random() < keep:
                kept.append(bound)
        return self._varied(start, kept, self._rng.choice((0.6, 1)))

    def _varied(self, start: Key, bounds: Sequence[Condition] | Conjunction, share: float) -> Key:
        """Redraw about this share of the fields, without crossing a bound."""
        rng, key = self._rng, list(start)
        bounds_of: dict[int, list[Condition]] = defaultdict(list)
        for bound in bounds:
            for position in bound.columns:
                bounds_of[position].append(bound)
        positions = [position for position in range(len(key)) if rng.random() < share]
        rng.shuffle(positions)
        to_a_corner = bool(bounds) and rng.random() < _SHARE_OF_CORNERS
        for position in positions:
            for _ in range(_REDRAWS):
                if to_a_corner and rng.random() < 0.85:
                    key[position] = self._values.extreme(position, key, bounds_of[position])
                else:
                    key[position] = self._values.draw(position, key)
                if all(bound.holds_at(key) for bound in bounds_of[position]):
                    break
                key[position] = start[position]
        return tuple(key)

    def _sides(self, key: Key, bound: Condition) -> Sides | None:
        """Move one field to just inside the bound and to just outside, if its range allows."""
        position, size = bound.column, self._fields[bound.column].size
        after = place_along(bound, position, key)
        before = after - 1
        if bound.among and size > 1:
            another = (after + self._rng.randrange(1, size)) % size
            before = another if key[position] == after else key[position]
        if before < 0 or after >= size:
            return None
        fails, holds = (with_code(key, position, code) for code in (before, after))
        return Sides(fails, holds) if bound.negated else Sides(holds, fails)
