"""Gate libraries in the genlib format of SIS and ABC. Only each gate's function is read."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.text import read_text
from qaml_dwave.logic.network import FALSE, TRUE, Literal, Network
from qaml_dwave.programs.circuits.cells import check_pins
from qaml_dwave.programs.circuits.netlist import Gate, Netlist
from qaml_dwave.programs.circuits.reading import at

_KEYWORD = re.compile(r"(?<![^\s;])GATE\s")
_GATE = re.compile(r'\s*"?([^\s"]+)"?\s+\S+\s+([^\s=]+)\s*=([^;]*);')
_TOKEN = re.compile(r"[\w\[\].$]+|\S")
_SPELLINGS = {"&": "*", "|": "+", "~": "!"}
_BINDING = {"(": 0, "+": 1, "^": 2, "*": 3, "!": 4}
_JOIN = {"+": Network.or_, "^": Network.xor, "*": Network.and_}
_CONSTANTS = {"CONST0": FALSE, "CONST1": TRUE}


@dataclass(frozen=True)
class GateFunction:
    """One output of a gate: its input pins, and its operands and operators in postfix order."""

    pins: tuple[str, ...]
    steps: tuple[str, ...]

    def __call__(self, network: Network, fanin: Sequence[Literal]) -> Literal:
        values, stack = _CONSTANTS | dict(zip(self.pins, fanin, strict=True)), []
        for step in self.steps:
            if step in values:
                stack.append(values[step])
            elif step == "!":
                stack[-1] ^= 1
            else:
                stack.append(_JOIN[step](network, stack.pop(), stack.pop()))
        return stack[0]


Library = Mapping[str, Mapping[str, GateFunction]]
"""The formula of each output pin of each gate."""


def read_genlib(path: Path) -> Library:
    text = re.sub("#.*", "", read_text(path, limits.GENLIB_BYTES))
    before, *entries = _KEYWORD.split(text)
    if not entries:
        raise InputError(f"{path}: holds no GATE. Name a library in the genlib format.")
    library: dict[str, dict[str, GateFunction]] = {}
    line = before.count("\n") + 1
    for entry in entries:
        gate = _GATE.match(entry)
        formula = _formula(gate[3]) if gate else None
        if gate is None or formula is None:
            raise at(path, line, "cannot read this gate. Write GATE nand2 2 O=!(a*b);")
        # A gate of several outputs is listed once for each.
        if library.setdefault(gate[1], {}).setdefault(gate[2], formula) != formula:
            raise at(path, line, f"{gate[1]!r} was defined otherwise above. Keep one.")
        line += entry.count("\n")
    # ABC writes these where a library has no constants.
    for value in "01":
        library.setdefault(f"_const{value}_", {"z": GateFunction((), (f"CONST{value}",))})
    return library


def place_gate(
    netlist: Netlist,
    name: str,
    outputs: Mapping[str, GateFunction],
    pins: Mapping[str, str],
    line: int,
) -> int:
    """Add a library's gate to the netlist, and return about how many two-input gates it needs."""
    used = {pin: formula for pin, formula in outputs.items() if pin in pins} or outputs
    inputs = dict.fromkeys(pin for formula in outputs.values() for pin in formula.pins)
    check_pins(netlist, name, [*inputs, *used], pins, line)
    for pin, formula in used.items():
        netlist.drive(pins[pin], Gate(formula, [pins[each] for each in formula.pins], line))
    return sum(len(formula.steps) // 2 for formula in used.values())


def _formula(text: str) -> GateFunction | None:
    """Parse by the shunting-yard method. Return None if the text is no formula."""
    steps: list[str] = []
    waiting, has_operand = ["("], False

    def apply_down_to(binding: int) -> None:
        while waiting and _BINDING[waiting[-1]] >= binding:
            steps.append(waiting.pop())

    for token in [*(_SPELLINGS.get(each, each) for each in _TOKEN.findall(text)), ")"]:
        follows_operand = token in (*_JOIN, ")", "'")
        if not waiting or (follows_operand and not has_operand):
            return None
        if token in _JOIN or (has_operand and not follows_operand):
            # Two operands side by side are a product.
            operator = token if token in _JOIN else "*"
            apply_down_to(_BINDING[operator])
            waiting.append(operator)
        has_operand = token not in _BINDING
        if token == ")":
            apply_down_to(1)
            waiting.pop()
        elif token in ("(", "!"):
            waiting.append(token)
        elif has_operand:
            steps.append("!" if token == "'" else token)
    pins = dict.fromkeys(step for step in steps if step not in _BINDING and step not in _CONSTANTS)
    is_whole = not waiting and all(re.search(r"\w", pin) for pin in pins)
    return GateFunction(tuple(pins), tuple(steps)) if is_whole else None
