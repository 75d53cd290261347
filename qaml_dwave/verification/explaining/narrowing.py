"""Checking a region on fresh inputs, and cutting away those that turn out not to fail."""

import contextlib

import numpy as np

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Codes, FieldKind
from qaml_dwave.verification.confirming.executor import Executor, Key, keys_of
from qaml_dwave.verification.explaining.probes import Probes
from qaml_dwave.verification.explaining.region import FaultRegion, between, ends
from qaml_dwave.verification.explaining.trials import Trials
from qaml_dwave.verification.explaining.widening import MOST_STEPS_ON_A_SCALE
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.findings import Check

_MOST_CUTS = 8
_MOST_CHECKS = 4
_CORNERS = 0.7
_DRAWS_FOR_A_CHECK = 8


class Narrowing:
    """The shrinking of one `region` around the failing input `seed`, which it always keeps."""

    def __init__(
        self, region: FaultRegion, seed: Key, probes: Probes, trials: Trials, executor: Executor
    ) -> None:
        self.region = region
        self._seed, self._probes, self._trials, self._executor = seed, probes, trials, executor

    def run(self) -> Check | None:
        """Narrow until a check finds no exception or the work runs out. Return the last check."""
        check, exception = self._check()
        for _ in range(_MOST_CHECKS - 1):
            if exception is None or not self.cut_exceptions(exception):
                break
            check, exception = self._check()
        return check

    def cut_exceptions(self, exception: Key | None = None) -> bool:
        """Cut this input away, and any others that can be found. Return whether any was."""
        before = self.region
        self._trials.hold_back(True)
        with contextlib.suppress(Stop):
            for _ in range(_MOST_CUTS):
                if (exception := exception or self._exception()) is None or not self._cut(
                    exception
                ):
                    break
                exception = None
        return self.region != before

    def _inside(self, codes: Codes) -> Codes:
        legal = self._executor.legal(codes)
        return legal[self._probes.inside(self.region, legal)]

    def _exception(self) -> Key | None:
        """Return an input in the region that is known not to fail, or else look at its corners."""
        trials = self._trials
        if len(known := trials.passed[self._probes.inside(self.region, trials.passed)]):
            return keys_of(known[-1:])[0]
        drawn = self._probes.draw(self.region, 2 * trials.probes, _CORNERS)
        simplest = self._probes.simplest(self.region, self._seed)
        corners = self._inside(np.concatenate([simplest, drawn]))
        return next(iter(keys_of(corners[~trials.fail(corners)])), None) if len(corners) else None

    def _check(self) -> tuple[Check | None, Key | None]:
        """Try inputs that played no part in choosing the region, unless it has too few others."""
        trials, runs = self._trials, self._executor.runs
        trials.hold_back(False)
        count = trials.checks * (_DRAWS_FOR_A_CHECK if trials.basis == "runs" else 1)
        keys = list(dict.fromkeys(keys_of(self._inside(self._probes.draw(self.region, count)))))
        if trials.basis == "runs":
            fresh = [key for key in keys if key not in runs]
            affordable = fresh[: self._executor.remaining]
            repeated = [key for key in keys if key in runs] if len(fresh) < trials.checks else []
            keys = [*affordable, *repeated][: trials.checks]
        try:
            failed = trials.fail(self._executor.codes(keys)) if keys else np.empty(0, dtype=bool)
        except Stop:
            return None, None
        check = Check(len(keys), int(failed.sum()), trials.basis) if keys else None
        return check, None if failed.all() else keys[int(failed.argmin())]

    def _cut(self, passing: Key) -> bool:
        """Cut along a field that tells this input from the seed. Return whether one did."""
        region, failing = self.region, self._seed
        free = [each.column for each in region if not each.sign]
        while len(moved := [at for at in free if passing[at] != failing[at]]) > 1:
            middle = self._moved(passing, {at: failing[at] for at in moved[: len(moved) // 2]})
            failing, passing = (middle, passing) if self._fails(middle) else (failing, middle)
        if not moved:
            return False
        (at,) = moved
        condition, bad = region.conditions[at], passing[at]
        first, last = ends(condition)
        if region.fields[at].kind is FieldKind.CHOICE:
            among = tuple(code for code in condition.among or range(first, last + 1) if code != bad)
            self.region = region.changed([Condition(at, among=among)])
            return True
        good = failing[at]
        try:
            for _ in range(MOST_STEPS_ON_A_SCALE if region.fields[at].scale else 2 * 64):
                if (code := self._probes.between(at, good, bad)) is None:
                    break
                is_good = self._fails(self._moved(passing, {at: code}))
                good, bad = (code, bad) if is_good else (good, code)
        finally:
            kept = between(at, good, last) if bad < good else between(at, first, good)
            self.region = region.changed([kept])
        return True

    def _moved(self, key: Key, codes: dict[int, int]) -> Key:
        row = self._executor.codes([tuple(codes.get(at, code) for at, code in enumerate(key))])
        return keys_of(self.region.tied(row))[0]

    def _fails(self, key: Key) -> bool:
        codes = self._executor.legal(self._executor.codes([key]))
        return bool(len(codes)) and self._trials.all_fail(codes)
