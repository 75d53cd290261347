"""Whether inputs fail: asked of the two models, which is free, or else of the programs."""

from abc import ABC, abstractmethod

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.confirming.executor import Executor, Run
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.result import StopReason

# Counted in nodes and fields simulated: about half a second.
_MODEL_WORK = 1_500_000


class Trials(ABC):
    """The runs or simulations with which a condition is tested.

    `passed` holds inputs that were run and did not fail in the way that is being explained.

    A step of widening takes `probes` inputs, and the check of a condition takes `checks`.
    """

    basis: str
    probes: int
    checks: int

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        runs = executor.runs.items() if executor.problem.confirmable else ()
        self.passed = executor.codes([key for key, run in runs if not run.is_bug])

    @abstractmethod
    def fail(self, codes: Codes) -> BoolArray:
        """Return which of these legal inputs fail."""

    def all_fail(self, codes: Codes) -> bool:
        return bool(self.fail(codes).all())

    @abstractmethod
    def hold_back(self, for_a_check: bool) -> None:
        """Keep enough work back for a check, or else allow it to be spent."""


class ModelTrials(Trials):
    basis, probes, checks = "models", 128, 1024

    def __init__(self, executor: Executor, pair: ModelPair) -> None:
        super().__init__(executor)
        self._pair, self._work_left, self._is_limited = pair, _MODEL_WORK, True

    def fail(self, codes: Codes) -> BoolArray:
        self._work_left -= len(self._pair.network) + 20 * codes.shape[1]
        if self._work_left < 0 and self._is_limited:
            raise Stop(StopReason.EFFORT)
        return self._pair.differ(codes)

    def hold_back(self, for_a_check: bool) -> None:
        self._is_limited = for_a_check


class RunTrials(Trials):
    """An input fails if it is a bug of this `kind`: a wrong answer (None), or one failure."""

    basis, probes, checks = "runs", 6, 24
    kind: str | None = None

    def fail(self, codes: Codes) -> BoolArray:
        return np.array([self._fails(row) for row in codes[:, np.newaxis]], dtype=bool)

    def all_fail(self, codes: Codes) -> bool:
        return all(self._fails(row) for row in codes[:, np.newaxis])

    def hold_back(self, for_a_check: bool) -> None:
        self._executor.reserve = for_a_check * min(self.checks, self._executor.limits.budget // 20)

    def _fails(self, row: Codes) -> bool:
        if not len(self._executor.legal(row)):
            return False
        (run,) = self._executor.probe(row)
        if self._is_of_the_kind(run):
            return True
        self.passed = np.concatenate([self.passed, self._executor.codes([run.key])])
        return False

    def _is_of_the_kind(self, run: Run) -> bool:
        return run.is_bug and kind_of(run.judgement.failure) == self.kind


def kind_of(failure: str | None) -> str | None:
    """Return a failure without its details, which vary with the input."""
    return failure and failure.partition(":")[0]
