"""One job for a chip, as plain data: all that is needed to decode its answer."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import dimod
import numpy as np
from dwave.embedding import broken_chains

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.scaling import scale_factor
from qaml_dwave.embedding.source import Chains, physical_problem
from qaml_dwave.samplers.annealer import shares
from qaml_dwave.samplers.embedded.chain_reading import READERS, Spins, reversed_model, signed
from qaml_dwave.samplers.embedded.chain_strength import strength_of_each

# Rounding must not take a coefficient past the end of its range.
_JUST_INSIDE = 1 - 1e-12


@dataclass(frozen=True, eq=False)
class JobPart:
    """One Ising `model` in a job, whose copies give `reads` reads in all for the numbered `task`.

    The `flips` variables are reversed, each with its whole chain: reversing part of one would turn
    its couplings positive, where a chip has half the range. For a reverse anneal, `starts` has
    each copy's spins, in the model's order.
    """

    task: int
    model: dimod.BinaryQuadraticModel
    copies: tuple[Chains, ...]
    reads: int
    chain_strength: float
    per_chain: bool = False
    flips: tuple[str, ...] = ()
    starts: tuple[tuple[int, ...], ...] = ()

    @property
    def strengths(self) -> float | dict[str, float]:
        """The strength of every chain, or of each."""
        strength = self.chain_strength
        return strength_of_each(self.model, strength) if self.per_chain else strength

    def regauged(self, rng: np.random.Generator) -> "JobPart":
        """Return the part under a random spin-reversal transform."""
        return replace(self, flips=tuple(v for v in self.model.variables if rng.random() < 0.5))

    def problems(self, chip: Chip) -> list[dimod.BinaryQuadraticModel]:
        """Return each copy on its qubits, scaled to fill the chip's ranges by itself."""
        model, strengths = reversed_model(self.model, self.flips), self.strengths
        problems = [physical_problem(model, chains, chip, strengths) for chains in self.copies]
        for problem in problems:
            problem.scale(_JUST_INSIDE * scale_factor(problem, chip))
        return problems

    def initial_state(self) -> dict[int, int]:
        signs = self._signs().tolist()
        return {
            qubit: spin * sign
            for chains, spins in zip(self.copies, self.starts, strict=True)
            for variable, spin, sign in zip(self.model.variables, spins, signs, strict=True)
            for qubit in chains[variable]
        }

    def decode(
        self, spins: Spins, column: Mapping[int, int], chain_break: str, rng: np.random.Generator
    ) -> dimod.SampleSet:
        """Return the model's reads, discards aside. `column` finds a qubit in `spins`."""
        variables, signs = list(self.model.variables), self._signs()
        rows, fractions, all_fractions = [], [], []
        for copy, count in zip(self.copies, shares(self.reads, len(self.copies)), strict=True):
            if not count:
                continue
            own = spins[:count, [column[qubit] for v in variables for qubit in copy[v]]]
            ends = np.cumsum([len(copy[variable]) for variable in variables])
            chains = [chain.tolist() for chain in np.split(np.arange(ends[-1]), ends[:-1])]
            broken = broken_chains(own, chains).mean(axis=1)
            values, kept = READERS[chain_break](signed(own, chains, signs), chains, self.model, rng)
            rows.append(values)
            fractions.append(broken[kept])
            all_fractions.append(broken)
        return dimod.SampleSet.from_samples_bqm(
            (np.concatenate(rows), variables),
            self.model,
            info={"chain_break_rate": float(np.concatenate(all_fractions).mean())},
            sort_labels=False,
            chain_break_fraction=np.concatenate(fractions),
        )

    def to_json(self) -> dict[str, Any]:
        model = {"model": self.model.to_serializable(), "variables": list(self.model.variables)}
        return {**vars(self), **model}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "JobPart":
        # dimod sorts the labels that it saves, and ties are settled in the model's order.
        model = dimod.BinaryQuadraticModel(dict.fromkeys(content["variables"], 0), {}, 0, "SPIN")
        model.update(dimod.BinaryQuadraticModel.from_serializable(content["model"]))
        return cls(
            content["task"],
            model,
            tuple({name: tuple(chain) for name, chain in c.items()} for c in content["copies"]),
            content["reads"],
            content["chain_strength"],
            content.get("per_chain", False),
            tuple(content["flips"]),
            tuple(map(tuple, content.get("starts", ()))),
        )

    def _signs(self) -> Spins:
        flips = set(self.flips)
        return np.array([-1 if v in flips else 1 for v in self.model.variables], dtype=np.int8)


@dataclass(frozen=True, eq=False)
class Job:
    """One problem as it is sent to a chip.

    `reads` anneals of `parts` that share no qubit. `position` orders the jobs of one call.
    """

    parts: tuple[JobPart, ...]
    chain_break: str
    reads: int
    seed: int
    position: int = 0

    @property
    def chains(self) -> list[tuple[int, ...]]:
        return [chain for part in self.parts for copy in part.copies for chain in copy.values()]

    @property
    def qubits(self) -> int:
        return sum(map(len, self.chains))

    @property
    def is_reverse(self) -> bool:
        return bool(self.parts[0].starts)

    def is_same(self, other: "Job") -> bool:
        """Whether two jobs for the same tasks ask for the same reads on the same qubits."""
        ours, theirs = (
            (job.seed, [(part.task, part.reads, part.copies) for part in job.parts])
            for job in (self, other)
        )
        return ours == theirs

    def problem(self, chip: Chip) -> dimod.BinaryQuadraticModel:
        """Return the Ising problem to send, which is within the chip's ranges."""
        problem = dimod.BinaryQuadraticModel(dimod.SPIN)
        for part in self.parts:
            for copy in part.problems(chip):
                problem.update(copy)
        problem.offset = 0.0
        return problem

    def initial_state(self) -> dict[int, int]:
        """Return the spin at which each qubit of a reverse anneal starts."""
        return {qubit: spin for part in self.parts for qubit, spin in part.initial_state().items()}

    def decode(self, answer: dimod.SampleSet) -> list[dimod.SampleSet]:
        """Return the spins of each part's model, one row a read.

        Each info holds `chain_break_rate`, the share of broken chains before any discarding.
        """
        spins = np.repeat(answer.record.sample, answer.record.num_occurrences, axis=0)
        column = {qubit: index for index, qubit in enumerate(answer.variables)}
        rng = np.random.default_rng(self.seed)
        # A solver sorts its answer by energy; shuffled, any part of it is a fair sample.
        rng.shuffle(spins)
        return [part.decode(spins, column, self.chain_break, rng) for part in self.parts]

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "parts": [part.to_json() for part in self.parts]}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "Job":
        # Version 1 of the journal has one model a job, with its fields beside the job's own.
        listed = content.get("parts") or [
            {**content, "task": 0, "reads": content["reads"] * len(content["copies"])}
        ]
        parts = tuple(map(JobPart.from_json, listed))
        position = content.get("position", 0)
        return cls(parts, content["chain_break"], content["reads"], content["seed"], position)
