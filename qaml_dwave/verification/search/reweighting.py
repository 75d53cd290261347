"""Annealing one Hamiltonian again and again, while each cell learns its own penalty.

Under one penalty for all, breaking a single gate is cheaper than meeting a long conjunction, and
the same few gates break every time. So a cell's penalty grows with the share of reads that broke
it, and each anneal starts from the last reads.
"""

from dataclasses import replace
from typing import NamedTuple

import dimod
import numpy as np

from qaml_dwave.hamiltonians.cells import Indices
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.hamiltonians.weighting import Spins, WeightedCells
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, random_codes
from qaml_dwave.samplers.annealer import Effort, Request
from qaml_dwave.verification.results.search import BrokenGate, EnergyStep, LearnedPenalties
from qaml_dwave.verification.search.schedule import CHEAP_CALLS, Schedule
from qaml_dwave.verification.search.subproblem import Subproblem

# A cell that every read broke gains a step and a multiple of its penalty, and then all decay.
# A pinned target has few anneals in which to learn, and the whole Hamiltonian has thousands.
_PINNED_RATES = 2.0, 0.3, 0.985
_WHOLE_RATES = 1.0, 0.0, 0.999
_REPAIRS = 2
# Reheating a larger Hamiltonian breaks more cells than a short anneal can mend.
_LARGEST_REHEATED = 1200
_SMALLEST_PIECE = 8
_REPORTED_STEPS = 40
_REPORTED_GATES = 8


class Round(NamedTuple):
    """One anneal: its samples, their variables' names, and the input bits of each read."""

    samples: dimod.SampleSet
    names: tuple[str, ...]
    inputs: BoolArray


class Reweighting:
    """The state of that loop. `request` gives the next model, and `update` takes its reads.

    The first anneal starts from the simulated states of the inputs in `start`, if there are any.
    A Hamiltonian of more than `largest` variables is annealed in pieces around its broken cells.
    """

    def __init__(
        self,
        subproblem: Subproblem,
        schedule: Schedule,
        rng: np.random.Generator,
        start: Codes | None = None,
    ) -> None:
        self.subproblem, self.largest = subproblem, schedule.largest
        self.unchecked: list[Round] = []
        self.rounds = 0
        self.gave_candidates = self.is_met = False
        self._schedule, self._rng = schedule, rng
        self._model = WeightedCells(subproblem.hamiltonian)
        self._weights = np.ones(len(self._model.cells))
        self._breaks = np.zeros(len(self._model.cells))
        self._energies: list[tuple[float, float]] = []
        self._states = self._simulated(start) if start is not None and len(start) else None
        self._names = self._model.variables
        self._free: Indices | None = None

    @property
    def size(self) -> int:
        return len(self._model.variables)

    @property
    def annealed(self) -> int:
        """The number of variables in the next anneal."""
        known = self._states is not None or self.size > self.largest
        near = known and self.subproblem.fixed is not None and self._schedule.neighbourhood
        return min(self.size, self.largest, near or self.size)

    def effort(self, resumed: bool = True) -> Effort:
        if self.subproblem.fixed is None:
            return self._schedule.whole
        if not resumed:
            return self._schedule.first
        gentle = self.rounds < _REPAIRS or self.is_met or self.size > _LARGEST_REHEATED
        return self._schedule.repair if gentle else self._schedule.reheat

    def request(self, scale: float, resumes: bool) -> Request:
        """Return the next model, with penalties times `scale`. `resumes` sends the last reads."""
        model, weights = self._model, scale * self._weights
        # Numbers are quicker than names, but a chip's stored embeddings go by name.
        numbered = self._schedule is CHEAP_CALLS
        if entire := self.annealed == self.size:
            states, bqm = self._states, model.bqm(weights, None if numbered else self._names)
        else:
            state, free = self._choose_piece()
            self._names = tuple(model.variables[at] for at in free)
            states = state[None, free]
            bqm = model.piece(weights, free, state, None if numbered else self._names)
        effort = self.effort(resumes and states is not None)
        if resumes and states is not None:
            states = states[: self._schedule.starts]
            start = dimod.SampleSet.from_samples(
                (states, bqm.variables), "SPIN", np.zeros(len(states)), sort_labels=False
            )
            effort = replace(effort, initial_states=start)
        hot, cold = effort.beta_range or (1.0, 1.0)
        return bqm, replace(effort, beta_range=(hot / scale, cold / scale), single_use=not entire)

    def shrink(self) -> bool:
        """Halve the pieces after a refusal. Return False if they are as small as is any use."""
        self.largest = self.annealed // 2
        return self.largest >= _SMALLEST_PIECE

    def update(self, bqm: dimod.BinaryQuadraticModel, samples: dimod.SampleSet) -> None:
        """Take the reads of the last request, and raise the penalties of the cells they broke."""
        self.rounds += 1
        if not len(samples):
            return
        in_order = list(samples.variables) == list(bqm.variables)
        bits = samples.record.sample > 0 if in_order else read_bits(samples, bqm.variables)
        states = 2 * bits.astype(np.int8) - 1
        if self._free is not None and self._states is not None:
            states, piece = np.repeat(self._states, len(states), axis=0), states
            states[:, self._free] = piece
        energies = self._model.energies(states)
        totals, broken = energies.sum(axis=0), (energies > 0.5).mean(axis=1)
        self._states = states[np.argsort(self._weights @ energies, kind="stable")]
        self._energies.append((float(totals.min()), float(totals.mean())))
        self.is_met |= bool(totals.min() < 0.5)
        self._breaks += broken
        step, growth, decay = _WHOLE_RATES if self.subproblem.fixed is None else _PINNED_RATES
        grown = self._weights + broken * (step + growth * self._weights)
        self._weights = np.minimum(1 + (grown - 1) * decay, self._schedule.heaviest)
        inputs = states[:, : len(self.subproblem.hamiltonian.inputs)] > 0
        self.unchecked.append(Round(samples, self._names, inputs))

    def summary(self) -> LearnedPenalties:
        energies, cells = np.array(self._energies).reshape(-1, 2), self._model.cells
        ends = np.unique(np.geomspace(1, max(1, len(energies)), _REPORTED_STEPS).round()).astype(
            int
        )
        steps = (
            EnergyStep(
                anneal=int(end),
                lowest=float(part[:, 0].min()),
                mean=round(float(part[:, 1].mean()), 2),
            )
            for end, part in zip(ends, np.split(energies, ends[:-1]), strict=True)
            if len(part)
        )
        gates = (
            BrokenGate(
                name=cells[at].label,
                kind=cells[at].type.name,
                break_rate=round(float(self._breaks[at]) / len(energies), 4),
                penalty=round(float(self._weights[at]), 1),
            )
            for at in np.argsort(-self._breaks, kind="stable")[:_REPORTED_GATES]
            if self._breaks[at]
        )
        return LearnedPenalties(
            title=self.subproblem.title,
            variables=self.size,
            anneals=self.rounds,
            gave_candidates=self.gave_candidates,
            energies=tuple(steps),
            broken_gates=tuple(gates),
        )

    def _choose_piece(self) -> tuple[Spins, Indices]:
        """Keep only the best state, and free the variables around its broken cells."""
        if self._states is None:
            self._states = self._simulated(
                random_codes(self.subproblem.encoding.fields, 1, self._rng)
            )
        self._states = self._states[:1]
        broken = np.flatnonzero(self._model.energies(self._states) > 0.5)
        broken = self._rng.permutation(broken)
        if self._schedule.neighbourhood:
            self._free = self._model.around_all(broken, self.annealed, self._rng)
        else:
            self._free = self._model.around(broken, self.annealed)
        return self._states[0], self._free

    def _simulated(self, inputs: Codes) -> Spins:
        names, columns = (
            self.subproblem.hamiltonian.inputs,
            self.subproblem.encoding.columns(inputs),
        )
        rows = ({name: columns[name] >> row & 1 for name in names} for row in range(len(inputs)))
        return np.array([self._model.simulate(row) for row in rows])
