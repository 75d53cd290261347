"""The state that the steps of one run share."""

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, listener
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.verification.confirming.executor import Executor, Key
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.search.sampling import Batch, InputFilter, InputSampler
from qaml_dwave.verification.settings import RunSettings
from qaml_dwave.verification.training.trained import Trained

# The most executions that are kept back from the search to explain what it found.
_RESERVE = 200


class Session:
    """Steps record here as they go, so that a `Stop` at any point loses nothing.

    `trained` holds the latest classifiers. `candidates` maps each input that the testing phase put
    forward to the step that did.
    """

    def __init__(
        self,
        problem: Problem,
        settings: RunSettings,
        trainer: Annealer,
        tester: Annealer,
        progress: Progress,
        pool: object = None,
    ) -> None:
        self.problem = problem
        self.settings = settings
        self.trainer = trainer
        self.tester = tester
        self.limits = Limits(settings)
        self.rng = np.random.default_rng(settings.seed)
        self.executor = Executor(problem, self.limits, pool)
        self.input_sampler = InputSampler(
            tester, self.rng, self.limits, settings.ancilla_penalty, problem.assume
        )
        self.trained: Trained | None = None
        self.candidates: dict[Key, str] = {}
        self.notices = list(problem.notices)
        self._progress = listener(progress)

    def progress(self, message: str) -> None:
        """Report progress. Every long step does, so this is also where the time limit bites."""
        self.limits.check_clock()
        self._progress(message)

    def reserve_for_explaining(self) -> None:
        if self.settings.explain:
            self.executor.reserve = min(_RESERVE, self.limits.budget // 5)

    def legal_only(self, judge: InputFilter) -> InputFilter:
        """Return a judge that also refuses what the problem's `assume` rules out."""
        assume = self.problem.assume
        if assume is None:
            return judge

        def judged(codes: Codes) -> BoolArray:
            return judge(codes) & assume(codes)

        return judged

    def confirm(self, batch: Batch) -> None:
        """Record these candidates, and give them to the sides that can be run."""
        for key in self.executor.keys(batch.inputs):
            self.candidates.setdefault(key, batch.found_by)
        self.executor.run(batch.inputs, batch.found_by)
