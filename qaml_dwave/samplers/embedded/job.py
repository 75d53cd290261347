"""One job for a chip, as plain data: all that is needed to decode its answer."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dimod
import numpy as np
from dwave.embedding import MinimizeEnergy, broken_chains, discard, majority_vote
from numpy.typing import NDArray

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.record import Chains, physical_problem

Spins = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class Job:
    """`reads` anneals of every copy of the Ising `model`, with the `flips` variables reversed.

    A whole chain is reversed at once. Reversing part of one would turn its couplings positive,
    where a chip has half the range.
    """

    model: dimod.BinaryQuadraticModel
    copies: tuple[Chains, ...]
    flips: tuple[str, ...]
    chain_strength: float
    chain_break: str
    reads: int
    seed: int

    def problem(self, chip: Chip) -> dimod.BinaryQuadraticModel:
        """Return the Ising problem to send. The chip rescales it."""
        reversed_model = _reversed(self.model, self.flips)
        problem = dimod.BinaryQuadraticModel(dimod.SPIN)
        for chains in self.copies:
            problem.update(physical_problem(reversed_model, chains, chip, self.chain_strength))
        problem.offset = 0.0
        return problem

    def decode(self, answer: dimod.SampleSet) -> dimod.SampleSet:
        """Return one row of the model's spins for each read of each copy, discards aside.

        The info holds `chain_break_rate`, the share of broken chains before any discarding.
        """
        qubits = list(answer.variables)
        spins = np.repeat(answer.record.sample, answer.record.num_occurrences, axis=0)
        column = {qubit: index for index, qubit in enumerate(qubits)}
        variables = list(self.model.variables)
        signs = np.array([-1 if v in self.flips else 1 for v in variables], dtype=np.int8)
        rng = np.random.default_rng(self.seed)
        # A solver sorts its answer by energy; shuffled, any part of it is a fair sample.
        rng.shuffle(spins)
        rows, fractions, rates = [], [], []
        for copy in self.copies:
            chains = [[column[qubit] for qubit in copy[variable]] for variable in variables]
            broken = broken_chains(spins, chains).mean(axis=1)
            read = _READERS[self.chain_break]
            values, kept = read(_signed(spins, chains, signs), chains, self.model, rng)
            rows.append(values)
            fractions.append(broken[kept])
            rates.append(broken.mean())
        return dimod.SampleSet.from_samples_bqm(
            (np.concatenate(rows), variables),
            self.model,
            info={"chain_break_rate": float(np.mean(rates))},
            sort_labels=False,
            chain_break_fraction=np.concatenate(fractions),
        )

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "model": self.model.to_serializable(),
            "variables": list(self.model.variables),
            "copies": [{name: list(chain) for name, chain in c.items()} for c in self.copies],
            "flips": list(self.flips),
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "Job":
        # dimod sorts the labels that it saves, and ties are settled in the model's order.
        model = dimod.BinaryQuadraticModel(dict.fromkeys(content["variables"], 0), {}, 0, "SPIN")
        model.update(dimod.BinaryQuadraticModel.from_serializable(content["model"]))
        return cls(
            model,
            tuple({name: tuple(chain) for name, chain in c.items()} for c in content["copies"]),
            tuple(content["flips"]),
            content["chain_strength"],
            content["chain_break"],
            content["reads"],
            content["seed"],
        )


def _reversed(
    model: dimod.BinaryQuadraticModel, variables: Sequence[str]
) -> dimod.BinaryQuadraticModel:
    flipped = model.copy()
    for variable in variables:
        flipped.flip_variable(variable)
    return flipped


def _signed(spins: Spins, chains: list[list[int]], signs: Spins) -> Spins:
    """Multiply each chain by its sign. `signs` has a column a chain, and may have a row a read."""
    signed = spins.copy()
    for index, chain in enumerate(chains):
        signed[:, chain] *= signs[..., index, np.newaxis]
    return signed


# Ocean settles every tie as +1. Reading each chain under a random sign makes ties fair.

Reading = tuple[Spins, NDArray[np.intp]]


def _by_majority(
    spins: Spins, chains: list[list[int]], _: dimod.BinaryQuadraticModel, rng: np.random.Generator
) -> Reading:
    signs = _random_signs(rng, len(spins), len(chains))
    values, kept = majority_vote(_signed(spins, chains, signs), chains)
    return values * signs, kept


def _by_energy(
    spins: Spins,
    chains: list[list[int]],
    model: dimod.BinaryQuadraticModel,
    rng: np.random.Generator,
) -> Reading:
    signs = _random_signs(rng, len(chains))
    variables = list(model.variables)
    flipped = _reversed(model, [v for v, sign in zip(variables, signs, strict=True) if sign < 0])
    minimise = MinimizeEnergy(flipped, dict(zip(variables, chains, strict=True)))
    values, kept = minimise(_signed(spins, chains, signs), chains)
    return values * signs, kept


def _by_discarding(spins: Spins, chains: list[list[int]], *_: object) -> Reading:
    values, kept = discard(spins, chains)
    return values, kept


def _random_signs(rng: np.random.Generator, *shape: int) -> Spins:
    return rng.choice(np.array([-1, 1], dtype=np.int8), shape)


_READERS: dict[str, Callable[..., Reading]] = {
    "majority": _by_majority,
    "energy": _by_energy,
    "discard": _by_discarding,
}
