"""Runs the real programs: each input once, within the budget, and repeats only to confirm."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Value, named_values
from qaml_dwave.logic.rows import Rows
from qaml_dwave.programs.codecs.layout import Layout
from qaml_dwave.programs.comparing.judging import judge
from qaml_dwave.programs.frames.outcomes import judge_trace
from qaml_dwave.programs.models import VECTOR_WIDTH
from qaml_dwave.programs.problem import Judgement, Outcome, Problem, Side
from qaml_dwave.verification.confirming.workers import Workers
from qaml_dwave.verification.limits import Limits, Stop
from qaml_dwave.verification.results.findings import Finding, Flake
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.results.traces import as_trace

SIDES = ("spec", "impl")

# How often a difference is run again before it counts. The first tests both sides for flakiness.
_FIRST_REPEATS = 5
_LATER_REPEATS = 1
_REPEATS_IF_FLAKY = 20
# Each hang costs a whole timeout, and more of them teach nothing.
_MOST_HANGS = 3
# Answers that cannot be compared on some inputs may still differ on others, so try a few.
_MOST_REFUSALS = 32
_FEWEST_AT_ONCE = 8

Key = tuple[int, ...]


def keys_of(codes: Codes) -> list[Key]:
    return [tuple(row) for row in codes.tolist()]


@dataclass
class Run:
    """One execution. A side that is only a log has no outcome."""

    key: Key
    number: int
    found_by: str
    outcomes: dict[str, Outcome]
    judgement: Judgement
    is_bug: bool = False
    is_flaky: bool = False
    repeats: int = 0


class Executor:
    """Gives inputs to whichever sides can be run, and keeps all that they answered.

    While `reserve` is above 0, that many executions are held back once there is a bug to explain.
    Inputs that are not `within_reach` count as illegal. Rows that give the same arguments are
    run once, under their canonical key. `caveats` says, by topic, how a search narrowed the inputs.
    With a `pool`, slow sides run on its workers, and every result is the same as without.
    """

    def __init__(self, problem: Problem, limits: Limits, pool: object = None) -> None:
        self.problem = problem
        self.limits = limits
        self.reserve = 0
        self.caveats: dict[str, str] = {}
        self.layout = Layout(problem.fields)
        self.within_reach: Callable[[Codes], BoolArray] | None = None
        self.runs: dict[Key, Run] = {}
        self.bugs: list[Run] = []
        self.flakes: list[Flake] = []
        self._sides = {name: side for name, side in sides_of(problem).items() if side.program}
        self._may_vary = {name: side for name, side in self._sides.items() if side.model is None}
        self._hangs = self._refusals = 0
        self._judge = judge_trace if problem.timeline else judge
        widths = [side.program.width for side in self._sides.values() if side.program]
        # The widest of the slow sides sets the pace, so a command is parallel beside a function.
        self._width = max((each for each in widths if each < VECTOR_WIDTH), default=VECTOR_WIDTH)
        workers = None if pool is None else Workers(pool, problem, limits.check_clock)
        self._workers = workers if self._width < VECTOR_WIDTH else None
        # What the workers have answered for inputs whose turn has not come.
        self._ahead: dict[Key, dict[str, Outcome]] = {}

    @property
    def runnable(self) -> tuple[str, ...]:
        return tuple(self._sides)

    @property
    def remaining(self) -> int:
        held = self.reserve if self.bugs else 0
        return max(0, self.limits.budget - held - len(self.runs))

    def codes(self, keys: Sequence[Key]) -> Codes:
        return np.array(keys, dtype=np.uint64).reshape(len(keys), len(self.problem.fields))

    def keys(self, codes: Codes) -> list[Key]:
        """Return the key under which each input is run."""
        return keys_of(self.layout.canonical(codes))

    def legal(self, codes: Codes) -> Codes:
        """Return the inputs that the problem's `assume` allows."""
        assume = self.problem.assume
        if self.within_reach and len(codes):
            codes = codes[self.within_reach(codes)]
        return codes[assume(codes)] if assume and len(codes) else codes

    def fresh(self, codes: Codes) -> Codes:
        """Return, in order, the distinct legal inputs that have not been run."""
        distinct = dict.fromkeys(self.keys(self.legal(codes)))
        return self.codes([key for key in distinct if key not in self.runs])

    def run(self, codes: Codes, found_by: str) -> None:
        """Run the fresh inputs among `codes`, in order. Raise `Stop` on reaching a limit."""
        for run in self._execute(codes, found_by):
            if run.is_bug and len(self.bugs) < self.limits.max_bugs:
                self.bugs.append(run)
            if len(self.bugs) == self.limits.max_bugs:
                raise Stop(StopReason.MAX_BUGS)

    def measure(self, codes: Codes, found_by: str) -> None:
        """Run the fresh inputs once each, where most may differ. See `confirm` for their bugs."""
        for _ in self._execute(codes, found_by, is_confirming=False):
            pass

    def confirm(self, ranked: Sequence[Run]) -> None:
        """Make the list of bugs the first of these runs whose difference repeats."""
        self.bugs = []
        for run in ranked:
            if len(self.bugs) < self.limits.max_bugs and self._is_steady(run, first=not self.bugs):
                self.bugs.append(run)

    def probe(self, codes: Codes) -> list[Run]:
        """Return the run of each of these legal inputs, without adding to the list of bugs."""
        for _ in self._execute(codes, "simplification"):
            pass
        return [self.runs[key] for key in self.keys(codes)]

    def are_bugs(self, codes: Codes) -> BoolArray:
        """Return, for each input, whether it has been run and is a bug."""
        runs = (self.runs.get(key) for key in self.keys(codes))
        return np.array([run is not None and run.is_bug for run in runs], dtype=bool)

    def rows(self, side: str) -> Rows:
        """Return the runs in order, with None where this side failed or was flaky."""
        runs = list(self.runs.values())
        values = {}
        for name in (*self.problem.outputs, *self.problem.signals):
            values[name] = np.empty(len(runs), dtype=object)
            values[name][:] = [
                None if run.is_flaky else run.outcomes[side].values.get(name) for run in runs
            ]
        return Rows(self.codes(list(self.runs)), values)

    def outputs(self, outcome: Outcome) -> dict[str, Value | None]:
        return {name: outcome.values.get(name) for name in self.problem.outputs}

    def finding(self, run: Run) -> Finding:
        spec, impl = (self.outputs(run.outcomes[side]) for side in SIDES)
        differences = run.judgement.differences
        for each in differences:
            # Different answers may read alike as values, as None and "None" do.
            if spec[each.output] == impl[each.output]:
                spec[each.output], impl[each.output] = each.spec, each.impl
        finding = Finding(
            named_values(self.problem.fields, run.key),
            spec,
            impl,
            run.found_by,
            run.judgement.failure,
            differences=differences,
            arguments=self.problem.arguments(run.key),
        )
        return as_trace(finding, self.trace_length(run)) if self.problem.timeline else finding

    def trace_length(self, run: Run) -> int:
        """Return how many frames it takes to show a run's difference."""
        assert self.problem.timeline is not None
        frame = run.judgement.frame
        return self.problem.timeline.frames if frame is None else frame + 1

    def repeat(self, keys: Sequence[Key]) -> None:
        """Test these runs for flakiness, as is done unasked for a bug."""
        runs = [self.runs[key] for key in keys if key in self.runs]
        for position, run in enumerate(runs):
            self._is_steady(run, first=not position)
        for run in runs if self.flakes else ():
            self._is_steady(run)

    def _execute(self, codes: Codes, found_by: str, is_confirming: bool = True) -> Iterator[Run]:
        if not self._sides:
            return
        waiting = self.fresh(codes)
        while len(waiting):
            self.limits.check_clock()
            if self._hangs >= _MOST_HANGS:
                raise Stop(StopReason.HANGS)
            if self._refusals >= _MOST_REFUSALS:
                raise Stop(StopReason.INCOMPARABLE)
            if not self.remaining:
                raise Stop(StopReason.BUDGET)
            wanted = self.limits.max_bugs - len(self.bugs) if is_confirming else len(waiting)
            ahead = min(self.remaining, max(_FEWEST_AT_ONCE, wanted))
            count = min(self._width, ahead)
            answers = self._answers(waiting[:count], waiting[:ahead])
            yield from self._record(waiting[:count], answers, found_by, is_confirming)
            waiting = waiting[count:]
            if self.within_reach:
                # One slow call may put the next input out of reach.
                waiting = waiting[self.within_reach(waiting)]

    def _answers(self, codes: Codes, soon: Codes) -> list[dict[str, Outcome]]:
        """Run these inputs. Workers get all that are due `soon`, which begin with these."""
        if self._workers is None:
            return self.problem.run(codes)
        if not all(key in self._ahead for key in keys_of(codes)):
            keys = [key for key in keys_of(soon) if key not in self._ahead]
            self._ahead.update(zip(keys, self._on_workers(self.codes(keys)), strict=True))
        return [self._ahead.pop(key) for key in keys_of(codes)]

    def _on_workers(self, codes: Codes) -> list[dict[str, Outcome]]:
        """Workers that fail are let go, so that what was found can still be confirmed here."""
        workers, self._workers = self._workers, None
        assert workers is not None
        outcomes = workers.run(codes)
        self._workers = workers
        return outcomes

    def _record(
        self,
        codes: Codes,
        answers: Sequence[dict[str, Outcome]],
        found_by: str,
        is_confirming: bool,
    ) -> Iterator[Run]:
        runs = []
        for key, outcomes in zip(keys_of(codes), answers, strict=True):
            judgement = self._judge(self.problem, outcomes.get("spec"), outcomes.get("impl"))
            runs.append(Run(key, len(self.runs) + 1, found_by, outcomes, judgement))
            self.runs[key] = runs[-1]
        for run in runs:
            self._hangs += any(outcome.hung for outcome in run.outcomes.values())
            self._refusals += bool(run.judgement.refusal)
            run.is_bug = run.judgement.differs and (
                not is_confirming or self._is_steady(run, first=not self.bugs)
            )
        yield from runs

    def _is_steady(self, run: Run, first: bool = False) -> bool:
        if run.is_flaky:
            return False
        if any(outcome.hung for outcome in run.outcomes.values()):
            wanted = 1
        elif self.flakes:
            wanted = _REPEATS_IF_FLAKY
        else:
            wanted = _FIRST_REPEATS if first else _LATER_REPEATS
        while run.repeats < wanted:
            run.repeats += 1
            here = partial(self.problem.run, only=self._may_vary)
            (again,) = (self._on_workers if self._workers else here)(self.codes([run.key]))
            if not all(self._repeats_itself(run, name, again[name]) for name in again):
                return False
        return True

    def _repeats_itself(self, run: Run, name: str, again: Outcome) -> bool:
        first = run.outcomes[name]
        said = [(bool(each.failure), self.outputs(each), each.extra) for each in (first, again)]
        if said[0] == said[1] if again.is_steady is None else again.is_steady:
            return True
        run.is_flaky, run.is_bug = True, False
        answers = tuple(each.failure or self.outputs(each) for each in (first, again))
        self.flakes.append(Flake(name, named_values(self.problem.fields, run.key), answers))
        if len(self.flakes) == 1:
            self.bugs = [bug for bug in self.bugs if self._is_steady(bug)]
        return False


def sides_of(problem: Problem) -> dict[str, Side]:
    return {"spec": problem.spec, "impl": problem.impl}
