"""Yosys's one-bit cells, such as $_AND_ and $_SDFFE_PP0P_, as gates and registers."""

import re
from collections.abc import Mapping, Sequence

from qaml_dwave.files.names import listed
from qaml_dwave.logic.network import FALSE, TRUE, Network
from qaml_dwave.programs.circuits.netlist import ONE_CLOCK, Gate, Latch, Netlist, Operation
from qaml_dwave.programs.circuits.reading import at

LEVEL_SENSITIVE = (
    f"is a level-sensitive latch. {ONE_CLOCK}: use a flip-flop, or assign it on every path."
)
WIRE: Operation = lambda _, fanin: fanin[0]  # noqa: E731
CONSTANTS: Mapping[str, Operation] = {"0": lambda *_: FALSE, "1": lambda *_: TRUE}

# Each gate's input pins, and its output Y.
_GATES: dict[str, tuple[str, Operation]] = {
    "$_BUF_": ("A", WIRE),
    "$_NOT_": ("A", lambda _, x: x[0] ^ 1),
    "$_AND_": ("AB", Network.all_of),
    "$_OR_": ("AB", Network.any_of),
    "$_XOR_": ("AB", Network.parity),
    "$_NAND_": ("AB", lambda network, x: network.all_of(x) ^ 1),
    "$_NOR_": ("AB", lambda network, x: network.any_of(x) ^ 1),
    "$_XNOR_": ("AB", lambda network, x: network.parity(x) ^ 1),
    "$_ANDNOT_": ("AB", lambda network, x: network.and_(x[0], x[1] ^ 1)),
    "$_ORNOT_": ("AB", lambda network, x: network.or_(x[0], x[1] ^ 1)),
    "$_MUX_": ("SBA", lambda network, x: network.choose(*x)),
    "$_NMUX_": ("SBA", lambda network, x: network.choose(*x) ^ 1),
}
_STORING = re.compile(r"\$_(FF|SR|DLATCH|DLATCHSR|(?:S|AL)?DFF[A-Z]*)_(?:([NP01]+)_)?")
# What the letters of a flip-flop's name give: each pin's polarity, and V, the value on reset.
_LETTERS = {
    "FF": [""],
    "DFF": ["C", "CRV"],
    "DFFE": ["CE", "CRVE"],
    "SDFF": ["CRV"],
    "SDFFE": ["CRVE"],
    "SDFFCE": ["CRVE"],
    "DFFSR": ["CSR"],
    "DFFSRE": ["CSRE"],
    "ALDFF": ["CL"],
    "ALDFFE": ["CLE"],
}


def place_cell(
    netlist: Netlist, kind: str, pins: Mapping[str, str], line: int, initial: int | None = None
) -> bool:
    """Add a cell to the netlist. Return False if it is not one that is known here."""
    if kind in _GATES:
        inputs, operation = _GATES[kind]
        check_pins(netlist, kind, [*inputs, "Y"], pins, line)
        netlist.drive(pins["Y"], Gate(operation, [pins[pin] for pin in inputs], line))
        return True
    named = _STORING.fullmatch(kind)
    if named is None or "Q" not in pins:
        return False
    family, letters = named[1], named[2] or ""
    if family not in _LETTERS:
        netlist.drive(pins["Q"], Latch(pins["Q"], line, refusal=f"{pins['Q']!r} {LEVEL_SENSITIVE}"))
        return True
    meaning = next((each for each in _LETTERS[family] if len(each) == len(letters)), None)
    if meaning is None:
        return False
    wanted = ["D", "Q", *meaning.replace("V", ""), *(["AD"] if "L" in meaning else [])]
    check_pins(netlist, kind, wanted, pins, line)
    _FlipFlop(netlist, dict(zip(meaning, letters, strict=True)), pins, line).place(family, initial)
    return True


def check_pins(
    netlist: Netlist, kind: str, wanted: Sequence[str], pins: Mapping[str, str], line: int
) -> None:
    if pins.keys() != set(wanted):
        said = f"{kind} has the pins {listed(wanted)}, not {listed(pins) or 'none'}."
        raise at(netlist.path, line, f"{said} Connect each of them.")


class _FlipFlop:
    """A register with multiplexers around it. A space keeps their nets apart from the file's."""

    def __init__(
        self, netlist: Netlist, letters: Mapping[str, str], pins: Mapping[str, str], line: int
    ) -> None:
        self._netlist, self._letters, self._pins, self._line = netlist, letters, pins, line
        self._count = 0

    def place(self, family: str, initial: int | None) -> None:
        pins, letters = self._pins, self._letters
        q, is_synchronous = pins["Q"], family.startswith("S")
        # Each control pin with the net that it selects. The last has priority.
        controls = [("E", "")] * ("E" in letters) + [("L", pins.get("AD", ""))] * ("L" in letters)
        controls += [
            (pin, self._gate(CONSTANTS["1" if value == "1" else "0"], []))
            for pin, value in (("S", "1"), ("R", letters.get("V")))
            if pin in letters
        ]
        data = self._selected(pins["D"], controls[::-1] if family == "SDFFCE" else controls)
        # An asynchronous control also shows at the output within the frame.
        overrides = [] if is_synchronous else [each for each in controls if each[0] != "E"]
        stored = f"{q} stored" if overrides else q
        nets = [pins[pin] for pin, _ in overrides]
        latch = Latch(data, self._line, initial, pins.get("C"), letters.get("C") == "N", q, nets)
        self._netlist.drive(stored, latch)
        if overrides:
            self._netlist.drive(q, Gate(WIRE, [self._selected(stored, overrides)], self._line))

    def _selected(self, net: str, controls: Sequence[tuple[str, str]]) -> str:
        for pin, chosen in controls:
            arms = [net, self._pins["Q"]] if pin == "E" else [chosen, net]
            if self._letters[pin] == "N":
                arms.reverse()
            net = self._gate(_GATES["$_MUX_"][1], [self._pins[pin], *arms])
        return net

    def _gate(self, operation: Operation, fanin: list[str]) -> str:
        self._count += 1
        net = f"{self._pins['Q']} {self._count}"
        self._netlist.drive(net, Gate(operation, fanin, self._line))
        return net
