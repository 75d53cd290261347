"""A circuit as a side: its own model, with nothing to learn."""

import copy
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import TRUE, Literal
from qaml_dwave.programs.circuits.buses import Bus, BusProgram, grouped
from qaml_dwave.programs.circuits.circuit import Circuit
from qaml_dwave.programs.circuits.ported import PortedSource
from qaml_dwave.programs.circuits.wiring import Wiring
from qaml_dwave.programs.models import ModelProgram
from qaml_dwave.programs.problem import Side
from qaml_dwave.programs.source import SWITCH_ALIASES, Aliases, Terms


class CircuitSource(PortedSource):
    def __init__(self, circuit: Circuit, is_impl: bool = False) -> None:
        super().__init__(circuit.ports)
        self.circuit, self._is_impl = circuit, is_impl
        # The buses that are numbers, among the inputs and the outputs, by this file's names.
        self._buses: tuple[dict[str, Bus], dict[str, Bus]] = ({}, {})

    @property
    def has_buses(self) -> bool:
        return any(self._buses)

    @property
    def input_buses(self) -> dict[str, Bus]:
        return _under(self.inputs, self.ports.inputs, self._buses[0])

    @property
    def output_buses(self) -> dict[str, Bus]:
        return _under(self.outputs, self.ports.outputs, self._buses[1])

    def has_net(self, name: str) -> bool:
        return bool(match_names([name], self.circuit.nets))

    def group(self, inputs: Sequence[Bus], outputs: Sequence[Bus]) -> None:
        """Make one port of each of these buses. It must be done before ports are matched."""
        self._buses = {bus.name: bus for bus in inputs}, {bus.name: bus for bus in outputs}
        self.inputs, self.outputs = grouped(self.inputs, inputs), grouped(self.outputs, outputs)
        self.ports = replace(self.ports, inputs=self.inputs, outputs=self.outputs)

    def sign_outputs(self, names: Collection[str]) -> None:
        for name, bus in self.output_buses.items():
            self._buses[1][bus.name] = replace(bus, is_signed=name in names)

    def check_input(self, field: Field, port: str) -> None:
        if (bus := self._buses[0].get(port)) is None:
            return super().check_input(field, port)
        if field.kind is FieldKind.CHOICE or not bus.holds(field.low, field.low + field.size - 1):
            ranges = (replace(bus, is_signed=signed).bounds for signed in (False, True))
            raise InputError(
                f"{self.label}: {field.name!r} is {len(bus.ports)} bits here. Declare it as a "
                f"range within {' or '.join(f'{low}..{high}' for low, high in ranges)}."
            )
        return None

    def aliases(self, terms: Terms) -> Mapping[str, Aliases]:
        if not self._buses[1]:
            return super().aliases(terms)
        ports = self.output_ports(replace(terms, notices=[], caveats=[]), self.circuit.nets)
        return {name: SWITCH_ALIASES for name, port in ports.items() if port not in self._buses[1]}

    def bind(self, terms: Terms) -> Side:
        circuit = self.circuit
        terms.notices.extend(circuit.notices)
        terms.notices.extend(f"{caveat[0].upper()}{caveat[1:]}." for caveat in circuit.caveats)
        terms.caveats.extend(circuit.caveats)
        inputs, answers = self.input_ports(terms), self.output_ports(terms, circuit.nets)
        driven, read = self._buses
        signed = [name for name, port in answers.items() if port in read and read[port].is_signed]
        wiring = Wiring(circuit, _bits(inputs, driven), _bits(answers, read), signed)
        if self.has_buses:
            return Side(self.label, self._on_buses(terms, inputs, answers), wiring=wiring)
        bits = {
            Condition(position, low=1): inputs[name]
            for position, name in enumerate(terms.inputs)
            if name in inputs
        }
        network = copy.copy(circuit.network)
        network.inputs = {
            bit.describe(terms.fields): circuit.network.inputs[port] for bit, port in bits.items()
        }
        literals = {**circuit.nets, **circuit.outputs}
        signals = {name: literals[answers[name]] for name in terms.signals if name in answers}
        model = Model(
            Encoding(terms.fields, bits),
            network,
            outputs={name: literals[answers[name]] for name in terms.outputs},
            signals={**circuit.nets, **signals},
            care=self._care(terms, {name: [port] for name, port in answers.items()}),
        )
        return Side(self.label, ModelProgram(model, terms.signals), model, wiring=wiring)

    def _on_buses(
        self, terms: Terms, inputs: Mapping[str, str], answers: Mapping[str, str]
    ) -> BusProgram:
        circuit, (driven, read) = self.circuit, self._buses
        places = {
            bit: (terms.inputs.index(name), place)
            for name, port in inputs.items()
            for place, bit in enumerate(driven[port].ports if port in driven else [port])
        }
        literals = {**circuit.nets, **circuit.outputs}
        buses = {name: read.get(port) or Bus(port, (port,), True) for name, port in answers.items()}
        words = {
            name: bus.word([literals[bit] for bit in bus.ports]) for name, bus in buses.items()
        }
        care = self._care(terms, {name: bus.ports for name, bus in buses.items()})
        if partly := [name for name in care if len(buses[name].ports) > 1]:
            terms.caveats.append(f"{listed(partly)} not compared where any bit is a don't-care")
        return BusProgram(terms.fields, circuit.network, places, words, care)

    def _care(self, terms: Terms, bits: Mapping[str, Sequence[str]]) -> dict[str, Literal]:
        """Return where each output with don't-cares is compared, and say so."""
        circuit = self.circuit
        stated = {
            name: circuit.network.all_of(circuit.care.get(bit, TRUE) for bit in bits[name])
            for name in terms.outputs
        }
        care = {name: literal for name, literal in stated.items() if literal != TRUE}
        if care and self._is_impl and self.circuit.gates_decide:
            terms.notices.append(
                f"{self.label}: its .exdc was not used. An implementation is judged by its gates, "
                "and only the specification can excuse an input."
            )
            return {}
        if care:
            side = "implementation" if self._is_impl else "specification"
            terms.caveats.append(f"the {side}'s don't-cares not compared ({listed(care, 3)})")
        return care


def _bits(ports: Mapping[str, str], buses: Mapping[str, Bus]) -> dict[str, Sequence[str]]:
    return {name: buses[port].ports if port in buses else (port,) for name, port in ports.items()}


def _under(names: Sequence[str], own: Sequence[str], buses: Mapping[str, Bus]) -> dict[str, Bus]:
    return {name: buses[port] for name, port in zip(names, own, strict=True) if port in buses}
