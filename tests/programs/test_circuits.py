import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.programs.circuits.pla import read_pla_table
from qaml_dwave.programs.loading import pair_problem
from tests.support.sides import agree, answers, every_input, logged, write

GATES = {
    "AND": all,
    "OR": any,
    "XOR": lambda bits: sum(bits) % 2,
    "NAND": lambda bits: not all(bits),
    "NOR": lambda bits: not any(bits),
    "XNOR": lambda bits: 1 - sum(bits) % 2,
    "NOT": lambda bits: not bits[0],
    "BUFF": lambda bits: bits[0],
}
AND_NOT = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(b)\ny = AND(a, n)\n"
BLIF_HEAD = ".model m\n.inputs a b\n.outputs y\n"


def alone(name, text):
    return pair_problem(write(name, text), name)


@st.composite
def netlists(draw):
    """Return gates over the inputs n0 to n2, and the same gates in another order."""
    gates = []
    for net in range(3, draw(st.integers(4, 10))):
        kind = draw(st.sampled_from(list(GATES)))
        most = 1 if kind in ("NOT", "BUFF") else 4
        gates.append(
            (net, kind, draw(st.lists(st.integers(0, net - 1), min_size=1, max_size=most)))
        )
    return gates, draw(st.permutations(gates))


def truth_table(gates):
    for bits in map(list, itertools.product((0, 1), repeat=3)):
        for _, kind, fanin in gates:
            bits.append(int(GATES[kind]([bits[net] for net in fanin])))
        yield bits[-1]


@given(netlists(), st.booleans())
def test_bench_computes_what_its_gates_do(netlist, lower):
    gates, shuffled = netlist
    lines = ["INPUT(n0)", "INPUT( n1 ) # note", "INPUT(n2)", f"OUTPUT(n{gates[-1][0]})"]
    lines += [f"n{net} = {kind}({', '.join(f'n{n}' for n in ins)})" for net, kind, ins in shuffled]
    text = "\n".join(lines)
    problem = alone("c.bench", text.lower() if lower else text)
    expected = list(truth_table(gates))
    assert answers(problem) == expected
    (predicted,) = problem.spec.model.predict(every_input(problem)).values()
    assert predicted.tolist() == expected


@given(netlists(), st.sampled_from([0, 1]))
def test_blif_computes_what_its_on_or_off_covers_say(netlist, value):
    gates, shuffled = netlist
    lines = [".model m", ".inputs 0 1 \\", " 2", f".outputs {gates[-1][0]}"]
    for net, kind, fanin in shuffled:
        lines.append(f".names {' '.join(map(str, fanin))} {net}")
        for bits in itertools.product((0, 1), repeat=len(fanin)):
            if GATES[kind](bits) == value:
                lines.append(f"{''.join(map(str, bits))} {value}")
    assert answers(alone("c.blif", "\n".join(lines))) == list(truth_table(gates))


def covers(cube, bits):
    return all(sign in ("-", bit) for sign, bit in zip(cube, bits, strict=True))


cubes = st.lists(
    st.tuples(st.text("01-", min_size=3, max_size=3), st.sampled_from("01-~")), min_size=1
)


@given(cubes, st.sampled_from([" ", "|", "", "\n"]))
def test_pla_computes_its_on_set_and_leaves_dont_cares_open(rows, gap):
    problem = alone("c.pla", ".i 3\n.o 1\n" + "\n".join(map(gap.join, rows)))
    expected = []
    for bits in itertools.product("01", repeat=3):
        signs = {sign for cube, sign in rows if covers(cube, bits)}
        expected.append(None if "-" in signs else int("1" in signs))
    assert answers(problem) == expected
    assert read_pla_table("c.pla")[0].column("y0").values().tolist() == expected
    assert bool(problem.spec.model.care) == (None in expected)


@given(cubes)
def test_a_pla_of_type_fr_is_a_log_of_its_rows(rows):
    problem = alone("c.pla", ".i 3\n.o 1\n.type fr\n" + "\n".join(map(" ".join, rows)))
    expected = [
        (*map(int, bits), {"0": 0, "1": 1}.get(sign))
        for cube, sign in rows
        for bits in itertools.product("01", repeat=3)
        if covers(cube, bits)
    ]
    assert problem.spec.program is None
    assert sorted(logged(problem), key=str) == sorted(expected, key=str)


SAMPLES = {
    "c.bench": AND_NOT,
    "c.blif": BLIF_HEAD + ".subckt s p=a q=t\n.names t b y\n11 1\n.model s\n.inputs p\n"
    ".outputs q\n.names p q\n0 1\n.end\n",
    "c.pla": ".i 2\n.o 1\n.ilb a b\n.ob y\n.p 2\n.type fd\n1- 1\n01 -\n.e\n",
}


@pytest.mark.parametrize("name", SAMPLES)
@given(st.integers(0, 120), st.integers(0, 12), st.text("01-.=()\\ \nay", max_size=3))
def test_a_damaged_circuit_loads_or_is_refused_by_name(name, start, length, insert):
    text = SAMPLES[name]
    try:
        problem = alone(name, text[:start] + insert + text[start + length :])
    except InputError as error:
        assert name in str(error)
    else:
        assert problem.spec.log or agree(problem)


def test_blif_constants_subcircuits_and_dont_cares():
    constants = ".inputs a\n.outputs p q r\n.names p\n.names q\n1\n.names r\n 0\n"
    assert answers(alone("c.blif", constants)) == [(0, 1, 0)] * 2
    assert answers(alone("c.blif", SAMPLES["c.blif"])) == [0, 1, 0, 0]
    exdc = BLIF_HEAD + ".names a b y\n11 1\n.exdc\n.names a y\n0 1\n.end\n"
    assert answers(alone("c.blif", exdc)) == [None, None, 0, 1]


def test_a_long_chain_listed_backwards_needs_no_recursion():
    gates = [f"n{net + 1} = XOR(n{net}, a)" for net in reversed(range(5001))]
    problem = alone("c.bench", "\n".join(["INPUT(a)", "INPUT(n0)", "OUTPUT(n5001)", *gates]))
    assert answers(problem) == [0, 1, 1, 0]
    assert len(problem.spec.model.signals) == 5000


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("c.bench", AND_NOT + "q = DFF(y)\nOUTPUT(q)", r"1 register \(q\).*frames=10"),
        ("c.bench", AND_NOT + "p = NOT(q)\nq = NOT(p)", "a loop runs through [pq], [pq]"),
        (
            "c.bench",
            AND_NOT + "p = NOT(nn)\nOUTPUT(p)",
            "line 6: nothing drives 'nn'. Did you mean 'n'",
        ),
        ("c.bench", AND_NOT + "n = NOT(a)", "already driven on line 4"),
        ("c.bench", AND_NOT + "p = NANND(a, b)", "Did you mean 'NAND'"),
        ("c.bench", AND_NOT + "p = NOT(a, b)", "NOT has 2 inputs"),
        ("c.bench", AND_NOT + "a = NOT(b)", "'a' is an input"),
        ("c.blif", BLIF_HEAD + ".latch a y 5", "line 4: cannot read this .latch"),
        ("c.blif", BLIF_HEAD + ".names a b y\n1 1", "line 5: '11' is not a row"),
        ("c.blif", BLIF_HEAD + ".names a b y\n11 1\n00 0", "both 0 and 1"),
        ("c.blif", BLIF_HEAD + ".gate and2 A=a B=b O=y", "needs logic that is not in this file"),
        ("c.blif", BLIF_HEAD + ".subckt m a=a b=b y=y", "holds itself"),
        ("c.pla", ".i 2\n.o 1\n1 1\n11 1", "line 3: this is not a row"),
        ("c.pla", ".i 2\n.o 1\n.ilb a\n11 1", ".ilb has 1 different names"),
        ("c.pla", ".i 99999999\n.o 1", "more than the limit"),
        ("c.vhd", "entity m is", "Convert it to Verilog"),
    ],
)
def test_faults_are_named(name, text, message):
    with pytest.raises(InputError, match=message):
        alone(name, text)


def test_the_gate_limit_counts_what_subcircuits_expand_to():
    levels = [f".model m{n}\n.subckt m{n + 1}\n.subckt m{n + 1}\n" for n in range(40)]
    with pytest.raises(InputError, match=f"limit of {limits.GATES:,} gates"):
        alone("c.blif", "".join(levels) + ".model m40\n")


def test_ports_match_by_name_whatever_their_order_or_case():
    other = write("b.txt", ".model m\n.inputs B A\n.outputs Y\n.names A B Y\n10 1\n")
    problem = pair_problem(write("a.bench", AND_NOT), other)
    assert agree(problem)
    assert not problem.notices


def test_ports_with_other_names_match_by_position_with_a_notice():
    problem = pair_problem(write("b.pla", ".i 2\n.o 1\n10 1\n"), write("a.bench", AND_NOT))
    assert agree(problem)
    assert [field.name for field in problem.fields] == ["a", "b"]
    assert "by position (x0 as a, x1 as b)" in problem.notices[0]


def test_pass_through_ports_match_wherever_they_are_listed():
    spec = write("a.bench", "INPUT(p)\nOUTPUT(p)\n" + AND_NOT)
    rest = "INPUT(c)\nINPUT(d)\nINPUT(q_I)\nOUTPUT(z)\nOUTPUT(q_O)\n"
    problem = pair_problem(spec, write("b.bench", rest + "q_O=BUF(q_I)\nm=NOT(d)\nz=AND(c,m)"))
    assert agree(problem)
    assert problem.outputs == ("p", "y")


def test_an_inner_net_can_be_a_signal_and_a_function_can_be_the_other_side():
    def reference(a, b):
        return {"y": a and not b, "n": not b}

    assert agree(pair_problem(reference, write("a.bench", AND_NOT), signals=["n"]))


def test_ports_that_cannot_match_are_refused():
    spec = write("a.bench", AND_NOT + "OUTPUT(n)")
    with pytest.raises(InputError, match=r"b\.bench: has no output named 'n'"):
        pair_problem(spec, write("b.bench", AND_NOT.replace("n ", "m ").replace("n)", "m)")))
    with pytest.raises(InputError, match="the same number of inputs"):
        pair_problem(spec, write("b.pla", ".i 3\n.o 2\n111 11"))
    with pytest.raises(InputError, match="'a' is one bit here"):
        pair_problem(spec, spec, inputs={"a": (0, 9), "b": bool})
