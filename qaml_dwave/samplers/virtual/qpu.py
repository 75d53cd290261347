"""A simulated QPU. It shows the costs of embedding and rescaling; it is not calibrated."""

from dataclasses import asdict
from typing import Any

import dimod
import networkx as nx
import numpy as np

from qaml_dwave.embedding.chips.chip import Chip
from qaml_dwave.embedding.chips.choice import ChipChoice, open_chip
from qaml_dwave.embedding.chips.scaling import range_usage, scale_factor
from qaml_dwave.embedding.defaults import DEFAULT_NOISE, BrokenQubits
from qaml_dwave.errors import InputError
from qaml_dwave.samplers.limits import TimingModel
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.samplers.schedule import Schedule
from qaml_dwave.samplers.virtual.dynamics import (
    InitialState,
    anneal,
    checked_schedule,
    starting_spins,
)

_TOLERANCE = 1e-9
_PARAMETERS = {
    "num_reads": "Number of states to read.",
    "annealing_time": "Duration of one anneal, in microseconds.",
    "anneal_schedule": "(microseconds, s) points, in place of a duration.",
    "initial_state": "The state from which a reverse anneal starts.",
    "reinitialize_state": "Whether every reverse anneal starts there, or from the read before.",
    "auto_scale": "Whether to rescale the problem to the chip's ranges.",
    "answer_mode": "'raw' for a row a read, or 'histogram' for a row a distinct state.",
    "label": "A name for the job.",
    "seed": "Seed of the control noise and the anneal.",
}


class VirtualQPU(dimod.Sampler, dimod.Structured):  # type: ignore[misc]
    """A structured dimod sampler that simulates a QPU classically.

    It rescales a problem as a chip does, adds control noise, and runs simulated annealing down to
    a fixed temperature. Like a solver, it refuses a problem that is off its working graph or
    outside its ranges. It models no quantum effect, and its rates do not predict a QPU's.

    Args:
        chip: "chimera", "pegasus" or "zephyr"; or a real chip, as a JSON file of a solver's
            properties, those properties, or a structured sampler.
        noise: Standard deviation of the error on each rescaled bias and coupling.
        chip_size: With a topology: the m of C(m), P(m) or Z(m). By default C16, P16 or Z12.
        broken_qubits: With a topology: the share of qubits that do not work, or their numbers.

    Examples:
        >>> from dwave.system import EmbeddingComposite
        >>> sampler = EmbeddingComposite(VirtualQPU("pegasus", chip_size=2, broken_qubits=0.05))
        >>> triangle = {("a", "b"): 1, ("b", "c"): 1, ("a", "c"): 1}
        >>> float(sampler.sample_ising({}, triangle, num_reads=20, seed=0).first.energy)
        -1.0
    """

    def __init__(
        self,
        chip: ChipChoice = "pegasus",
        noise: float = DEFAULT_NOISE,
        *,
        chip_size: int | None = None,
        broken_qubits: BrokenQubits = 0.0,
    ) -> None:
        # The options check these values, in the words that every other caller gets.
        SamplerOptions(noise=noise, chip_size=chip_size, broken_qubits=broken_qubits)
        self.chip = open_chip(chip, chip_size, broken_qubits)
        self.noise = noise
        self._properties = {**solver_properties(self.chip), "parameters": dict(_PARAMETERS)}
        self._timing = TimingModel(self._properties)

    def __repr__(self) -> str:
        return f"<VirtualQPU {self.chip.name}: {len(self.nodelist):,} qubits, noise {self.noise:g}>"

    @property
    def nodelist(self) -> list[int]:
        """The working qubits."""
        return self._properties["qubits"]  # type: ignore[no-any-return]

    @property
    def edgelist(self) -> list[tuple[int, int]]:
        """The working couplers."""
        return self._properties["couplers"]  # type: ignore[no-any-return]

    @property
    def parameters(self) -> dict[str, list[str]]:
        """The keywords that `sample` takes."""
        return {name: ["parameters"] for name in _PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        """The graph, ranges and limits, under a solver's names for them."""
        return self._properties

    def to_networkx_graph(self) -> nx.Graph:
        """Return the working graph, marked with its family as Ocean's embedders need."""
        return self.chip.graph.copy()

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int = 1,
        annealing_time: float | None = None,
        anneal_schedule: Schedule | None = None,
        initial_state: InitialState | None = None,
        reinitialize_state: bool = True,
        auto_scale: bool = True,
        answer_mode: str = "raw",
        label: str | None = None,
        seed: int | None = None,
        **unknown: Any,
    ) -> dimod.SampleSet:
        """Run one job. Its noise is drawn once, so its reads share it.

        Args:
            bqm: A model on the chip's qubits and couplers.
            num_reads: Number of anneals.
            annealing_time: Microseconds for each, at ten sweeps a microsecond.
            anneal_schedule: (microseconds, s) points in place of a time. The temperature falls as
                s rises. A reverse anneal starts and ends at s = 1.
            initial_state: For a reverse anneal: each qubit's value at the start.
            reinitialize_state: Whether every read starts there, or from the read before it.
            auto_scale: Whether to rescale the model to fill the chip's ranges.
            answer_mode: "raw", or "histogram" to merge equal reads.
            label: A name for the job, returned as `info["problem_label"]`.
            seed: Seed of the noise and the anneal.

        Returns:
            The reads, with the energies of `bqm` as given. `info["scale"]` is the rescaling. If
            the chip has timing data, `info["estimated_qpu_seconds"]` is what the job would cost.
        """
        self.remove_unknown_kwargs(**unknown)
        self._check_parameter("num_reads", num_reads)
        if answer_mode not in ("raw", "histogram"):
            raise InputError(f"answer_mode is {answer_mode!r}. Give 'raw' or 'histogram'.")
        reverse = initial_state is not None
        schedule = self._schedule(annealing_time, anneal_schedule, reverse)
        ising = dimod.BinaryQuadraticModel(bqm, dtype=float).change_vartype(dimod.SPIN)
        self._check_problem(ising, auto_scale)
        scale = scale_factor(ising, self.chip) if auto_scale else 1.0
        rng = np.random.default_rng(seed)
        qubits = sorted(ising.variables)
        start = None if initial_state is None else starting_spins(initial_state, qubits)
        problem = self._programmed(ising, scale, rng)
        reads = anneal(problem, schedule, num_reads, rng, start, reinitialize_state)
        reads.change_vartype(bqm.vartype, inplace=True)
        info: dict[str, Any] = {"scale": scale, **({"problem_label": label} if label else {})}
        if qubits and self._timing.is_known:
            job = {"anneal_schedule": schedule, "reinitialize_state": reinitialize_state}
            seconds = self._timing.seconds(len(qubits), {"num_reads": num_reads, **job})
            info["estimated_qpu_seconds"] = seconds
        samples = dimod.SampleSet.from_samples_bqm(reads, bqm, info=info)
        return samples.aggregate() if answer_mode == "histogram" else samples

    def _schedule(self, time: float | None, schedule: Schedule | None, reverse: bool) -> Schedule:
        if schedule is not None:
            if time is not None:
                raise InputError("Give annealing_time or anneal_schedule, not both.")
            return checked_schedule(schedule, reverse, self.properties)
        if reverse:
            raise InputError(
                "initial_state needs a reverse anneal_schedule, such as "
                "[(0, 1), (5, 0.5), (15, 0.5), (20, 1)]."
            )
        time = self.properties["default_annealing_time"] if time is None else time
        self._check_parameter("annealing_time", time)
        return [(0.0, 0.0), (time, 1.0)]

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


def solver_properties(chip: Chip) -> dict[str, Any]:
    """Return the chip's properties as a solver lists them, with usual values for any it lacks."""
    qubits = chip.qubits.tolist()
    family = {"topology": {"type": chip.topology, "shape": list(chip.shape)}}
    return {
        "chip_id": chip.name,
        "category": "qpu",
        "num_qubits": max([*qubits, *chip.broken_qubits]) + 1,
        "supported_problem_types": ["ising", "qubo"],
        "parameters": dict(_PARAMETERS),
        "j_range": [-1.0, 1.0],
        "num_reads_range": [1, 10_000],
        "annealing_time_range": [0.5, 2000.0],
        "default_annealing_time": 20.0,
        "max_anneal_schedule_points": 12,
        **chip.properties,
        **(family if chip.topology else {}),
        **{name: list(limit) for name, limit in asdict(chip.ranges).items() if limit},
        "qubits": qubits,
        "couplers": chip.couplers_among(qubits),
    }
