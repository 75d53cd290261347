"""The classical steps of the loop. Each is a short walk that starts from what is least explored."""

import random
from collections.abc import Sequence

from qaml_dwave.logic.fields import Field
from qaml_dwave.verification.executor import Key
from qaml_dwave.verification.guided.agenda import Agenda, Aim
from qaml_dwave.verification.guided.bisection import Bisector
from qaml_dwave.verification.guided.boundaries import Boundaries
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.regions import Region, Wall, admits
from qaml_dwave.verification.guided.values import Values
from qaml_dwave.verification.guided.walks import Probe, Walk, with_code
from qaml_dwave.verification.guided._t import T

_REDRAWS = 4


class Steps:
    def __init__(self, fields: Sequence[Field], history: History, rng: random.Random) -> None:
        self._fields, self._history, self._rng = fields, history, rng
        self._boundaries = Boundaries(fields)
        self._values = Values(self._boundaries, rng)
        self._bisector = Bisector(history, self._boundaries, self._values, rng)
        self._agenda = Agenda(history, self._boundaries, rng)
        self._next_survey = T.first
        self.familiarity = self._agenda.familiarity

    def next_walk(self) -> Walk:
        rows = len(self._history.rows)
        if rows >= self._next_survey:
            self._agenda.survey()
            self._next_survey = rows + T.every + rows // 50
        aim = self._rng.choices(
            (Aim.EDGE, Aim.INTRUDER, None), (T.w_edge, T.w_conf, 1 - T.w_edge - T.w_conf)
        )[0]
        if aim is None or (task := self._agenda.choose(aim)) is None:
            return self._explore()
        return self._test_edge(task.region, task.wall) if task.wall else self._evict(task.region)

    def _explore(self) -> Walk:
        """Run the least familiar of a few new inputs, and trace any surprise to a boundary."""
        options = [self._propose() for _ in range(self._rng.choice(T.options))]
        probe, start = min(options, key=lambda option: self._agenda.familiarity(option[0].key))
        if (row := (yield probe)) and start:
            yield from self._bisector.investigate(start, row)

    def _propose(self) -> tuple[Probe, Row | None]:
        """Return a new input, with the row that its answer is to be compared with."""
        rng = self._rng
        aim = rng.choices((Aim.INSIDE, Aim.BEYOND, None), T.aims)[0]
        if aim is None or (task := self._agenda.choose(aim)) is None:
            key = tuple(rng.randrange(field.size) for field in self._fields)
            return Probe(self._varied(key, (), rng.random()), "random"), None
        start, walls = self._history.pick(task.region.own, rng), task.region.walls
        sides = self._sides(start.key, task.wall) if aim is Aim.BEYOND and task.wall else None
        if sides is None:
            return Probe(self._varied(start.key, walls, rng.choice(T.s_in)), "variation"), start
        kept = [each for each in walls if each != task.wall and rng.random() > T.drop]
        key = self._varied(sides[1], [*kept, task.wall.opposite], rng.choice(T.s_out))
        return Probe(key, "variation"), start if rng.random() < T.inv_out else None

    def _test_edge(self, region: Region, wall: Wall) -> Walk:
        """Run both sides of a wall in a new context. If it has moved, find it again."""
        start, channel = self._history.pick(region.own, self._rng), region.channel
        for _ in range(_REDRAWS):
            context = self._varied(start.key, region.walls, self._rng.choice(T.s_edge))
            if (sides := self._sides(context, wall)) and admits(region.walls, sides[0]):
                break
        else:
            return
        if not (inner := (yield Probe(sides[0], "boundary"))):
            return
        if self._history.label(channel, inner) != region.label:
            yield from self._bisector.investigate(start, inner)
        elif outer := (yield Probe(sides[1], "boundary")):
            if self._bisector.differ(channel, inner, outer):
                self._bisector.record(channel, wall.cut.field, inner, outer)
            else:
                yield from self._look_further(channel, wall, outer)

    def _look_further(self, channel: int, wall: Wall, near: Row) -> Walk:
        position = wall.cut.field
        self._boundaries.misses[wall.cut] += 1
        if wall.cut.exact:
            return
        end = 0 if wall.holds else self._fields[position].size - 1
        far = yield Probe(with_code(near.key, position, end), "boundary")
        if far and self._bisector.differ(channel, near, far):
            yield from self._bisector.narrow(channel, near, far)

    def _evict(self, region: Region) -> Walk:
        start, end = (
            self._history.pick(rows, self._rng) for rows in (region.own, region.intruders)
        )
        if self._bisector.differ(region.channel, start, end):
            yield from self._bisector.narrow(region.channel, start, end)

    def _varied(self, start: Key, walls: Sequence[Wall], share: float) -> Key:
        """Redraw about this share of the fields, without crossing a wall."""
        key = list(start)
        positions = [position for position in range(len(key)) if self._rng.random() < share]
        self._rng.shuffle(positions)
        walls_of: dict[int, list[Wall]] = {}
        for wall in walls:
            for position in wall.cut.reads:
                walls_of.setdefault(position, []).append(wall)
        for position in positions:
            for _ in range(_REDRAWS):
                key[position] = self._values.draw(position, key)
                if admits(walls_of.get(position, ()), key):
                    break
            else:
                key[position] = start[position]
        return tuple(key)

    def _sides(self, key: Key, wall: Wall) -> tuple[Key, Key] | None:
        """Move one field to just inside the wall and to just outside, if its range allows."""
        position, size = wall.cut.field, self._fields[wall.cut.field].size
        after = wall.cut.place_along(position, key)
        before = after - 1
        if wall.cut.exact and size > 1:
            another = (after + self._rng.randrange(1, size)) % size
            before = another if key[position] == after else key[position]
        if not (0 <= before < size and after < size):
            return None
        fails, holds = (with_code(key, position, code) for code in (before, after))
        return (holds, fails) if wall.holds else (fails, holds)
