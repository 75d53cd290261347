"""The minimum gap against the number of qubits, which the paper leaves open."""

from dataclasses import dataclass
from functools import reduce

import dimod
import numpy as np

from qaml_dwave.hamiltonians.testing import whole_hamiltonian
from qaml_dwave.learning.layered import first_training_bqm
from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.network import Network
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.paper.experiments.trials import Record
from qaml_dwave.paper.experiments.triplex import triplex
from qaml_dwave.paper.learning.training import Trainer, Training
from qaml_dwave.paper.spectra.gap import spectrum
from qaml_dwave.paper.spectra.path import AnnealPath

PAPER_TRAINING = "paper training"
LAYERED_TRAINING = "layered training"
LAYERED_TESTING = "layered testing"

_POINTS = 11


@dataclass(frozen=True)
class GapTrial:
    """One Hamiltonian of up to `qubits` qubits. Trials that differ only in `part` are repeats."""

    family: str
    qubits: int
    part: int = 0

    def __str__(self) -> str:
        return f"gap of {self.family}, {self.qubits} qubits"

    def run(self, rng: np.random.Generator) -> list[Record]:
        path = AnnealPath(_FAMILIES[self.family](self.qubits, rng))
        found = spectrum(path, levels=2, points=_POINTS)
        return [{"qubits": path.qubits, "gap": found.minimum_gap, "at": found.minimum_at}]


def _paper_window(qubits: int, rng: np.random.Generator) -> dimod.BinaryQuadraticModel:
    monitor = triplex(2)
    trainer = Trainer(monitor.votes, monitor.training("impl").labels, Training(qubits=qubits))
    return trainer.first_window(qubits, rng)


def _layered_window(qubits: int, rng: np.random.Generator) -> dimod.BinaryQuadraticModel:
    monitor = triplex(2)
    outputs = monitor.dictionary.outputs
    coding, rows = OutputCoding.boolean(outputs), monitor.rows("impl")
    return first_training_bqm(monitor.fields, rows, coding, rng, outputs=outputs, window=qubits)


def _forgotten_condition(qubits: int, _rng: np.random.Generator) -> dimod.BinaryQuadraticModel:
    """An AND of ``qubits / 2`` inputs against one that forgets the last: one bug at every size."""
    fields = [Field.boolean(f"x{number}") for number in range(qubits // 2)]
    network = Network()
    *others, last = (network.input(field.name) for field in fields)
    given = reduce(network.and_, others)
    outputs = {"y": (network.and_(given, last), given)}
    pair = ModelPair(Encoding(fields, boolean_bits(fields)), network, outputs)
    return whole_hamiltonian(pair).bqm()


_FAMILIES = {
    PAPER_TRAINING: _paper_window,
    LAYERED_TRAINING: _layered_window,
    LAYERED_TESTING: _forgotten_condition,
}
