"""Testing anneals: a Hamiltonian goes in, and legal inputs come out."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

import dimod
import numpy as np

from qaml_dwave.errors import TooLargeError
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.legal import Assumption
from qaml_dwave.samplers.annealer import Annealer, Effort
from qaml_dwave.verification.confirming.executor import Key, keys_of
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.results.search import Anneal, SearchSummary
from qaml_dwave.verification.search.reweighting import Reweighting
from qaml_dwave.verification.search.schedule import schedule_for
from qaml_dwave.verification.search.subproblem import Subproblem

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
class DecodedReads:
    """The inputs read from one anneal, lowest energy first, and which are worth running."""

    inputs: Codes
    wanted: BoolArray
    found_by: str

    @property
    def batch(self) -> Batch:
        return Batch(self.inputs[self.wanted], self.found_by)


class InputSampler:
    """Anneals testing Hamiltonians, and keeps count. `penalty` overrides the safe one.

    `refusals` has the sampler's reason for each Hamiltonian of which it took no piece.
    """

    def __init__(
        self,
        annealer: Annealer,
        rng: np.random.Generator,
        limits: Limits,
        penalty: float | None = None,
        assume: Assumption | None = None,
    ) -> None:
        self.annealer, self.schedule = annealer, schedule_for(annealer)
        self.rng, self.limits, self.penalty = rng, limits, penalty
        self.refusals: list[TooLargeError] = []
        self._assume = assume
        self._kept: list[tuple[Subproblem, dimod.SampleSet, Codes]] = []
        self._reported: Reweighting | None = None
        self._room = self.schedule.largest
        self._anneals = {"whole": 0, "pinned": 0}
        self._largest = self._reads = self._useful = self._whole_reads = self._broken = 0

    def sample(
        self, subproblem: Subproblem, effort: Effort, is_wanted: InputFilter, fills: int = 1
    ) -> DecodedReads:
        """Anneal once, at one penalty. Raises `TooLargeError` if the sampler cannot take it."""
        self.limits.check_clock()
        hamiltonian, whole = subproblem.hamiltonian, subproblem.fixed is None
        bqm = hamiltonian.bqm(self.penalty)
        if effort.beta_range and self.penalty and not whole:
            hot, cold = effort.beta_range
            effort = replace(effort, beta_range=(hot / self.penalty, cold / self.penalty))
        samples = self.annealer.sample(bqm, effort).truncate(_MOST_STATES)
        if not bqm.num_variables:
            inputs = self._legal(subproblem.decode(samples, self.rng, fills * effort.reads))
            return DecodedReads(inputs, is_wanted(inputs), "implication")
        inputs = self._legal(subproblem.decode(samples, self.rng, fills))
        wanted = is_wanted(inputs)
        self._count(subproblem, samples)
        self._keep(subproblem, samples, inputs, wanted.reshape(fills, len(samples)))
        # A pinned target may be impossible, so only the whole Hamiltonian's breaks mean anything.
        if whole:
            counts = samples.record.num_occurrences
            self._whole_reads += int(counts.sum())
            self._broken += int(counts[hamiltonian.broken(samples)].sum())
        return DecodedReads(inputs, wanted, "hamiltonian")

    def advance(self, loops: Sequence[Reweighting]) -> list[Reweighting]:
        """Anneal each once more, in one call. Return those of which the sampler took a piece."""
        self.limits.check_clock()
        for loop in loops:
            loop.largest = min(loop.largest, self._room)
        resumes = self.annealer.takes_initial_states
        requests = [loop.request(self.penalty or 1.0, resumes) for loop in loops]
        results = self.annealer.sample_many(requests)
        taken, again = [], []
        for loop, (bqm, _), result in zip(loops, requests, results, strict=True):
            if not isinstance(result, TooLargeError):
                loop.update(
                    bqm, result.truncate(_MOST_STATES) if len(result) > _MOST_STATES else result
                )
                self._count(loop.subproblem, result)
                taken.append(loop)
            elif loop.shrink():
                # A refusal can take long, so later Hamiltonians stay well under this size.
                self._room = min(self._room, loop.largest * 3 // 2)
                again.append(loop)
            else:
                self.refusals.append(result)
        return taken + (self.advance(again) if again else [])

    def check(self, loop: Reweighting, is_wanted: InputFilter, fills: int) -> DecodedReads:
        """Decode the reads that have not been checked yet, the latest first."""
        subproblem, rounds, loop.unchecked = loop.subproblem, loop.unchecked[::-1], []
        names = list(subproblem.hamiltonian.inputs)
        bits = np.vstack([np.empty((0, len(names)), bool), *(each.inputs for each in rounds)])
        inputs = self._legal(subproblem.decode_bits(bits, names, self.rng, fills))
        rows = np.arange(len(inputs)).reshape(fills, len(bits))
        wanted, start = is_wanted(inputs), 0
        for samples, labels, _ in rounds:
            own = rows[:, start : (start := start + len(samples))]
            if wanted[own].any() or not self._kept:
                if labels[0] not in samples.variables:
                    samples.relabel_variables(dict(enumerate(labels)))
                self._keep(subproblem, samples, inputs[own.ravel()], wanted[own])
        loop.gave_candidates |= bool(wanted.any())
        if loop.rounds > 1 and _tells_more(loop, self._reported):
            self._reported = loop
        return DecodedReads(inputs[rows.T.ravel()], wanted[rows.T.ravel()], "hamiltonian")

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
            learned_penalties=self._reported.summary() if self._reported else None,
        )

    def _legal(self, inputs: Codes) -> Codes:
        return self._assume.repair(inputs, self.rng) if self._assume else inputs

    def _count(self, subproblem: Subproblem, samples: dimod.SampleSet) -> None:
        self._anneals["whole" if subproblem.fixed is None else "pinned"] += 1
        self._largest = max(self._largest, len(samples.variables))
        self._reads += int(samples.record.num_occurrences.sum())

    def _keep(
        self, subproblem: Subproblem, samples: dimod.SampleSet, inputs: Codes, wanted: BoolArray
    ) -> None:
        """`wanted` has shape (fills, reads)."""
        self._useful += int(samples.record.num_occurrences[wanted.any(axis=0)].sum())
        if not self._kept or (wanted.any() and len(self._kept) < _MOST_KEPT):
            self._kept.append((subproblem, samples, inputs))


def _tells_more(loop: Reweighting, other: Reweighting | None) -> bool:
    if other is None:
        return True
    return not other.gave_candidates and (loop.gave_candidates or loop.rounds > other.rounds)
