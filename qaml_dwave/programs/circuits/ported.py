"""A side whose inputs and outputs are Boolean ports: a circuit, or a PLA of known rows."""

from collections.abc import Collection, Mapping, Sequence

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.programs.circuits.ports import Matcher, Ports
from qaml_dwave.programs.source import SWITCH_ALIASES, Aliases, Source, Terms, unmatched


class PortedSource(Source):
    """A side whose inputs and outputs are Boolean ports.

    `inputs` and `outputs` are the ports, under the other side's names once it follows that.
    """

    def __init__(self, ports: Ports) -> None:
        self.ports, self.label = ports, ports.label
        self.inputs, self.outputs = ports.inputs, ports.outputs
        # The outputs that the user named, which may be inner nets.
        self.asked_for: Collection[str] = ()

    def follow(self, leader: "PortedSource", notices: list[str], caveats: list[str]) -> None:
        """Take the leader's names for the ports that match its own."""
        inputs, outputs = Matcher(self.label, notices, caveats).align(self.ports, leader.ports)
        self.inputs = _renamed(self.ports.inputs, inputs)
        self.outputs = _renamed(self.ports.outputs, outputs)

    def field(self, name: str) -> Field | None:
        return Field.boolean(name)

    def aliases(self, terms: Terms) -> Mapping[str, Aliases]:
        return dict.fromkeys(terms.answers, SWITCH_ALIASES)

    def input_ports(self, terms: Terms) -> dict[str, str]:
        """Return the port that each field drives, by the field's name."""
        matches = self._match("inputs", self.inputs, terms.inputs, terms)
        driven = set(matches.values())
        if stray := next((name for name in self.inputs if name not in driven), None):
            raise InputError(
                f"{self.label}: its input {stray!r} is not among the problem's "
                f"({listed(terms.inputs)}).{did_you_mean(stray, terms.inputs)} Give both sides "
                f"the same names or the same number of inputs, not {len(self.inputs)} and "
                f"{len(terms.inputs)}."
            )
        own = dict(zip(self.inputs, self.ports.inputs, strict=True))
        for field in terms.fields:
            if field.name in matches:
                self.check_input(field, own[matches[field.name]])
        if unread := [name for name in terms.inputs if name not in matches]:
            terms.notices.append(f"{self.label} does not read {listed(unread)}.")
        return {name: own[port] for name, port in matches.items()}

    def check_input(self, field: Field, port: str) -> None:
        """Refuse a field whose values this port cannot take."""
        is_bit = field.kind is FieldKind.INTEGER and (field.low, field.size) == (0, 2)
        if field.kind is not FieldKind.BOOLEAN and not is_bit:
            raise InputError(f"{self.label}: {field.name!r} is one bit here. Declare it bool.")

    def output_ports(self, terms: Terms, nets: Collection[str] = ()) -> dict[str, str]:
        """Return the port or inner net that gives each output, and each signal that is there."""
        own = dict(zip(self.outputs, self.ports.outputs, strict=True))
        named = match_names(terms.answers, self.outputs)
        alike = match_names([name for name in terms.answers if name not in named], nets)
        # An inner net that happens to have an output's name stands in only where no port can.
        inner = {n: net for n, net in alike.items() if n in self.asked_for or n in terms.signals}
        wanted = [name for name in terms.outputs if name not in inner]
        signals = {name: port for name, port in named.items() if name in terms.signals}
        spare = [port for port in self.outputs if port not in signals.values()]
        matches = self._match("outputs", spare, wanted, terms)
        if lacking := [name for name in wanted if name not in matches]:
            if absent := next((name for name in lacking if name not in alike), None):
                cure = "Name the outputs to compare in `outputs`."
                raise unmatched(self.label, "output", absent, self.outputs, cure)
            inner |= {name: alike[name] for name in lacking}
            terms.caveats.append(f"inner nets taken for outputs ({listed(lacking, 3)})")
        compared = set(matches.values())
        if left := [port for port in self.outputs if port not in compared]:
            terms.caveats.append(f"{listed(left)} not compared")
        ports = {name: own[port] for name, port in (matches | signals).items()} | inner
        return {name: ports[name] for name in terms.answers if name in ports}

    def _match(
        self, kind: str, own: Sequence[str], wanted: Sequence[str], terms: Terms
    ) -> dict[str, str]:
        # Names that the file did not give count only where the other side uses them throughout.
        agreed = len(match_names(wanted, own)) == min(len(wanted), len(own))
        named = agreed or kind not in self.ports.counted
        return Matcher(self.label, terms.notices, terms.caveats).match(kind, own, wanted, named)


def _renamed(own: tuple[str, ...], matches: Mapping[str, str]) -> tuple[str, ...]:
    names = {port: name for name, port in matches.items()}
    return tuple(names.get(port, port) for port in own)
