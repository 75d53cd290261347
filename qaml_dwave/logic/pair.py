"""Two models in one network, so that what they have in common is one node."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from qaml_dwave.logic.columns import BoolArray, unpack
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Codes
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import TRUE, Literal, Network

LiteralPair = tuple[Literal, Literal]
"""A specification literal and the implementation literal that ought to equal it."""


@dataclass(frozen=True, eq=False)
class ModelPair:
    """Both sides' models in one network.

    `outputs` holds only the output bits whose two models are not the same node.

    `names` gives nodes the names of their signals, such as "impl.carry3", for reports.
    `legal` holds on the inputs that count, as far as the network can say which those are.
    """

    encoding: Encoding
    network: Network
    outputs: Mapping[str, LiteralPair]
    names: Mapping[int, str] = field(default_factory=dict)
    legal: Literal = TRUE

    @classmethod
    def join(cls, spec: Model, impl: Model, legal: Model | None = None) -> "ModelPair":
        """Join two models, and perhaps a third whose outputs all hold on legal inputs."""
        bits = spec.encoding.bits + impl.encoding.bits + (legal.encoding.bits if legal else ())
        encoding = Encoding(spec.encoding.fields, bits)
        network = Network()
        for name in encoding.names:
            network.input(name)
        spec_outputs, spec_signals, spec_care = _graft(network, spec)
        impl_outputs, impl_signals, impl_care = _graft(network, impl)
        outputs = {}
        for name, wanted in spec_outputs.items():
            given = impl_outputs.get(name, wanted)
            if given != wanted:
                care = network.and_(spec_care.get(name, TRUE), impl_care.get(name, TRUE))
                outputs[name] = (network.and_(wanted, care), network.and_(given, care))
        unequal = {name: twin for name, twin in outputs.items() if twin[0] != twin[1]}
        names: dict[int, str] = {}
        for side, named in (
            ("spec", spec_outputs | spec_signals),
            ("impl", impl_outputs | impl_signals),
        ):
            for name, literal in named.items():
                if network.is_gate(literal >> 1):
                    names.setdefault(literal >> 1, f"{side}.{name}")
        demands = _graft(network, legal)[0].values() if legal else ()
        return cls(encoding, network, unequal, names, network.all_of(demands))

    @property
    def literals(self) -> list[Literal]:
        """The specification's and the implementation's literal of each output in turn."""
        return [literal for both in self.outputs.values() for literal in both]

    def differ(self, codes: Codes) -> BoolArray:
        """Return, for each input, whether the two models give different outputs."""
        columns = self.network.evaluate(self.literals, self.encoding.columns(codes), len(codes))
        differing = 0
        for wanted, given in zip(columns[::2], columns[1::2], strict=True):
            differing |= wanted ^ given
        return unpack(differing, len(codes))


def _graft(network: Network, model: Model) -> list[dict[str, Literal]]:
    groups = (model.outputs, model.signals, model.care)
    literals = [literal for group in groups for literal in group.values()]
    copies = iter(network.graft(model.network, literals))
    return [{name: next(copies) for name in group} for group in groups]
