"""Verilog is read as its author meant it, or the verdict says where it may not be."""

import shutil

import pytest

from qaml_dwave import load_problem, verify
from qaml_dwave.errors import InputError
from tests.support.sides import answers, write

pytestmark = pytest.mark.skipif(not shutil.which("yosys"), reason="needs Yosys")

PORTS = "input [1:0] a, b, output [1:0] y"
ROM = "reg [1:0] r[0:2]; initial begin r[0] = 1; r[1] = 2; r[2] = 3; end"


def module(body, ports=PORTS, name="m.v"):
    return str(write(name, f"module m({ports});\n{body}\nendmodule"))


def first(a: int, b: int) -> int:
    return a


@pytest.mark.parametrize(
    ("body", "caveats"),
    [
        (f"{ROM} assign y = b[a[0]] + a / 3 + r[a[0]];", []),
        (
            f"{ROM} assign y = b[a] + a / b + r[a];",
            ["division by zero", "select past a vector's end", "address outside a memory"],
        ),
        (
            "assign y = a; // synopsys translate_off\nassign y = b; // synopsys translate_on",
            ["m.v read as for synthesis (translate_off)"],
        ),
    ],
)
def test_what_a_simulator_reads_otherwise_is_a_caveat(body, caveats):
    said = "; ".join(load_problem(first, module(body)).caveats)
    assert all(each in said for each in caveats)
    assert ("Yosys" in said or "synthesis" in said) == bool(caveats)


@pytest.mark.parametrize(
    ("events", "is_named"), [("(a)", True), (" (a or b)", True), ("*", False), ("( * )", False)]
)
def test_a_sensitivity_list_is_a_caveat(events, is_named):
    design = module(f"always @{events} y = a & b;", PORTS.replace("output", "output reg"))
    assert ("sensitivity" in "; ".join(load_problem(first, design).caveats)) == is_named


def test_a_memory_need_not_fill_its_addresses():
    design = module(f"{ROM} assign y = r[a];", "input [1:0] a, output [1:0] y")
    assert answers(load_problem(design, lambda a: 0, inputs={"a": (0, 2)})) == [1, 2, 3]


def test_a_number_has_its_declared_order_and_sign():
    design = module("assign y = a + b;", "input signed [0:1] a, b, output signed [1:-2] y")

    def add(a: int, b: int) -> int:
        return a + b

    result = verify(add, design)
    assert (result.proof, result.caveats) == (True, ())


def test_vectors_of_opposite_ranges_meet_by_significance():
    spec = module("assign y = a;", "input [1:0] a, output [1:0] y", "s.v")
    impl = module("assign y = {a[1], a[0]};", "input [0:1] a, output [1:0] y")
    assert {bug.inputs["a"] for bug in verify(spec, impl, explain=False).bugs} == {1, 2}


def test_a_wire_that_only_renames_another_can_be_compared():
    design = module("wire t = a; assign y = !a;", "input a, output y")
    assert verify({"equations": {"t": "a"}}, design, outputs=["t"]).proof


@pytest.mark.parametrize(
    ("body", "ports", "message"),
    [
        ("assign y = \\a[0] ;", "input [1:0] a, input \\a[0] , output y", "two ports are spelt"),
        ("assign y = a; assign y = b;", PORTS, "shares a net with another driver"),
    ],
)
def test_nets_that_would_be_confused_are_refused(body, ports, message):
    with pytest.raises(InputError, match=message):
        load_problem(module(body, ports), first)
