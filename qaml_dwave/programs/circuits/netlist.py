"""Named gates in any order, and the network that they make."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.deadline import in_time
from qaml_dwave.files.names import listed
from qaml_dwave.files.text import split_lines
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.programs.circuits.ports import Ports

Operation = Callable[[Network, Sequence[Literal]], Literal]


@dataclass(frozen=True, eq=False)
class Circuit:
    """A circuit in its own names. `care` has an entry for each output with don't-cares.

    `gates_decide` says that the outputs have definite values even there. `caveats` name what the
    file leaves in doubt, and how it was read.
    """

    ports: Ports
    network: Network
    outputs: Mapping[str, Literal]
    nets: Mapping[str, Literal] = field(default_factory=dict)
    care: Mapping[str, Literal] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    gates_decide: bool = False


class Gate(NamedTuple):
    operation: Operation
    fanin: Sequence[str]
    line: int


@dataclass
class Netlist:
    """`inputs` and `outputs` map each port to the line that declares it."""

    path: Path
    inputs: dict[str, int] = field(default_factory=dict)
    outputs: dict[str, int] = field(default_factory=dict)
    gates: dict[str, Gate] = field(default_factory=dict)

    def drive(self, net: str, gate: Gate) -> None:
        if self.gates.setdefault(net, gate) is not gate:
            first = self.gates[net].line
            raise at(self.path, gate.line, f"{net!r} is already driven on line {first}. Keep one.")

    def build(self) -> Circuit:
        if not self.inputs or not self.outputs:
            lacking = "outputs" if self.inputs else "inputs"
            raise InputError(f"{self.path}: declares no {lacking}. Check that the file is whole.")
        check_ports(self.path, len(self.inputs), len(self.outputs))
        network = Network()
        literals = self.wire(network)
        outputs = {name: literals[name] for name in self.outputs}
        nets = {
            name: literal
            for name, literal in literals.items()
            if name not in outputs and name not in self.inputs
        }
        return Circuit(Ports(str(self.path), (*self.inputs,), (*outputs,)), network, outputs, nets)

    def wire(self, network: Network) -> dict[str, Literal]:
        """Add the gates to `network`, and return each net's literal, inputs first.

        A net that rests on an undriven one is left out, and refused if an output reads it.
        """
        literals = {name: network.input(name) for name in self.inputs}
        for net in in_time(self.path, self._ordered()):
            if gate := self.gates.get(net):
                fanin = [literals[each] for each in gate.fanin if each in literals]
                if len(fanin) == len(gate.fanin):
                    literals[net] = gate.operation(network, fanin)
        for net, line in self.outputs.items():
            if net not in literals:
                raise self._undriven(net, line, literals)
        return literals

    def feeding_outputs(self) -> set[str]:
        """Return the outputs, and every net that they read at any depth."""
        seen, waiting = set(self.outputs), list(self.outputs)
        while waiting:
            gate = self.gates.get(waiting.pop())
            fresh = set(gate.fanin) - seen if gate else set()
            seen |= fresh
            waiting += fresh
        return seen

    def _ordered(self) -> Sequence[str]:
        known, in_order = set(self.inputs), True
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
                f"a loop runs through {listed(loop)}. Only combinational circuits can be "
                "compared: cut the loop into an input and an output.",
            ) from None

    def _undriven(self, net: str, line: int, driven: Mapping[str, Literal]) -> InputError:
        """Return the error for the undriven net on which `net` rests."""
        while gate := self.gates.get(net):
            net, line = next(each for each in gate.fanin if each not in driven), gate.line
        hint = did_you_mean(net, [*self.inputs, *self.gates][:5000])
        return at(self.path, line, f"nothing drives {net!r}.{hint} Define it, or make it an input.")


def code_lines(path: Path, text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that holds more than a comment, trimmed, with its number."""
    for number, line in enumerate(in_time(path, split_lines(text)), 1):
        if code := line.partition("#")[0].strip():
            yield number, code


def at(path: Path, line: int, message: str) -> InputError:
    return InputError(f"{path}, line {line}: {message}")


def sequential(path: Path, line: int, element: str) -> InputError:
    return at(
        path,
        line,
        f"{element} makes this a sequential circuit, and only combinational ones can be compared. "
        "Cut each register into an input and an output, or unroll it (ABC: comb, or frames).",
    )


def check_gates(path: Path, count: int) -> None:
    if count > limits.GATES:
        raise InputError(
            f"{path}: more than the limit of {limits.GATES:,} gates. Compare it in parts."
        )


def check_ports(path: Path, inputs: int, outputs: int) -> None:
    if max(inputs, outputs) > limits.FIELDS:
        raise InputError(
            f"{path}: more than the limit of {limits.FIELDS:,} inputs or outputs. "
            "Compare it in parts."
        )


def product(network: Network, cube: str, literals: Sequence[Literal]) -> Literal:
    """Return the product that a cube of 0, 1 and - stands for."""
    pairs = zip(cube, literals, strict=True)
    return network.all_of(literal ^ (sign == "0") for sign, literal in pairs if sign != "-")
