"""Random state machines of AND gates, in AIGER's numbering, and each format's way to write them."""

from typing import NamedTuple

from hypothesis import strategies as st

INPUTS = 2


class Machine(NamedTuple):
    latches: list  # (next, initial)
    gates: list  # (left, right), the larger first
    output: int

    @property
    def first_gate(self):
        return 1 + INPUTS + len(self.latches)

    def run(self, bits):
        """Return the output in each frame, given every frame's inputs in one list."""
        state, outputs = [initial or 0 for _, initial in self.latches], []
        for start in range(0, len(bits), INPUTS):
            values = [0, *bits[start : start + INPUTS], *state]
            for left, right in self.gates:
                values.append((values[left >> 1] ^ left & 1) & (values[right >> 1] ^ right & 1))
            outputs.append(values[self.output >> 1] ^ self.output & 1)
            state = [values[data >> 1] ^ data & 1 for data, _ in self.latches]
        return tuple(outputs)


@st.composite
def machines(draw):
    latches, count = draw(st.integers(1, 3)), draw(st.integers(1, 6))
    first = 1 + INPUTS + latches
    gates = [
        tuple(sorted((draw(st.integers(2, 2 * node - 1)) for _ in "ab"), reverse=True))
        for node in range(first, first + count)
    ]
    literals = st.integers(2, 2 * (first + count) - 1)
    stored = [(draw(literals), draw(st.sampled_from([0, 1, None]))) for _ in range(latches)]
    return Machine(stored, gates, draw(st.integers(2 + 2 * INPUTS, 2 * (first + count) - 1)))


def as_aiger(machine, binary):
    first, count = machine.first_gate, len(machine.gates)
    kind = "aig" if binary else "aag"
    lines = [f"{kind} {first + count - 1} {INPUTS} {len(machine.latches)} 1 {count}"]
    lines += [] if binary else [str(2 + 2 * each) for each in range(INPUTS)]
    for node, (data, initial) in enumerate(machine.latches, 1 + INPUTS):
        lines.append(
            f"{'' if binary else 2 * node} {data} {2 * node if initial is None else initial}"
        )
    lines.append(str(machine.output))
    gates = list(enumerate(machine.gates, first))
    if binary:
        body = bytes(step for node, (a, b) in gates for step in (2 * node - a, a - b))
    else:
        body = "".join(f"{2 * node} {a} {b}\n" for node, (a, b) in reversed(gates)).encode()
    return "\n".join([*lines, ""]).encode() + body + b"i0 n2\ni1 n4\no0 y\nc\nanything\n"


def _netlist(machine, head, inverter, gate, latch, buffer):
    lines = [
        inverter.format(2 * n, 2 * n + 1) for n in range(1, machine.first_gate + len(machine.gates))
    ]
    lines += [gate.format(*pair, 2 * n) for n, pair in enumerate(machine.gates, machine.first_gate)]
    lines += [
        latch(data, 2 * n, initial) for n, (data, initial) in enumerate(machine.latches, 1 + INPUTS)
    ]
    return "\n".join([head, *lines, buffer.format(machine.output), ""])


def as_bench(machine):
    return _netlist(
        machine,
        "INPUT(n2)\nINPUT(n4)\nOUTPUT(y)",
        "n{1} = NOT(n{0})",
        "n{2} = AND(n{0}, n{1})",
        lambda data, net, initial: f"n{net} = DFF{'' if initial is None else initial}(n{data})",
        "y = BUFF(n{0})",
    ).encode()


def as_blif(machine):
    return _netlist(
        machine,
        ".model m\n.inputs n2 clk n4\n.outputs y",
        ".names n{0} n{1}\n0 1",
        ".names n{0} n{1} n{2}\n11 1",
        lambda data, net, initial: (
            f".latch n{data} n{net} re clk {2 if initial is None else initial}"
        ),
        ".conn n{0} y",
    ).encode()


def as_verilog(machine):
    def register(data, net, initial):
        start = "" if initial is None else f" = {initial}"
        return f"reg n{net}{start}; always @(posedge clk) n{net} <= n{data};"

    return _netlist(
        machine,
        "module m(input n2, clk, n4, output y);",
        "wire n{1} = !n{0};",
        "wire n{2} = n{0} & n{1};",
        register,
        "assign y = n{0};\nendmodule",
    ).encode()
