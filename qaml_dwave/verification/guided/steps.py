"""The classical steps of the loop. Each is a short walk that starts from what is least explored."""

import random
from collections.abc import Callable, Sequence

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field
from qaml_dwave.verification.guided.bisection import Bisector
from qaml_dwave.verification.guided.boundaries import Boundaries
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.proposals import Proposal, Proposer
from qaml_dwave.verification.guided.regions import Region
from qaml_dwave.verification.guided.task_queue import TaskQueue
from qaml_dwave.verification.guided.tasks import Aim
from qaml_dwave.verification.guided.values import Values
from qaml_dwave.verification.guided.walks import Probe, Walk, with_code

_FIRST_SURVEY = 60
_SURVEY_EVERY = 20
_WALK_ODDS = {Aim.EDGE: 0.3, Aim.EXCEPTION: 0.01, None: 0.69}
# Of the other walks, these shares ignore novelty, which is blind to what has never been seen.
_ANYWHERE = 0.13
_ELSEWHERE = 0.27


class Steps:
    """Chooses each next walk: exploring, testing a bound, or finding one that is lacking."""

    def __init__(
        self,
        fields: Sequence[Field],
        history: History,
        rng: random.Random,
        reach: Callable[[], float],
    ) -> None:
        self._fields, self._history, self._rng = fields, history, rng
        self._boundaries = Boundaries(fields)
        self._values = values = Values(self._boundaries, history, rng, reach)
        self.tasks = TaskQueue(history, self._boundaries, rng)
        self._bisector = Bisector(history, self._boundaries, values, rng)
        self._proposer = Proposer(history, self._boundaries, values, self.tasks, rng)
        self._next_survey = _FIRST_SURVEY

    def next_walk(self) -> Walk:
        rows = len(self._history.rows)
        if rows >= self._next_survey:
            self.tasks.survey()
            self._next_survey = rows + _SURVEY_EVERY + rows // 50
        (aim,) = self._rng.choices(list(_WALK_ODDS), list(_WALK_ODDS.values()))
        if aim is None or (task := self.tasks.choose(aim)) is None:
            return self._explore()
        return (
            self._test_edge(task.region, task.bound) if task.bound else self._separate(task.region)
        )

    def _explore(self) -> Walk:
        """Run a new input, and trace any surprise to a boundary."""
        probe, origin = self._propose()
        if (row := (yield probe)) and origin:
            yield from self._bisector.investigate(origin, row)

    def _propose(self) -> Proposal:
        luck = self._rng.random()
        if luck < _ANYWHERE:
            return self._proposer.anywhere()
        if luck < _ANYWHERE + _ELSEWHERE:
            return self._proposer.elsewhere()
        options = [self._proposer.for_a_task() for _ in range(self._rng.choice((2, 5)))]
        return max(options, key=lambda option: self.tasks.novelty(option.probe.key))

    def _test_edge(self, region: Region, bound: Condition) -> Walk:
        """Run both sides of a bound in a new context."""
        start, channel = self._history.pick(region.own, self._rng), region.channel
        sides = self._proposer.across(region, bound, start.key)
        if sides is None or not (inner := (yield Probe(sides.inner, "boundary"))):
            return
        if self._history.label(channel, inner) != region.label:
            yield from self._bisector.investigate(start, inner)
        elif outer := (yield Probe(sides.outer, "boundary")):
            if self._bisector.differ(channel, inner, outer):
                self._bisector.record(channel, bound.column, inner, outer)
            else:
                yield from self._look_further(channel, bound, outer)

    def _look_further(self, channel: int, bound: Condition, near: Row) -> Walk:
        """The bound is not here. It may have moved, as a threshold looked up in a table does."""
        position = bound.column
        self._boundaries.misses[bound.plain] += 1
        if bound.among:
            return
        end = self._values.ends(position)[bound.negated]
        far = yield Probe(with_code(near.key, position, end), "boundary")
        if far and self._bisector.differ(channel, near, far):
            yield from self._bisector.narrow(channel, near, far)

    def _separate(self, region: Region) -> Walk:
        start = self._history.pick(region.own, self._rng)
        end = self._history.pick(region.exceptions, self._rng)
        if self._bisector.differ(region.channel, start, end):
            yield from self._bisector.narrow(region.channel, start, end)
