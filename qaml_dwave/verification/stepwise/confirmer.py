"""Confirming inputs that were read outside a run of `verify`."""

import contextlib
import warnings
from dataclasses import replace

import numpy as np

from qaml_dwave.errors import UncheckedWarning, check_whole
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.confirming.suspects import Suspects
from qaml_dwave.verification.limits import NO_LIMIT, Stop
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.results.verdict import unchecked_in
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.trained import Trained

_FOUND_BY = "hamiltonian"


class Confirmer:
    """Runs inputs on the sides of a session whose training is done. No input runs twice."""

    def __init__(self, session: Session, trained: Trained | None) -> None:
        self.seed = session.settings.seed
        self._session, self._executor, self._trained = session, session.executor, trained
        self._pair = trained.pair if trained else None

    def repaired(self, inputs: Codes, rng: np.random.Generator) -> Codes:
        """Return the inputs, changed where that makes them meet `assume`, as `verify` does."""
        assume = self._session.problem.assume
        return assume.repair(inputs, rng) if assume and len(inputs) else inputs

    def differ(self, inputs: Codes) -> BoolArray:
        """Return where the models differ on a legal input, or with no models, the programs."""
        if self._pair is not None:
            return self._session.legal_only(self._pair.differ)(inputs)
        self._run(inputs, None)
        return self._executor.are_bugs(inputs)

    def findings(self, inputs: Codes, budget: int | None) -> list[Finding]:
        if budget is not None:
            check_whole("budget", budget, 1)
        executor, pair = self._executor, self._pair
        inputs = executor.legal(inputs)
        if pair is not None and len(inputs):
            inputs = inputs[np.argsort(~pair.differ(inputs), kind="stable")]
        self._run(inputs, budget)
        keys = list(dict.fromkeys(executor.keys(inputs)))
        runs = [executor.runs[key] for key in keys if key in executor.runs]
        doubts = list(unchecked_in(self._session.problem, runs))
        if executor.runnable and len(runs) < len(keys):
            doubts.append(f"{len(keys) - len(runs):,} of the reads' inputs were not run.")
        if any(run.is_flaky for run in runs):
            doubts.append("A side answered differently on a repeat. Those inputs were left out.")
        for doubt in doubts:
            warnings.warn(doubt, UncheckedWarning, stacklevel=3)
        if not self._session.problem.confirmable:
            return self._suspects(keys)
        return [replace(executor.finding(run), found_by=_FOUND_BY) for run in runs if run.is_bug]

    def _run(self, inputs: Codes, budget: int | None) -> None:
        self._session.limits.budget = len(self._executor.runs) + (budget or NO_LIMIT)
        with contextlib.suppress(Stop):
            self._executor.run(inputs, _FOUND_BY)

    def _suspects(self, keys: list[Key]) -> list[Finding]:
        self._session.candidates = dict.fromkeys(keys, _FOUND_BY)
        suspects = Suspects(self._session)
        if self._trained and self._trained.coding is not None:
            suspects.trust(self._trained.fitted, self._trained.coding)
        return [each for key, each in suspects.ranked() if key in self._session.candidates]
