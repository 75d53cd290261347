"""The `virtual` samplers of a run: a virtual QPU at the end of the embedded path."""

from typing import Any

import dimod

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.choice import open_chip
from qaml_dwave.embedding.defaults import TOPOLOGIES
from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import option
from qaml_dwave.samplers.annealer import Annealer, Usage
from qaml_dwave.samplers.embedded.annealer import EmbeddedAnnealer
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.samplers.virtual.qpu import VirtualQPU


class _MeteredQPU(VirtualQPU):
    """A virtual QPU that keeps a notice in `usage` of what its jobs would cost on the real chip."""

    def __init__(self, chip: Chip, noise: float) -> None:
        super().__init__(chip, noise)
        self.usage = Usage()
        self._jobs, self._spent = 0, 0.0

    def sample(self, bqm: dimod.BinaryQuadraticModel, **parameters: Any) -> dimod.SampleSet:
        samples = super().sample(bqm, **parameters)
        if seconds := samples.info.get("estimated_qpu_seconds"):
            self._jobs, self._spent = self._jobs + 1, self._spent + seconds
            self.usage.notify(
                f"By the timing data of {self.chip.name}, {self._jobs:,} simulated "
                f"job{'s' * (self._jobs > 1)} would take an estimated {self._spent:.3g} s of QPU "
                "time. None was used.",
                topic="receipt",
            )
        return samples


def open_virtual(name: str, seed: int, options: SamplerOptions) -> Annealer:
    """Return the annealer called ``virtual``, or ``virtual-`` and a topology."""
    topology = name.partition("-")[2]
    if not (topology or options.chip):
        raise InputError(
            f"The sampler 'virtual' simulates a real chip. Give its file with {option('chip')}, "
            f"or choose from {', '.join(f'virtual-{each}' for each in TOPOLOGIES)}."
        )
    chip = open_chip(options.chip or topology, options.chip_size, options.broken_qubits)
    if topology not in ("", chip.topology):
        raise InputError(
            f"{options.chip}: not a {topology} chip. Use {option('sampler', 'virtual')}."
        )
    qpu = _MeteredQPU(chip, options.noise)
    annealer = EmbeddedAnnealer(
        f"virtual {chip.name}" if options.chip else name, qpu, seed, options, chip
    )
    qpu.usage = annealer.usage
    return annealer
