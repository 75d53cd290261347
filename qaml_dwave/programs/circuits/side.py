"""A circuit as a side: its own model, with nothing to learn."""

import copy

from qaml_dwave.logic.encoding import Encoding, InputBit, Test
from qaml_dwave.logic.model import Model
from qaml_dwave.programs.circuits.netlist import Circuit
from qaml_dwave.programs.circuits.ported import PortedSource
from qaml_dwave.programs.models import ModelProgram
from qaml_dwave.programs.problem import Side
from qaml_dwave.programs.source import Terms


class CircuitSource(PortedSource):
    def __init__(self, circuit: Circuit) -> None:
        super().__init__(circuit.ports)
        self._circuit = circuit

    def bind(self, terms: Terms) -> Side:
        circuit = self._circuit
        terms.notices.extend(circuit.notices)
        inputs, answers = self.input_ports(terms), self.output_ports(terms, circuit.nets)
        bits = {
            InputBit(position, Test.AT_LEAST, 1): inputs[name]
            for position, name in enumerate(terms.inputs)
            if name in inputs
        }
        network = copy.copy(circuit.network)
        network.inputs = {
            bit.name(terms.fields): circuit.network.inputs[port] for bit, port in bits.items()
        }
        literals = {**circuit.nets, **circuit.outputs}
        signals = {name: literals[answers[name]] for name in terms.signals if name in answers}
        model = Model(
            Encoding(terms.fields, bits),
            network,
            outputs={name: literals[answers[name]] for name in terms.outputs},
            signals={**circuit.nets, **signals},
            care={
                name: circuit.care[answers[name]]
                for name in terms.outputs
                if answers[name] in circuit.care
            },
        )
        return Side(self.label, ModelProgram(model, terms.signals), model)
