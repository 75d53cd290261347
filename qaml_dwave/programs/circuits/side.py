"""A circuit as a side: its own model, with nothing to learn."""

import copy
from collections.abc import Mapping

from qaml_dwave.files.names import listed
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import TRUE, Literal
from qaml_dwave.programs.circuits.netlist import Circuit
from qaml_dwave.programs.circuits.ported import PortedSource
from qaml_dwave.programs.models import ModelProgram
from qaml_dwave.programs.problem import Side
from qaml_dwave.programs.source import Terms


class CircuitSource(PortedSource):
    def __init__(self, circuit: Circuit, is_impl: bool = False) -> None:
        super().__init__(circuit.ports)
        self._circuit, self._is_impl = circuit, is_impl

    def bind(self, terms: Terms) -> Side:
        circuit = self._circuit
        terms.notices.extend(circuit.notices)
        terms.notices.extend(f"{caveat[0].upper()}{caveat[1:]}." for caveat in circuit.caveats)
        terms.caveats.extend(circuit.caveats)
        inputs, answers = self.input_ports(terms), self.output_ports(terms, circuit.nets)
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
            care=self._care(terms, answers),
        )
        return Side(self.label, ModelProgram(model, terms.signals), model)

    def _care(self, terms: Terms, answers: Mapping[str, str]) -> dict[str, Literal]:
        """Return where each output with don't-cares is compared, and say so."""
        stated = {name: self._circuit.care.get(answers[name], TRUE) for name in terms.outputs}
        care = {name: literal for name, literal in stated.items() if literal != TRUE}
        if care and self._is_impl and self._circuit.gates_decide:
            terms.notices.append(
                f"{self.label}: its .exdc was not used. An implementation is judged by its gates, "
                "and only the specification can excuse an input."
            )
            return {}
        if care:
            side = "implementation" if self._is_impl else "specification"
            terms.caveats.append(f"the {side}'s don't-cares not compared ({listed(care, 3)})")
        return care
