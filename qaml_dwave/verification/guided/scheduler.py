"""Runs several walks side by side, so that slow programs can be run in parallel."""

import random
from dataclasses import dataclass
from itertools import islice

from qaml_dwave.verification.confirming.executor import Run
from qaml_dwave.verification.guided.cuts import measures
from qaml_dwave.verification.guided.history import History, Row
from qaml_dwave.verification.guided.reach import Reach
from qaml_dwave.verification.guided.steps import Steps
from qaml_dwave.verification.guided.walks import Probe, Walk
from qaml_dwave.verification.session import Session

# Fixed, so that a seed gives the same inputs whatever `--jobs` is.
_SLOTS = 8
# A slot gives up its turn after this many walks that ask only for what is known.
_PATIENCE = 8


@dataclass(eq=False)
class _Slot:
    walk: Walk | None = None
    waiting_for: Probe | None = None


class Scheduler:
    """A few walks in progress, whose inputs are run in batches.

    They steer by the specification alone, so one bug does not hold them from the next.
    """

    def __init__(self, session: Session, reach: Reach) -> None:
        problem = session.problem
        self._executor = session.executor
        layout = session.executor.layout
        self._channels = (*problem.outputs, *problem.signals)
        self._history = History(len(self._channels), measures(problem.fields), layout)
        rng = random.Random(int(session.rng.integers(2**63)))
        self.steps = Steps(problem.fields, self._history, rng, lambda: reach.limit)
        self._slots = [_Slot() for _ in range(_SLOTS)]

    def advance(self) -> None:
        """Run the inputs that the most walks are waiting for, all from one step."""
        self._catch_up()
        by_step: dict[str, list[_Slot]] = {}
        for slot in self._slots:
            if probe := slot.waiting_for or self._resume(slot, None):
                by_step.setdefault(probe.found_by, []).append(slot)
        if not by_step:
            return
        step = max(by_step, key=lambda step: len(by_step[step]))
        keys = {slot: slot.waiting_for.key for slot in by_step[step] if slot.waiting_for}
        self._executor.run(self._executor.codes(list(keys.values())), step)
        self._catch_up()
        for slot, key in keys.items():
            self._resume(slot, self._history.find(key))

    def _resume(self, slot: _Slot, row: Row | None) -> Probe | None:
        """Go on to the slot's next input that has not been run, starting new walks as needed."""
        slot.waiting_for = None
        for _ in range(_PATIENCE):
            slot.walk = slot.walk or self.steps.next_walk()
            try:
                probe = slot.walk.send(row)
                while row := self._history.find(probe.key):
                    probe = slot.walk.send(row)
            except StopIteration:
                slot.walk = row = None
                continue
            slot.waiting_for = probe
            break
        return slot.waiting_for

    def _catch_up(self) -> None:
        runs = self._executor.runs
        newest = list(islice(reversed(runs.values()), len(runs) - len(self._history.rows)))
        for run in reversed(newest):
            self._history.add(self._row(run))

    def _row(self, run: Run) -> Row:
        values = {} if run.is_flaky else run.outcomes["spec"].values
        return Row(run.key, tuple(values.get(name) for name in self._channels))
