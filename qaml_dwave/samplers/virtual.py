"""A simulated QPU. It shows the costs of embedding and rescaling; it is not calibrated."""

from dataclasses import asdict
from typing import Any

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.scaling import range_usage, scale_factor
from qaml_dwave.embedding.defaults import DEFAULT_NOISE

# Inverse temperatures in the chip's own units. The last one is the chip's, whatever the problem.
BETA_RANGE = (0.2, 8.0)
SWEEPS_PER_MICROSECOND = 10

_TOLERANCE = 1e-9
_PARAMETERS = {
    "num_reads": "Number of states to read.",
    "annealing_time": "Duration of one anneal, in microseconds.",
    "auto_scale": "Whether to rescale the problem to the chip's ranges.",
    "seed": "Seed of the control noise and the anneal.",
}


class VirtualQPU(dimod.Sampler, dimod.Structured):  # type: ignore[misc]
    """Rescales as a chip does, adds control noise, and anneals down to a fixed temperature.

    Like a solver, it refuses a problem that is off its working graph or outside its ranges, and
    reports the energies of the problem as it was given.
    """

    def __init__(self, chip: Chip, noise: float = DEFAULT_NOISE) -> None:
        self.chip = chip
        self.noise = noise
        self._qubits = chip.qubits.tolist()
        self._couplers = chip.couplers_among(self._qubits)
        self._properties = _solver_properties(chip, self._qubits, self._couplers)

    @property
    def nodelist(self) -> list[int]:
        return self._qubits  # type: ignore[no-any-return]

    @property
    def edgelist(self) -> list[tuple[int, int]]:
        return self._couplers

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: ["parameters"] for name in _PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        return self._properties

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int = 1,
        annealing_time: float | None = None,
        auto_scale: bool = True,
        seed: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """Run one job. Its noise is drawn once, so its reads share it."""
        self.remove_unknown_kwargs(**unknown)
        if annealing_time is None:
            annealing_time = self.properties["default_annealing_time"]
        self._check_parameter("num_reads", num_reads)
        self._check_parameter("annealing_time", annealing_time)
        ising = bqm.change_vartype(dimod.SPIN, inplace=False)
        self._check_problem(ising, auto_scale)
        scale = scale_factor(ising, self.chip) if auto_scale else 1.0
        rng = np.random.default_rng(seed)
        reads = SimulatedAnnealingSampler().sample(
            self._programmed(ising, scale, rng),
            num_reads=num_reads,
            num_sweeps=round(SWEEPS_PER_MICROSECOND * annealing_time),
            beta_range=BETA_RANGE,
            seed=int(rng.integers(2**31)),
        )
        reads.change_vartype(bqm.vartype, inplace=True)
        return dimod.SampleSet.from_samples_bqm(reads, bqm, info={"scale": scale})

    def _programmed(
        self, ising: dimod.BinaryQuadraticModel, scale: float, rng: np.random.Generator
    ) -> dimod.BinaryQuadraticModel:
        qubits = sorted(ising.variables)
        biases, (rows, columns, couplings), _ = ising.to_numpy_vectors(qubits, sort_indices=True)
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            rng.normal(scale * biases, self.noise),
            (rows, columns, rng.normal(scale * couplings, self.noise)),
            0.0,
            dimod.SPIN,
            variable_order=qubits,
        )

    def _check_parameter(self, name: str, value: float) -> None:
        low, high = self.properties[f"{name}_range"]
        if not low <= value <= high:
            raise ValueError(f"{name} is {value}, outside the range {low} to {high}")

    def _check_problem(self, ising: dimod.BinaryQuadraticModel, auto_scale: bool) -> None:
        graph = self.chip.graph
        absent = [f"qubit {qubit!r}" for qubit in ising.variables if qubit not in graph]
        absent += [f"coupler {pair}" for pair in ising.quadratic if not graph.has_edge(*pair)]
        if absent:
            raise dimod.exceptions.BinaryQuadraticModelStructureError(
                f"{self.chip.name} has no working {absent[0]}"
            )
        if not np.isfinite([*ising.linear.values(), *ising.quadratic.values()]).all():
            raise ValueError("a bias or a coupling is not a finite number")
        if not auto_scale:
            for name, used in range_usage(ising, self.chip).items():
                if used > 1 + _TOLERANCE:
                    raise ValueError(f"the problem is outside {name} {self.properties[name]}")


def _solver_properties(
    chip: Chip, qubits: list[int], couplers: list[tuple[int, int]]
) -> dict[str, Any]:
    return {
        "chip_id": chip.name,
        "category": "qpu",
        "topology": {"type": chip.topology, "shape": list(chip.shape)},
        "num_qubits": max([*qubits, *chip.broken_qubits]) + 1,
        "qubits": qubits,
        "couplers": couplers,
        "supported_problem_types": ["ising", "qubo"],
        "parameters": dict(_PARAMETERS),
        "j_range": [-1.0, 1.0],
        **{name: list(limit) for name, limit in asdict(chip.ranges).items() if limit},
        "num_reads_range": [1, 10_000],
        "annealing_time_range": [0.5, 2000.0],
        "default_annealing_time": 20.0,
    }
