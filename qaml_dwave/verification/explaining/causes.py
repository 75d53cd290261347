"""Grouping findings by the condition that they share."""

import contextlib
from collections.abc import Sequence

import numpy as np

from qaml_dwave.logic.fields import Codes, FieldKind
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.confirming.executor import Key, Run
from qaml_dwave.verification.explaining.region import FaultRegion
from qaml_dwave.verification.explaining.widening import Widening
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.findings import Cause, Finding
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.session import Session

_MOST_CAUSES = 8
_LONG = 12
_ENOUGH_TO_COMPARE = 8
_PROBES_BY_RUNNING = 6
_PROBES_BY_MODEL = 128
# Counted in nodes and fields simulated: about half a second.
_MODEL_WORK = 1_500_000


class Explainer:
    """Groups findings into causes.

    It probes the models in `pair`, which is free, or else the programs, within the budget.
    """

    def __init__(self, session: Session, pair: ModelPair | None) -> None:
        self._session, self._executor, self._pair = session, session.executor, pair
        self._work_left = _MODEL_WORK
        self._kind: str | None = None
        confirming = session.problem.confirmable
        passed = [key for key, run in self._executor.runs.items() if confirming and not run.is_bug]
        self._passed = self._executor.codes(passed)

    def causes(self, findings: Sequence[tuple[Key, Finding]]) -> list[Cause]:
        self._executor.reserve = 0
        codes = self._executor.codes([key for key, _ in findings])
        kinds = np.array([_kind(finding.failure) for _, finding in findings], dtype=object)
        waiting = np.ones(len(findings), dtype=bool)
        causes: list[Cause] = []
        finished = True
        while waiting.any() and finished and len(causes) < _MOST_CAUSES:
            key, finding = findings[int(waiting.argmax())]
            self._kind = _kind(finding.failure)
            region, finished = self._widen(key, codes[waiting])
            members = waiting & region.holds(codes.T) & (kinds == self._kind)
            # A long condition that fits one finding explains nothing, and nor would the next.
            finished &= bool(members.sum() > 1) or region.in_words().count(" and ") < _LONG
            if finished or members.sum() > 1 or not causes:
                example = self._simplified(region, finding)
                causes.append(
                    Cause(region.in_words(), example, tuple(np.flatnonzero(members).tolist()))
                )
            waiting &= ~members
        return sorted(causes, key=lambda cause: -len(cause.members))

    def _widen(self, key: Key, others: Codes) -> tuple[FaultRegion, bool]:
        """Return the region around a finding, and whether there was enough budget to finish it."""
        start, run = (
            FaultRegion.point(self._session.problem.fields, key),
            self._executor.runs.get(key),
        )
        if run is not None and any(outcome.hung for outcome in run.outcomes.values()):
            return start, True
        if self._pair is None:
            widening = Widening(start, self._fails_when_run, _PROBES_BY_RUNNING, self._session.rng)
        elif self._kind is None and self._pair.differ(self._executor.codes([key]))[0]:
            widening = Widening(start, self._fails_in_models, _PROBES_BY_MODEL, self._session.rng)
        else:
            return start, True
        try:
            self._session.progress("Looking for what the findings share")
            widening.run(_equal_fields(start, others))
        except Stop:
            return widening.region, False
        return widening.region, True

    def _fails_in_models(self, region: FaultRegion, probes: Codes) -> bool:
        assert self._pair is not None
        self._work_left -= len(self._pair.network) + 20 * len(region.fields)
        if self._work_left < 0:
            raise Stop(StopReason.EFFORT)
        legal = self._executor.legal(probes)
        return len(legal) > 0 and bool(self._pair.differ(legal).all()) and self._is_clear(region)

    def _fails_when_run(self, region: FaultRegion, probes: Codes) -> bool:
        legal = self._executor.legal(probes)
        if not len(legal) or not self._is_clear(region):
            return False
        for probe in legal[:, np.newaxis]:
            (run,) = self._executor.probe(probe)
            if not run.is_bug or self._kind_of(run) != self._kind:
                self._passed = np.concatenate([self._passed, probe])
                return False
        return True

    def _kind_of(self, run: Run) -> str | None:
        return _kind(self._executor.finding(run).failure)

    def _is_clear(self, region: FaultRegion) -> bool:
        return not len(self._passed) or not region.holds(self._passed.T).any()

    def _simplified(self, region: FaultRegion, finding: Finding) -> Finding:
        """Return the region's simplest input if it is confirmed to be a bug, else `finding`."""
        simplest = self._executor.legal(region.simplest())
        if finding.score is None and len(simplest):
            with contextlib.suppress(Stop):
                (run,) = self._executor.probe(simplest)
                if run.is_bug and self._kind_of(run) == self._kind:
                    return self._executor.finding(run)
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


def _kind(failure: str | None) -> str | None:
    """Return a failure without its details, which vary with the input."""
    return failure and failure.partition(":")[0]
