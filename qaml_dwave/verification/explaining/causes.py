"""Grouping findings by the condition that they share."""

import contextlib
import math
from dataclasses import replace

import numpy as np

from qaml_dwave.logic.fields import Codes, FieldKind
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.confirming.executor import Key, keys_of
from qaml_dwave.verification.explaining.narrowing import Narrowing
from qaml_dwave.verification.explaining.probes import Probes
from qaml_dwave.verification.explaining.region import FaultRegion
from qaml_dwave.verification.explaining.trials import ModelTrials, RunTrials, Trials, kind_of
from qaml_dwave.verification.explaining.widening import Widening
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.findings import Cause, Check, Finding
from qaml_dwave.verification.session import Session

_MOST_CAUSES = 8
_MOST_WIDENINGS = 2
_LONG = 12
_ENOUGH_TO_COMPARE = 8
_LEAST_SHARE_FAILING = 0.9
_MOST_WITHOUT_A_CONDITION = 2
_MOST_RUNS_TO_SIMPLIFY = 100


class Explainer:
    """Groups findings into causes.

    It probes the models in `pair`, which is free, or else the programs, within the budget.
    """

    def __init__(self, session: Session, pair: ModelPair | None) -> None:
        self._session, self._executor, self._pair = session, session.executor, pair
        self._layout = layout = session.executor.layout
        reach = self._executor.within_reach
        self._probes = Probes(layout, lambda: getattr(reach, "limit", math.inf), session.rng)
        self._runs = RunTrials(self._executor)
        self._trials: Trials = self._runs if pair is None else ModelTrials(self._executor, pair)
        self._regions: list[FaultRegion] = []
        self._failures = 0

    def causes(self, findings: list[tuple[Key, Finding]]) -> list[Cause]:
        """Return the causes. With coded inputs, `findings` is sorted and simplified in place."""
        if self._layout and self._session.problem.confirmable:
            findings.sort(key=lambda entry: (len(entry[1].trace), len(str(entry[1].inputs))))
        kinds = np.array([kind_of(finding.failure) for _, finding in findings], dtype=object)
        waiting = np.ones(len(findings), dtype=bool)
        causes: list[Cause] = []
        finished = True
        while waiting.any() and finished and len(causes) < _MOST_CAUSES:
            self._runs.kind = kinds[first := int(waiting.argmax())]
            key, finding = self._shrunk(*findings[first])
            same = next((at for at, (known, _) in enumerate(findings) if known == key), None)
            if same is None:
                findings[first] = key, finding
            elif waiting[same]:
                findings[first], findings[same] = findings[same], findings[first]
            key, finding = findings[first]
            codes = self._executor.codes([key for key, _ in findings])
            region, check, finished = self._explain(key, codes[waiting])
            members = waiting & self._probes.inside(region, codes) & (kinds == kinds[first])
            members[first], words = True, region.in_words()
            # A long condition that fits one finding explains nothing, and nor would the next.
            finished &= bool(members.sum() > 1) or words.count(" and ") < _LONG
            if finished or members.sum() > 1 or not causes:
                example = self._simplest(region, key, finding)
                causes.append(Cause(words, example, tuple(np.flatnonzero(members).tolist()), check))
            self._regions.append(region)
            waiting &= ~members
        self._executor.reserve = 0
        return sorted(causes, key=lambda cause: (len(cause.example.trace), -len(cause.members)))

    def _explain(self, key: Key, others: Codes) -> tuple[FaultRegion, Check | None, bool]:
        """Return the region around a finding, its check, and whether to go on to the next."""
        start = FaultRegion.point(self._layout.fields, key, self._used(key))
        unmodelled = self._pair is not None and (
            self._runs.kind is not None or not self._pair.differ(self._executor.codes([key]))[0]
        )
        if self._hangs(key) or unmodelled:
            return start, None, True
        narrowing = Narrowing(start, key, self._probes, self._trials, self._executor)
        finished = False
        # A step that was accepted by luck blocks the later ones, so widen again after a cut.
        for _ in range(_MOST_WIDENINGS):
            widening = Widening(narrowing.region, self._holds, self._trials.probes, self._probes)
            with contextlib.suppress(Stop):
                self._session.progress("Looking for what the findings share")
                self._trials.hold_back(True)
                widening.run(_equal_fields(start, others))
                finished = True
            narrowing.region = widening.region
            if not narrowing.cut_exceptions():
                break
        check = narrowing.run()
        if check is None or check.share_failing >= _LEAST_SHARE_FAILING:
            return narrowing.region, check, finished
        self._failures += 1
        if self._failures == 1:
            self._session.notices.append(
                "For some findings no wider condition was found that holds. The best was "
                f"{narrowing.region.in_words()}, where only {check}."
            )
        return (
            start,
            Check(1, 1, self._trials.basis),
            finished and self._failures < _MOST_WITHOUT_A_CONDITION,
        )

    def _used(self, key: Key) -> list[bool]:
        """Return which fields a finding rests on. In a trace, none after its last frame."""
        used, timeline = self._layout.used(key), self._session.problem.timeline
        if timeline is not None:
            end = self._executor.trace_length(self._executor.runs[key]) * len(timeline.fields)
            used[end : timeline.width] = [False] * (timeline.width - end)
        return used

    def _holds(self, region: FaultRegion, probes: Codes) -> bool:
        """Return whether these probes all fail, and no input in the region is known to pass."""
        legal, passed = self._executor.legal(probes), self._trials.passed
        legal = legal[self._probes.inside(region, legal)]
        is_clear = not len(passed) or not self._probes.inside(region, passed).any()
        return bool(len(legal)) and is_clear and self._trials.all_fail(legal)

    def _hangs(self, key: Key) -> bool:
        run = self._executor.runs.get(key)
        return run is not None and any(outcome.hung for outcome in run.outcomes.values())

    def _shrunk(self, key: Key, finding: Finding) -> tuple[Key, Finding]:
        """Return a bug with its coded inputs as simple as can be, outside the earlier causes."""
        executor = self._executor
        if not self._layout or finding.score is not None or self._hangs(key):
            return key, finding
        self._runs.hold_back(True)
        last = len(executor.runs) + min(_MOST_RUNS_TO_SIMPLIFY, executor.remaining // 2)
        seen = {key}
        with contextlib.suppress(Stop):
            while len(executor.runs) < last:
                for simpler in self._layout.simpler(key):
                    if (
                        len(executor.runs) < last
                        and simpler not in seen
                        and self._is_new_bug(simpler)
                    ):
                        seen.add(key := simpler)
                        break
                else:
                    break
        return key, replace(executor.finding(executor.runs[key]), found_by=finding.found_by)

    def _is_new_bug(self, key: Key) -> bool:
        codes = self._executor.codes([key])
        is_explained = any(self._probes.inside(each, codes)[0] for each in self._regions)
        return not is_explained and self._runs.all_fail(codes)

    def _simplest(self, region: FaultRegion, key: Key, finding: Finding) -> Finding:
        """Return the region's simplest input if it is confirmed to be a bug, else `finding`."""
        simplest = self._probes.simplest(region, key)
        self._runs.hold_back(False)
        with contextlib.suppress(Stop):
            if finding.score is None and self._runs.all_fail(simplest):
                (simple,) = keys_of(simplest)
                return (
                    finding
                    if simple == key
                    else self._executor.finding(self._executor.runs[simple])
                )
        return finding


def _equal_fields(region: FaultRegion, findings: Codes) -> list[tuple[int, int]]:
    """Return pairs of Boolean fields that vary among the findings but are always equal."""
    leaders: dict[bytes, int] = {}
    pairs = []
    for position, field in enumerate(region.fields if len(findings) >= _ENOUGH_TO_COMPARE else ()):
        column = findings[:, position]
        if field.kind is FieldKind.BOOLEAN and column.min() != column.max():
            pairs.append((leaders.setdefault(column.tobytes(), position), position))
    return [(leader, follower) for leader, follower in pairs if leader != follower]
