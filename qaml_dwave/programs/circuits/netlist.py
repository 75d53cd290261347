"""Named gates in any order, and the network that they make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.deadline import in_time
from qaml_dwave.files.names import listed
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.programs.circuits.circuit import Circuit, Clock, Register
from qaml_dwave.programs.circuits.ports import Ports
from qaml_dwave.programs.circuits.reading import at, check_ports

Operation = Callable[[Network, Sequence[Literal]], Literal]


ONE_CLOCK = "A frame is one tick of one clock"


class Gate(NamedTuple):
    operation: Operation
    fanin: Sequence[str]
    line: int


class Latch(NamedTuple):
    """A register as a file gives it: the net that it stores, and the net that clocks it.

    `overrides` are nets that set or reset it between ticks. `refusal` says why it has no model.
    """

    data: str
    line: int
    initial: int | None = None
    clock: str | None = None
    falling: bool = False
    name: str = ""
    overrides: Sequence[str] = ()
    refusal: str = ""


@dataclass
class Netlist:
    """A file's named gates, as they are read.

    `inputs` and `outputs` map each port to the line that declares it.
    """

    path: Path
    inputs: dict[str, int] = field(default_factory=dict)
    outputs: dict[str, int] = field(default_factory=dict)
    gates: dict[str, Gate] = field(default_factory=dict)
    latches: dict[str, Latch] = field(default_factory=dict)

    def drive(self, net: str, driver: Gate | Latch) -> None:
        if first := self.gates.get(net) or self.latches.get(net):
            said = f"{net!r} is already driven on line {first.line}. Keep one."
            raise at(self.path, driver.line, said)
        if isinstance(driver, Latch):
            self.latches[net] = driver
        else:
            self.gates[net] = driver

    def build(self) -> Circuit:
        """Return the circuit, without any register that no output depends on."""
        if not self.outputs or not (self.inputs or self.latches):
            lacking = "outputs" if self.inputs else "inputs"
            raise InputError(f"{self.path}: declares no {lacking}. Check that the file is whole.")
        check_ports(self.path, len(self.inputs), len(self.outputs))
        self._keep_live_latches()
        network = Network()
        literals = self.wire(network)
        outputs = {name: literals[name] for name in self.outputs}
        nets = {
            name: literal
            for name, literal in literals.items()
            if name not in outputs and name not in self.inputs
        }
        registers = tuple(
            Register(latch.name or net, net, literals[latch.data], latch.initial)
            for net, latch in self.latches.items()
        )
        ports = Ports(str(self.path), (*self.inputs,), (*outputs,))
        circuit = Circuit(ports, network, outputs, nets, registers=registers)
        return self._clocked(circuit, literals) if registers else circuit

    def _keep_live_latches(self) -> None:
        for net in self.latches.keys() & self.inputs.keys():
            raise at(self.path, self.latches[net].line, f"{net!r} is an input. Rename the latch.")
        live = self.feeding_outputs() if self.latches else ()
        self.latches = {net: latch for net, latch in self.latches.items() if net in live}
        for latch in self.latches.values():
            if latch.refusal:
                raise at(self.path, latch.line, latch.refusal)

    def _clocked(self, circuit: Circuit, literals: Mapping[str, Literal]) -> Circuit:
        """Return the circuit with its one clock. Refuse any other scheme of clocks."""
        ports = {literals[name] >> 1: name for name in self.inputs}
        clocks: dict[Clock, int] = {}
        caveats = []
        for net, latch in self.latches.items():
            if latch.overrides[1:] or any(literals[n] >> 1 not in ports for n in latch.overrides):
                caveats = [f"the asynchronous resets of {self.path.name} read once a frame"]
            if latch.clock is None:
                continue
            literal = literals.get(latch.clock, 0)
            if literal >> 1 not in ports:
                said = f"the clock of {latch.name or net!r} is gated or derived, not an input."
                raise at(self.path, latch.line, f"{said} {ONE_CLOCK}: use an enable instead.")
            clock = Clock(ports[literal >> 1], latch.falling != bool(literal & 1))
            clocks.setdefault(clock, latch.line)
        if len(clocks) > 1:
            edges = listed(f"{'negedge' if falling else 'posedge'} {n}" for n, falling in clocks)
            said = f"has several clocks ({edges}). {ONE_CLOCK}: compare each domain by itself."
            raise at(self.path, list(clocks.values())[1], said)
        for clock, line in clocks.items():
            if clock.port not in circuit.idle_inputs():
                said = f"the clock {clock.port!r} is also read as data. {ONE_CLOCK}: remove that."
                raise at(self.path, line, said)
        return replace(circuit, clock=next(iter(clocks), None), caveats=(*caveats,))

    def wire(self, network: Network) -> dict[str, Literal]:
        """Add the gates to `network`, and return each net's literal, inputs first.

        A net that rests on an undriven one is left out, and refused if an output reads it.
        """
        literals = {name: network.input(name) for name in (*self.inputs, *self.latches)}
        for net in in_time(self.path, self._ordered()):
            if gate := self.gates.get(net):
                fanin = [literals[each] for each in gate.fanin if each in literals]
                if len(fanin) == len(gate.fanin):
                    literals[net] = gate.operation(network, fanin)
        stored = ((latch.data, latch.line) for latch in self.latches.values())
        for net, line in (*self.outputs.items(), *stored):
            if net not in literals:
                raise self._undriven(net, line, literals)
        return literals

    def feeding_outputs(self) -> set[str]:
        """Return the outputs, and every net that they read at any depth, in any frame."""
        seen, waiting = set(self.outputs), list(self.outputs)
        while waiting:
            net = waiting.pop()
            gate, latch = self.gates.get(net), self.latches.get(net)
            fanin = gate.fanin if gate else (latch.data, latch.clock or net) if latch else ()
            fresh = set(fanin) - seen
            seen |= fresh
            waiting += fresh
        return seen

    def _ordered(self) -> Sequence[str]:
        known, in_order = {*self.inputs, *self.latches}, True
        for net, gate in self.gates.items():
            if net in self.inputs:
                raise at(self.path, gate.line, f"{net!r} is an input. Rename the gate's output.")
            in_order = in_order and known.issuperset(gate.fanin)
            known.add(net)
        if in_order:
            return list(self.gates)
        try:
            graph = {net: gate.fanin for net, gate in self.gates.items()}
            return list(in_time(self.path, TopologicalSorter(graph).static_order()))
        except CycleError as error:
            loop = error.args[1][1:]
            raise at(
                self.path,
                self.gates[loop[0]].line,
                f"a loop runs through {listed(loop)}. Break it with a register, "
                "or cut it into an input and an output.",
            ) from None

    def _undriven(self, net: str, line: int, driven: Mapping[str, Literal]) -> InputError:
        """Return the error for the undriven net on which `net` rests."""
        while gate := self.gates.get(net):
            net, line = next(each for each in gate.fanin if each not in driven), gate.line
        hint = did_you_mean(net, [*self.inputs, *self.gates][:5000])
        return at(self.path, line, f"nothing drives {net!r}.{hint} Define it, or make it an input.")


def product(network: Network, cube: str, literals: Sequence[Literal]) -> Literal:
    """Return the product that a cube of 0, 1 and - stands for."""
    pairs = zip(cube, literals, strict=True)
    return network.all_of(literal ^ (sign == "0") for sign, literal in pairs if sign != "-")
