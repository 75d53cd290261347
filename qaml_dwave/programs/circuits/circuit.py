"""A circuit as every reader gives it: ports, a network of gates, and registers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.programs.circuits.ports import Ports


class Register(NamedTuple):
    """One bit of state. It is the network's input `net`, and takes `next` as a frame ends.

    `initial` is None where the file does not say. `name` is what the designer calls it.
    """

    name: str
    net: str
    next: Literal
    initial: int | None


class Clock(NamedTuple):
    port: str
    falling: bool = False


@dataclass(frozen=True, eq=False)
class Circuit:
    """A circuit in its own names. `care` has an entry for each output with don't-cares.

    `gates_decide` says that the outputs have definite values even there. `caveats` name what the
    file leaves in doubt, and how it was read. `module` is its name in the file.

    A Verilog module has `buses`, the bits of each port, lowest first; the ports that are `signed`;
    and `register_paths`, by which Verilog outside it can name a register, even one left out here.
    """

    ports: Ports
    network: Network
    outputs: Mapping[str, Literal]
    nets: Mapping[str, Literal] = field(default_factory=dict)
    care: Mapping[str, Literal] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    gates_decide: bool = False
    registers: tuple[Register, ...] = ()
    clock: Clock | None = None
    module: str = ""
    buses: Mapping[str, Sequence[str]] | None = None
    signed: tuple[str, ...] = ()
    register_paths: Mapping[str, str] = field(default_factory=dict)

    def idle_inputs(self) -> set[str]:
        """Return the inputs that no output or register reads."""
        read = {*self.network.cone([*self.outputs.values(), *(r.next for r in self.registers)])}
        return {name for name in self.ports.inputs if self.network.inputs[name] >> 1 not in read}
