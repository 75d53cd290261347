"""How a problem's inputs and outputs are wired to a circuit's ports."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from qaml_dwave.programs.circuits.circuit import Circuit


class Wiring(NamedTuple):
    """The bits that each input of one frame drives, and that give each output, lowest first.

    `signed` names the outputs that are in two's complement.
    """

    circuit: Circuit
    inputs: Mapping[str, Sequence[str]]
    outputs: Mapping[str, Sequence[str]]
    signed: Collection[str] = ()
