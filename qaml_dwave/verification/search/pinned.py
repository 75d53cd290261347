"""The search for large models: many small anneals, each with one target pinned."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from qaml_dwave.errors import TooLargeError
from qaml_dwave.hamiltonians.pinning import Pinned, factors, pin
from qaml_dwave.logic.fields import Codes, random_codes
from qaml_dwave.logic.network import Literal
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.verification.confirming.executor import Key, keys_of
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.search.patterns import Patterns
from qaml_dwave.verification.search.sampling import (
    Batch,
    DecodedReads,
    InputFilter,
    InputSampler,
    Subproblem,
)
from qaml_dwave.verification.search.targets import Target, Targets

PINNED_EFFORT = Effort(reads=32, sweeps=300, beta_range=(1.0, 8.0))
MOST_PINNED_ANNEALS = 120

# Work is counted in spin updates, so that a seed repeats on any machine. This is a few seconds.
_WORK = 2.2e8
_WORK_TO_VISIT_A_NODE = 150
_WORK_TO_BUILD_A_VARIABLE = 2500
# Once there are candidates, looking for unrelated ones is worth only this share of the work.
_SHARE_AFTER_SUCCESS = 0.15
# A larger Hamiltonian rarely meets its target, so it gets fewer reads; a far larger one, none.
_FULL_READS_UP_TO = 600
_LARGEST = 20_000
_FILLS = 4
# Paths are drawn at random, so one round in which all are impossible does not end the search.
_IDLE_ROUNDS = 5
_NEIGHBOURS = 1024


class PinnedSearch:
    """Raises `Stop` when its work runs out, and ends when there is nothing left to try."""

    def __init__(
        self,
        pair: ModelPair,
        sampler: InputSampler,
        is_wanted: InputFilter,
        legal: Callable[[Codes], Codes],
        progress: Progress = silent,
    ) -> None:
        self._pair, self._sampler, self._wanted, self._progress = pair, sampler, is_wanted, progress
        self._rng = sampler.rng
        self._patterns = Patterns(pair, legal, self._rng)
        sampler.limits.check_clock()
        self._targets = Targets(pair, self._patterns, self._rng)
        self._work = self._work_left = _WORK * sampler.limits.effort
        self._anneals = 0
        self._skipped = False
        self._found: set[Key] = set()
        self._impossible: set[tuple[Literal, ...]] = set()
        self.refusals: list[TooLargeError] = []

    def batches(self) -> Iterator[Batch]:
        idle = 0
        while True:
            found, anneals = len(self._found), self._anneals
            for target in self._targets.round():
                yield from self._pursue(target)
            idle = idle + 1 if self._anneals == anneals else 0
            nothing_to_gain = self._found or self._patterns.complete or idle == _IDLE_ROUNDS
            if len(self._found) == found and nothing_to_gain:
                if self._skipped:
                    raise Stop(StopReason.EFFORT)
                return

    def subproblems(self) -> Iterator[Subproblem]:
        """Yield the first round's Hamiltonians without annealing them."""
        for target in self._targets.round():
            if pinned := self._pin(target.pins):
                left = pinned if pinned.required else self._as_fields(target)
                yield self._subproblem(target.title, left)

    def simulated(self, most: int) -> Codes:
        """Return inputs on which plain simulation saw the outputs differ."""
        rows = 0
        for target in self._targets.differing_outputs():
            rows |= self._patterns.holding(target.pins)
        return self._patterns.inputs(rows, most, self._rng)

    def _pursue(self, target: Target) -> Iterator[Batch]:
        if target.pins in self._impossible:
            return
        self._progress(
            f"Pinning {target.title}: {self._anneals} anneals, {len(self._found)} candidates"
        )
        pinned, found = self._pin(target.pins), len(self._found)
        if pinned is None:
            self._impossible.add(target.pins)
            return
        if not pinned.required:
            yield from self._settled(target, pinned)
            return
        yield from self._anneal(target.title, pinned)
        met = len(self._found) > found if target.common else self._patterns.holding(target.pins)
        if not met and not self._patterns.complete and self._patterns.rows:
            yield from self._nearby(target)

    def _settled(self, target: Target, pinned: Pinned) -> Iterator[Batch]:
        """Handle a target that its implications settle alone.

        If it has candidates, the sampler is asked for them with the pins as local fields, so that
        samplers can be compared on every fault.
        """
        implied, found = self._sample(target.title, pinned), len(self._found)
        if implied is not None and not self._found.issuperset(keys_of(implied.batch.inputs)):
            yield from self._anneal(target.title, self._as_fields(target))
        if len(self._found) == found:
            yield from self._take(implied)

    def _as_fields(self, target: Target) -> Pinned:
        network = self._pair.network
        return Pinned({}, network, tuple(factors(network, target.pins)))

    def _nearby(self, target: Target) -> Iterator[Batch]:
        """Try again with most input bits pinned to a known input that nearly meets the target."""
        network, fields, rng = self._pair.network, self._pair.encoding.fields, self._rng
        start, missed = self._patterns.nearest(factors(network, target.pins), rng)
        helpful = set(network.cone(missed))
        bits, share = self._pair.encoding.columns(start), rng.choice([0.3, 1.0])
        kept = [
            literal ^ 1 ^ bits[name]
            for name, literal in network.inputs.items()
            if rng.random() > (share if literal >> 1 in helpful else 0.1)
        ]
        if pinned := self._pin((*target.pins, *kept)):
            yield from self._anneal(f"{target.title}, near a known input", pinned)
        if not self._patterns.holding(target.pins):
            # Deep arithmetic defeats annealing, but may yield to small changes of that input.
            changed = rng.random((_NEIGHBOURS, len(fields))) < 3 / len(fields)
            self._simulate(np.where(changed, random_codes(fields, _NEIGHBOURS, rng), start))

    def _pin(self, pins: tuple[Literal, ...]) -> Pinned | None:
        self._sampler.limits.check_clock()
        if self._work_left <= 0:
            raise Stop(StopReason.EFFORT)
        self._work_left -= _WORK_TO_VISIT_A_NODE * len(self._pair.network)
        return pin(self._pair.network, pins)

    def _subproblem(self, title: str, pinned: Pinned) -> Subproblem:
        encoding = self._pair.encoding
        return Subproblem(title, pinned.hamiltonian(encoding), encoding, pinned.fixed)

    def _anneal(self, title: str, pinned: Pinned) -> Iterator[Batch]:
        yield from self._take(self._sample(title, pinned))

    def _sample(self, title: str, pinned: Pinned) -> DecodedReads | None:
        if self._anneals >= MOST_PINNED_ANNEALS * self._sampler.limits.effort:
            raise Stop(StopReason.EFFORT)
        if len(pinned.network.cone(pinned.required)) > _LARGEST * self._sampler.limits.effort:
            self._skipped = True
            return None
        subproblem = self._subproblem(title, pinned)
        size, reads = len(subproblem.hamiltonian.variables), PINNED_EFFORT.reads
        reads = max(4, reads * _FULL_READS_UP_TO // max(size, _FULL_READS_UP_TO))
        self._work_left -= size * (reads * PINNED_EFFORT.sweeps + _WORK_TO_BUILD_A_VARIABLE)
        try:
            decoded = self._sampler.sample(
                subproblem, replace(PINNED_EFFORT, reads=reads), self._wanted, _FILLS
            )
        except TooLargeError as refusal:
            self.refusals.append(refusal)
            return None
        self._anneals += 1
        self._simulate(decoded.inputs)
        return decoded

    def _simulate(self, inputs: Codes) -> None:
        self._work_left -= _WORK_TO_VISIT_A_NODE * len(self._pair.network)
        self._patterns.add(inputs)

    def _take(self, decoded: DecodedReads | None) -> Iterator[Batch]:
        if decoded is not None and decoded.wanted.any():
            self._work_left = min(self._work_left, _SHARE_AFTER_SUCCESS * self._work)
            self._found.update(keys_of(decoded.batch.inputs))
            yield decoded.batch
