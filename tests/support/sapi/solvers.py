"""The stand-in's solvers. Each reads a job, refuses what Leap would, and answers it locally."""

import base64
import hashlib

import dimod
import numpy as np
from dwave.cloud.solver import StructuredSolver
from dwave.cloud.testing.mocks import qpu_problem_timing_data
from dwave.samplers import SimulatedAnnealingSampler, TreeDecompositionSolver
from dwave.samplers.tree.utilities import min_fill_heuristic

from qaml_dwave.samplers.virtual.qpu import VirtualQPU

_ANNEAL = ("annealing_time", "anneal_schedule", "initial_state", "reinitialize_state", "auto_scale")
_PARAMETERS = (*_ANNEAL, "num_reads", "answer_mode", "readout_thermalization", "flux_biases")


def require(holds, refusal):
    if not holds:
        raise ValueError(refusal)


class Solver:
    online = True
    hidden = frozenset()  # properties that it keeps to itself

    @property
    def definition(self):
        status = "ONLINE" if self.online else "OFFLINE"
        listed = {key: each for key, each in self.properties.items() if key not in self.hidden}
        return {"identity": self.identity, "status": status, "properties": listed}

    def check(self, job):
        """Raise ValueError for a job that Leap would refuse."""
        require(self.online, "Solver is offline")
        require(job["solver"] == self.identity, "The solver's version has changed")
        require(job["type"] in self.properties["supported_problem_types"], "Unsupported type")
        require(job["params"].keys() <= self.properties["parameters"].keys(), "Unknown parameter")


class QpuSolver(Solver):
    """A virtual QPU. Its answer depends on the job alone, so runs can be compared.

    `topology` may be a chip file instead, whose limits and timing data it then has.
    """

    def __init__(self, name, topology, size=None, **properties):
        self.name, self._chip, self._overrides = name, (topology, size), properties
        self.break_qubits(())

    def break_qubits(self, qubits):
        self._qpu = VirtualQPU(self._chip[0], chip_size=self._chip[1], broken_qubits=qubits)
        self.identity = {
            "name": self.name,
            "version": {"graph_id": self._qpu.chip.fingerprint[:10]},
        }
        self.properties = {
            "readout_thermalization_range": [0, 10_000],
            "problem_run_duration_range": [0, 1_000_000],
            "problem_timing_data": qpu_problem_timing_data(),
            **self._qpu.properties,
            "parameters": dict.fromkeys(_PARAMETERS, ""),
            **self._overrides,
        }
        self._timer = StructuredSolver(None, self.definition)

    def read(self, job, _uploads):
        # Ocean's own decoder fails on a job that leaves qubits unused.
        biases = zip(self.properties["qubits"], _floats(job["data"]["lin"]), strict=True)
        linear = {qubit: bias for qubit, bias in biases if not np.isnan(bias)}
        couplers = [(p, q) for p, q in self.properties["couplers"] if p in linear and q in linear]
        quadratic = dict(zip(couplers, _floats(job["data"]["quad"]), strict=True))
        return dimod.BQM(linear, quadratic, 0, "SPIN" if job["type"] == "ising" else "BINARY")

    def seconds(self, bqm, params):
        params = {"reinitialize_state": True, **params}
        return self._timer.estimate_qpu_access_time(bqm.num_variables, **params) / 1e6

    def solve(self, bqm, params):
        seconds, reads = self.seconds(bqm, params), params.get("num_reads", 1)
        require(seconds * 1e6 <= self.properties["problem_run_duration_range"][1], "Runs too long")
        require(reads <= self.properties["num_reads_range"][1], "Too many reads")
        scaled = params.get("auto_scale", True)
        require(not (scaled and "flux_biases" in params), "Flux biases with auto_scale")
        anneal = {name: params[name] for name in _ANNEAL if name in params}
        samples = self._qpu.sample(bqm, num_reads=reads, seed=_seed(bqm), **anneal).aggregate()
        samples, qubits = samples.slice(None), sorted(bqm.variables)
        columns = [samples.variables.index(qubit) for qubit in qubits]
        return {
            "format": "qp",
            "num_variables": self.properties["num_qubits"],
            "active_variables": _text(qubits, "<i4"),
            "num_occurrences": _text(samples.record.num_occurrences, "<i4"),
            "energies": _text(samples.record.energy, "<f8"),
            "solutions": _text(np.packbits(samples.record.sample[:, columns] > 0, axis=1), "u1"),
            "timing": {"qpu_access_time": seconds * 1e6},
        }


class HybridSolver(Solver):
    """Gives one sample, and where it can the same exact ground state every time."""

    def __init__(self, name, **properties):
        self.name, self.identity = name, {"name": name}
        self.properties = {
            "category": "hybrid",
            "version": "2.2",
            "supported_problem_types": ["bqm"],
            "parameters": {"time_limit": ""},
            "minimum_time_limit": [[1, 3.0], [1024, 3.0], [4096, 10.0], [10_000, 40.0]],
            "maximum_number_of_variables": 1_000_000,
            "quota_conversion_rate": 20,
            **properties,
        }

    def read(self, job, uploads):
        return dimod.BQM.from_file(uploads[job["data"]["data"]]["data"])

    def seconds(self, _bqm, params):
        return params["time_limit"] / self.properties["quota_conversion_rate"]

    def solve(self, bqm, params):
        shortest = np.interp(
            len(bqm.variables), *zip(*self.properties["minimum_time_limit"], strict=True)
        )
        require(params["time_limit"] >= shortest, "The time limit is too short")
        width, order = min_fill_heuristic(bqm)
        if width <= 12:
            best = TreeDecompositionSolver().sample(bqm, elimination_order=order)
        else:
            best = SimulatedAnnealingSampler().sample(bqm, seed=_seed(bqm))
        best.info.update(charge_time=round(params["time_limit"] * 1e6))
        return {"format": "bq", "data": best.to_serializable()}


def _floats(text):
    return np.frombuffer(base64.b64decode(text), "<f8").tolist()


def _text(values, dtype):
    return base64.b64encode(np.asarray(values, dtype).tobytes()).decode()


def _seed(bqm):
    biases = np.array([bqm.linear[variable] for variable in sorted(bqm.variables)])
    return int.from_bytes(hashlib.sha256(biases.tobytes()).digest()[:3])
