"""One testing anneal: a Hamiltonian goes in, and legal inputs come out."""

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

import dimod
import numpy as np

from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.legal import Assumption
from qaml_dwave.samplers.annealer import Annealer, Effort
from qaml_dwave.verification.confirming.executor import Key, keys_of
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.results.search import Anneal, SearchSummary

# A sampler that lists every state is read only this far up.
_MOST_STATES = 10_000
# Anneals that are kept until it is known which of them led to a finding.
_MOST_KEPT = 32

InputFilter = Callable[[Codes], BoolArray]
"""Says of each input whether it is worth running."""


class Batch(NamedTuple):
    """Candidates, best first, and the step that put them forward."""

    inputs: Codes
    found_by: str


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A Hamiltonian over the bits of `encoding`, of which those in `fixed` were pinned away."""

    title: str
    hamiltonian: Hamiltonian
    encoding: Encoding
    fixed: Mapping[str, bool] | None = None

    def decode(self, samples: dimod.SampleSet, rng: np.random.Generator, fills: int = 1) -> Codes:
        """Return an input for each row of the record, `fills` times over.

        Only the input bits of a read are believed. What it leaves open is drawn at random.
        """
        fixed, record = self.fixed or {}, samples.record.sample
        reads = np.zeros((len(record), len(self.encoding.names)), dtype=bool)
        known = np.zeros(len(self.encoding.names), dtype=bool)
        for index, name in enumerate(self.encoding.names):
            if name in fixed:
                reads[:, index], known[index] = fixed[name], True
            elif name in samples.variables:
                reads[:, index], known[index] = record[:, samples.variables.index(name)] > 0, True
        return self.encoding.decode(np.tile(reads, (fills, 1)), known, rng)


@dataclass(frozen=True, eq=False)
class DecodedReads:
    """The inputs read from one anneal, lowest energy first, and which are worth running."""

    inputs: Codes
    wanted: BoolArray
    found_by: str

    @property
    def batch(self) -> Batch:
        return Batch(self.inputs[self.wanted], self.found_by)


class InputSampler:
    """Anneals testing Hamiltonians, and keeps count. `penalty` overrides the safe one."""

    def __init__(
        self,
        annealer: Annealer,
        rng: np.random.Generator,
        limits: Limits,
        penalty: float | None = None,
        assume: Assumption | None = None,
    ) -> None:
        self.rng = rng
        self.limits = limits
        self.penalty = penalty
        self._assume = assume
        self._annealer = annealer
        self._kept: list[tuple[Subproblem, dimod.SampleSet, Codes]] = []
        self._anneals = {"whole": 0, "pinned": 0}
        self._largest = self._reads = self._useful = self._whole_reads = self._broken = 0

    def sample(
        self, subproblem: Subproblem, effort: Effort, is_wanted: InputFilter, fills: int = 1
    ) -> DecodedReads:
        """Anneal once. Raises `TooLargeError` if the sampler cannot take this Hamiltonian."""
        self.limits.check_clock()
        hamiltonian, whole = subproblem.hamiltonian, subproblem.fixed is None
        bqm = hamiltonian.bqm(self.penalty)
        if effort.beta_range and self.penalty and not whole:
            hot, cold = effort.beta_range
            effort = replace(effort, beta_range=(hot / self.penalty, cold / self.penalty))
        samples = self._annealer.sample(bqm, effort).truncate(_MOST_STATES)
        if not bqm.num_variables:
            inputs = self._decode(subproblem, samples, fills * effort.reads)
            return DecodedReads(inputs, is_wanted(inputs), "implication")
        inputs = self._decode(subproblem, samples, fills)
        wanted = is_wanted(inputs)
        self._record(subproblem, samples, np.asarray(wanted.reshape(fills, -1).any(axis=0)))
        if not self._kept or (wanted.any() and len(self._kept) < _MOST_KEPT):
            self._kept.append((subproblem, samples, inputs))
        return DecodedReads(inputs, wanted, "hamiltonian")

    def best_anneal(self, findings: Set[Key]) -> Anneal | None:
        """Return the first anneal that gave one of these inputs, or else the very first."""
        first = None
        for subproblem, samples, inputs in self._kept:
            found = np.array([key in findings for key in keys_of(inputs)], dtype=bool)
            useful = tuple(bool(found[row :: len(samples)].any()) for row in range(len(samples)))
            anneal = Anneal(subproblem.title, samples, useful, subproblem.hamiltonian.roles)
            if found.any():
                return anneal
            first = first or anneal
        return first

    def summary(self, candidates: int, confirmed: int) -> SearchSummary:
        return SearchSummary(
            whole_anneals=self._anneals["whole"],
            pinned_anneals=self._anneals["pinned"],
            largest_anneal=self._largest,
            reads=self._reads,
            useful_reads=self._useful,
            broken_ancilla_rate=self._broken / self._whole_reads if self._whole_reads else None,
            candidates=candidates,
            confirmed=confirmed,
        )

    def _decode(self, subproblem: Subproblem, samples: dimod.SampleSet, fills: int) -> Codes:
        inputs = subproblem.decode(samples, self.rng, fills)
        return self._assume.repair(inputs, self.rng) if self._assume else inputs

    def _record(self, subproblem: Subproblem, samples: dimod.SampleSet, useful: BoolArray) -> None:
        counts, whole = samples.record.num_occurrences, subproblem.fixed is None
        self._anneals["whole" if whole else "pinned"] += 1
        self._largest = max(self._largest, len(samples.variables))
        self._reads += int(counts.sum())
        self._useful += int(counts[useful].sum())
        # A pinned target may be impossible, so only the whole Hamiltonian's breaks mean anything.
        if whole:
            self._whole_reads += int(counts.sum())
            self._broken += int(counts[subproblem.hamiltonian.broken(samples)].sum())
