"""One run of a method on the triplex monitor: train both classifiers, then test with their sum."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import dimod
import numpy as np
from numpy.typing import NDArray

from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.hamiltonians.testing import Hamiltonian, implementation_weight, whole_hamiltonian
from qaml_dwave.learning.layered import learn_model
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.paper.experiments.triplex import SIDES, Triplex, triplex
from qaml_dwave.paper.hamiltonians.testing import paper_hamiltonian
from qaml_dwave.paper.hamiltonians.votes import Floats
from qaml_dwave.paper.learning.conditions import check_conditions, check_pairs
from qaml_dwave.paper.learning.criteria import bug_probability, formal_criterion, relaxed_criterion
from qaml_dwave.paper.learning.scores import Score
from qaml_dwave.paper.learning.training import StrongClassifier, Trainer, Training
from qaml_dwave.samplers.annealer import SEED_LIMIT, Annealer, Effort
from qaml_dwave.samplers.by_name import open_annealer

# One vote is one unit of energy.
TEMPERATURE = 1.0
_TESTING_EFFORT = Effort(reads=64, sweeps=500)
_PAPERS_PENALTY = 4.0

LAYERED = "layered"
CORRECT_ONLY = "correct vectors only"
PAIRS = "pair QUBO"
PAPER = "paper"
VARIANTS = {
    PAPER: Training(),
    CORRECT_ONLY: Training(),
    "three groups joined": Training(groups=3),
    "two-bit weights": Training(bits=2),
    PAIRS: Training(pairs=True),
}

Record = dict[str, Any]


@dataclass(frozen=True)
class TrainingTrial:
    """One run for each of `sparsities`. Trials that differ only in `part` are repeats."""

    method: str
    frames: int
    qubits: int
    sparsities: tuple[float, ...]
    part: int = 0

    def __str__(self) -> str:
        return f"{self.method}, {self.frames} frame(s), Q = {self.qubits}"

    def run(self, rng: np.random.Generator) -> list[Record]:
        monitor, annealer = (
            triplex(self.frames),
            open_annealer("neal", int(rng.integers(SEED_LIMIT))),
        )
        if self.method == LAYERED:
            return [_layered_run(monitor, annealer, rng) for _ in self.sparsities]
        return [self._paper_run(monitor, sparsity, annealer, rng) for sparsity in self.sparsities]

    def _paper_run(
        self, monitor: Triplex, sparsity: float, annealer: Annealer, rng: np.random.Generator
    ) -> Record:
        settings = replace(VARIANTS[self.method], qubits=self.qubits, sparsity=sparsity)
        strong = {}
        for side in SIDES:
            training = monitor.training(side, correct_only=self.method == CORRECT_ONLY)
            trainer = Trainer(monitor.dictionary.votes(training.vectors), training.labels, settings)
            strong[side] = trainer.train(annealer, rng)
        weights = [strong[side].weights for side in SIDES]
        votes = {side: monitor.votes @ strong[side].weights for side in SIDES}
        record = _measure(monitor, votes, paper_hamiltonian(monitor.dictionary, *weights), annealer)
        for side in SIDES:
            record[side]["members"] = len(strong[side].members)
        if settings.bits == 1 and monitor.bugs.any():
            record["conditions"] = _conditions(monitor, strong["spec"])
        return record


def _layered_run(monitor: Triplex, annealer: Annealer, rng: np.random.Generator) -> Record:
    outputs = monitor.dictionary.outputs
    coding = OutputCoding.boolean(outputs)
    spec, impl = (
        learn_model(
            monitor.fields, monitor.rows(side), coding, annealer, rng, outputs=outputs
        ).model
        for side in SIDES
    )
    # The halves put each threshold between no objection and one, and cancel in the sum.
    votes = {
        "spec": 0.5 - _objections(monitor, spec),
        "impl": implementation_weight(len(outputs)) * _objections(monitor, impl) - 0.5,
    }
    return _measure(monitor, votes, whole_hamiltonian(ModelPair.join(spec, impl)), annealer)


def _objections(monitor: Triplex, model: Model) -> Floats:
    """Count, for each vector, the output bits that are not the model's."""
    inputs, outputs = np.hsplit(monitor.vectors, [len(monitor.dictionary.inputs)])
    predicted = model.predict(inputs.astype(np.uint64))
    expected = np.column_stack([predicted[name] for name in monitor.dictionary.outputs])
    return np.asarray(np.sum(outputs != expected, axis=1), dtype=float)


def _measure(
    monitor: Triplex, votes: Mapping[str, Floats], hamiltonian: Hamiltonian, annealer: Annealer
) -> Record:
    """Score both classifiers on every vector, and the testing step if there is a bug to find."""
    record = {side: asdict(Score.of(votes[side], monitor.training(side).labels)) for side in SIDES}
    if not monitor.bugs.any():
        return record
    spec, impl = votes["spec"], votes["impl"]
    flagged = monitor.bugs[formal_criterion(spec, impl)]
    drawn = _anneal(monitor, hamiltonian.bqm(), annealer)
    drawn_at_4 = _anneal(monitor, hamiltonian.bqm(_PAPERS_PENALTY), annealer)
    record["hit_rate"] = {
        "formal": float(flagged.mean()) if len(flagged) else 0.0,
        "ground_state": float(monitor.bugs[relaxed_criterion(spec, impl)].mean()),
        "boltzmann": bug_probability(spec + impl, monitor.bugs, TEMPERATURE),
        "annealed": float(monitor.bugs[drawn].mean()),
        "annealed_at_penalty_4": float(monitor.bugs[drawn_at_4].mean()),
        "annealed_input": float(monitor.buggy_inputs[drawn].mean()),
    }
    return record


def _anneal(
    monitor: Triplex, bqm: dimod.BinaryQuadraticModel, annealer: Annealer
) -> NDArray[np.int64]:
    """Return the position of each read's vector among all vectors."""
    samples = annealer.sample(bqm, _TESTING_EFFORT)
    reads = read_bits(samples, monitor.dictionary.bits)
    return np.asarray(reads @ (1 << np.arange(reads.shape[1])[::-1]))


def _conditions(monitor: Triplex, strong: StrongClassifier) -> dict[str, float]:
    labels = monitor.training("spec").labels
    if strong.pairs:
        checked = check_pairs(monitor.votes, labels, strong.pairs)
    else:
        checked = check_conditions(monitor.votes, labels, strong.weights)
    return {
        "epsilon": checked.epsilon,
        "errors_and_ties": checked.score.errors + checked.score.ties,
        "meets_condition_2": float(checked.condition_2),
        "meets_condition_3_or_3a": float(checked.condition_3 or checked.condition_3a),
    }
