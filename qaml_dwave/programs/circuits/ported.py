"""A side whose inputs and outputs are Boolean ports: a circuit, or a PLA of known rows."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.programs.circuits.ports import Ports, align, match_ports
from qaml_dwave.programs.source import SWITCH_ALIASES, Aliases, Source, Terms, unmatched


class PortedSource(Source):
    def __init__(self, ports: Ports) -> None:
        self.ports, self.label = ports, ports.label
        self.inputs, self.outputs = ports.inputs, ports.outputs

    def follow(self, leader: "PortedSource", notices: list[str]) -> None:
        """Take the leader's names for the ports that match its own."""
        inputs, outputs = align(replace(self.ports, label=self.label), leader.ports, notices)
        self.inputs = _renamed(self.ports.inputs, inputs)
        self.outputs = _renamed(self.ports.outputs, outputs)

    def field(self, name: str) -> Field | None:
        return Field.boolean(name)

    def aliases(self, terms: Terms) -> Mapping[str, Aliases]:
        return dict.fromkeys(terms.answers, SWITCH_ALIASES)

    def input_ports(self, terms: Terms) -> dict[str, str]:
        """Return the port that each field drives, by the field's name."""
        matches = match_ports(self.label, "inputs", self.inputs, terms.inputs, terms.notices)
        driven = set(matches.values())
        if stray := next((name for name in self.inputs if name not in driven), None):
            raise InputError(
                f"{self.label}: its input {stray!r} is not among the problem's "
                f"({listed(terms.inputs)}).{did_you_mean(stray, terms.inputs)} Give both sides "
                f"the same names or the same number of inputs, not {len(self.inputs)} and "
                f"{len(terms.inputs)}."
            )
        for field in terms.fields:
            is_bit = field.kind is FieldKind.INTEGER and (field.low, field.size) == (0, 2)
            if field.name in matches and field.kind is not FieldKind.BOOLEAN and not is_bit:
                raise InputError(f"{self.label}: {field.name!r} is one bit here. Declare it bool.")
        if unread := [name for name in terms.inputs if name not in matches]:
            terms.notices.append(f"{self.label} does not read {listed(unread)}.")
        own = dict(zip(self.inputs, self.ports.inputs, strict=True))
        return {name: own[port] for name, port in matches.items()}

    def output_ports(self, terms: Terms, nets: Collection[str] = ()) -> dict[str, str]:
        """Return the port or inner net that gives each output, and each signal that is there."""
        own = {net: net for net in nets} | dict(zip(self.outputs, self.ports.outputs, strict=True))
        matches = match_names(terms.answers, self.outputs)
        if any(name not in matches for name in terms.outputs):
            spare = [port for port in self.outputs if port not in terms.signals]
            matches |= match_ports(self.label, "outputs", spare, terms.outputs, terms.notices)
        matches |= match_names([name for name in terms.answers if name not in matches], nets)
        for name in terms.outputs:
            if name not in matches:
                cure = "Name the outputs to compare in `outputs`."
                raise unmatched(self.label, "output", name, self.outputs, cure)
        return {name: own[matches[name]] for name in terms.answers if name in matches}


def _renamed(own: tuple[str, ...], matches: Mapping[str, str]) -> tuple[str, ...]:
    names = {port: name for name, port in matches.items()}
    return tuple(names.get(port, port) for port in own)
