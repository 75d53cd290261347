"""One side's layered classifier, whether it was learned from rows or read from a netlist."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from qaml_dwave.logic.columns import BoolArray, unpack
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Codes
from qaml_dwave.logic.network import Literal, Network


@dataclass(frozen=True, eq=False)
class Model:
    """A network over the bits of `encoding`, with one literal for each output bit.

    The weak classifier for an output is "the output bit equals this literal". The strong
    classifier accepts an input-output vector when all of them agree.

    `signals` names inner literals, in order: declared signals, or a netlist's nets.
    `care` is, for an output that has don't-cares, the literal that holds where it is specified.
    """

    encoding: Encoding
    network: Network
    outputs: Mapping[str, Literal]
    signals: Mapping[str, Literal] = field(default_factory=dict)
    care: Mapping[str, Literal] = field(default_factory=dict)

    def predict(self, codes: Codes) -> dict[str, BoolArray]:
        """Return each output bit's value on each input."""
        columns = self.network.evaluate(
            self.outputs.values(), self.encoding.columns(codes), len(codes)
        )
        return {
            name: unpack(column, len(codes))
            for name, column in zip(self.outputs, columns, strict=True)
        }
