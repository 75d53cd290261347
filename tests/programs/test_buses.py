"""Ports such as A[0] and A[1] as one integer."""

from pathlib import Path

import pytest

import qaml_dwave as qaml
from tests.support.cli import run


def adder(name, width, cheap=0, form="{}[{}]", is_signed=False):
    """Write a ripple adder whose `cheap` low columns are OR gates."""
    a, b, o = ([form.format(bus, i) for i in range(width + 1)] for bus in "ABO")
    lines = [".model add", ".inputs " + " ".join(a[-2::-1] + b[:-1]), ".outputs " + " ".join(o)]
    lines += [f".names k{cheap}"]
    for i in range(width + is_signed):
        x, y = a[min(i, width - 1)], b[min(i, width - 1)]
        if i < cheap:
            lines += [f".names {x} {y} {o[i]}", "00 0"]
        else:
            lines += [f".names {x} {y} k{i} {o[i]}", "100 1", "010 1", "001 1", "111 1"]
            lines += [f".names {x} {y} k{i} k{i + 1}", "11- 1", "1-1 1", "-11 1"]
    lines += [] if is_signed else [f".names k{width} {o[width]}", "1 1"]
    Path(name).write_text("\n".join([*lines, ".end\n"]))
    return name


def add(a: int, b: int) -> int:
    return a + b


@pytest.mark.parametrize("form", ["{}[{}]", "{}<{}>", "{}{}"])
def test_a_netlist_is_compared_with_python_and_its_bugs_are_numbers(form):
    result = qaml.verify(add, adder("cheap.blif", 3, 1, form), explain=False)
    odd = [(a, b) for a in (1, 3, 5, 7) for b in (1, 3, 5, 7)]
    assert sorted((bug.inputs["a"], bug.inputs["b"]) for bug in result.bugs) == odd
    assert all(bug.spec["O"] == bug.impl["O"] + 1 == add(**bug.arguments) for bug in result.bugs)


def test_parameters_with_other_names_take_the_buses_in_order():
    result = qaml.verify(lambda x, y: x + y, adder("add.blif", 3))
    assert (result.proof, result.executions) == (True, 64)
    assert "by position" in result.verdict


@pytest.mark.parametrize(
    "options", [{"signed": ["A", "B", "O"]}, {"inputs": {"a": (-4, 3), "b": (-4, 3)}}]
)
def test_signed_buses_are_in_twos_complement(options):
    circuit = adder("add.blif", 3, is_signed=True)
    assert qaml.verify(add, circuit, **options).proof
    assert qaml.verify(add, circuit, max_bugs=1, explain=False).bugs


@pytest.mark.parametrize("is_signed", [False, True])
def test_a_wide_netlist_is_proved_against_an_equation(is_signed):
    spec, circuit = {"equations": {"O": "A + B"}}, adder("add.blif", 64, is_signed=is_signed)
    assert qaml.verify(spec, circuit, signed=["A", "B", "O"] * is_signed).proof


def test_a_proof_between_circuits_honours_the_tolerance():
    sides = adder("exact.blif", 12), adder("cheap.blif", 12, 4)
    assert qaml.verify(*sides, tolerance=15).verdict.endswith("with a tolerance of 15.")
    result = qaml.verify(*sides, tolerance=14, budget=3, max_bugs=1, explain=False)
    assert [bug.spec["O"] - bug.impl["O"] for bug in result.bugs] == [15]
    result = qaml.verify(*sides, tolerance=15, worst_case=True, budget=80)
    assert (result.proof, result.worst_case.error) == (True, 15)


def test_an_assumption_names_a_bus_and_otherwise_circuits_stay_in_bits():
    sides = adder("exact.blif", 4), adder("cheap.blif", 4, 1)
    bugs = run("verify", *sides, "--assume", "A < 3", "--no-explain", "--json").json["bugs"]
    found = sorted((bug["inputs"]["A"], bug["inputs"]["B"]) for bug in bugs)
    assert found == [(1, b) for b in range(1, 16, 2)]
    assert qaml.load_problem(*sides).inputs[:2] == ("A[3]", "A[2]")
    with pytest.raises(qaml.InputError, match="buses=True"):
        qaml.verify(qaml.load_problem(*sides), worst_case=True)


def test_a_narrower_circuit_is_a_caveat_and_a_range_that_does_not_fit_is_refused():
    result = qaml.verify(adder("narrow.blif", 2), adder("wide.blif", 3), buses=True)
    assert "A tried only from 0 to 3" in result.caveats
    with pytest.raises(qaml.InputError, match=r"within 0\.\.7 or -4\.\.3"):
        qaml.load_problem(add, "wide.blif", inputs={"a": (0, 8)})
    with pytest.raises(qaml.InputError, match="no circuit has a bus 'C'"):
        qaml.load_problem(add, "wide.blif", signed=["C"])


def test_a_bus_that_starts_above_0_is_a_caveat():
    Path("c.bench").write_text(
        "INPUT(A[0])\nINPUT(A[1])\nOUTPUT(S[1])\nOUTPUT(S[2])\nS[1] = BUF(A[0])\nS[2] = BUF(A[1])\n"
    )
    assert qaml.verify(lambda a: a, "c.bench").caveats == ("S[1] read as the units of S",)


def test_an_inner_net_with_the_name_of_numbered_ports_leaves_them_in_bits():
    Path("c.bench").write_text("INPUT(s0)\nINPUT(s1)\nOUTPUT(y)\ns = AND(s0, s1)\ny = NOT(s)\n")
    assert qaml.load_problem("c.bench", "c.bench", signals=["s"]).inputs == ("s0", "s1")
