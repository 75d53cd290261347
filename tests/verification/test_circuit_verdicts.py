"""Files that could be misread into a false proof or a false bug."""

import itertools
import random

import pytest

from qaml_dwave import QamlError, verify
from qaml_dwave.programs.loading import pair_problem
from qaml_dwave.verification.proving import exhaustive, settling
from tests.support.formats import WRITERS
from tests.support.sides import agree, answers, write


def blif(inputs, body, outputs="y", name="m"):
    return f".model {name}\n.inputs {inputs}\n.outputs {outputs}\n{body}\n.end\n"


def load(spec, impl, **settings):
    return pair_problem(write("spec.txt", spec), write("impl.txt", impl), **settings)


def shuffled_and_renamed(rng, names):
    """Return new names for the ports, and an order in which the renamed keep their own order."""
    new = [rng.choice([name, name, name.upper(), f"{name}_new"]) for name in names]
    renamed = iter([name for name in new if name.endswith("_new")])
    order = [next(renamed) if n.endswith("_new") else n for n in rng.sample(new, len(new))]
    return new, order


@pytest.mark.parametrize("by_solver", [False, True], ids=["exhaustive", "sat"])
@pytest.mark.parametrize("formats", [*itertools.product(WRITERS, repeat=2)], ids="-".join)
def test_verdicts_agree_with_brute_force_in_every_format(formats, by_solver, monkeypatch):
    # The sampler finds nothing, so that the verdict rests on the proving step alone.
    monkeypatch.setattr(settling, "search_pair", lambda *_: "no_new_candidates")
    if by_solver:
        monkeypatch.setattr(exhaustive, "_MOST_INPUTS", 0)
    rng = random.Random(str((formats, by_solver)))
    for _ in range(6):
        inputs, outputs = list("abcd")[: rng.randint(2, 4)], list("xyz")[: rng.randint(1, 3)]
        rows = list(itertools.product((0, 1), repeat=len(inputs)))
        wanted = {name: [rng.randint(0, 1) for _ in rows] for name in outputs}
        given = [list(table) for table in wanted.values()]
        faulty = sorted(rng.sample(range(len(rows)), rng.choice([0, 0, 1, 3])))
        for row in faulty:
            rng.choice(given)[row] ^= 1
        new_inputs, input_order = shuffled_and_renamed(rng, inputs)
        new_outputs, output_order = shuffled_and_renamed(rng, outputs)
        tables = dict(zip(new_outputs, given, strict=True))
        spec = WRITERS[formats[0]](rng, inputs, wanted, inputs, outputs)
        impl = WRITERS[formats[1]](rng, new_inputs, tables, input_order, output_order)
        files = write(f"spec.{formats[0]}", spec), write(f"impl.{formats[1]}", impl)
        result = verify(*files, explain=False)
        assert sorted(tuple(bug.inputs.values()) for bug in result.bugs) == [
            rows[r] for r in faulty
        ]
        assert result.proof == (not faulty)
        guessed = any(name.endswith("_new") for name in new_inputs + new_outputs)
        assert bool(result.caveats) == guessed


LEAF = blif("a b", ".names b a y\n11 1", name="leaf")


def test_the_top_model_is_the_one_that_nothing_instantiates():
    good, bad = (
        LEAF + blif("a b", f".subckt leaf a=a b=b y=t\n.names t y\n{row} 1", name="top")
        for row in "10"
    )
    problem = load(good, bad)
    assert (answers(problem), answers(problem, "impl")) == ([0, 0, 0, 1], [1, 1, 1, 0])
    assert "top model is 'top'" in problem.notices[0]
    with pytest.raises(QamlError, match=r"any of 'leaf', 'm' could be the top.*spec.txt:NAME"):
        load(LEAF + blif("a b", ".names y"), good)


def test_shared_names_match_before_positions():
    spec = blif("a b c", ".names a b c y\n101 1")
    sound, faulty = (blif("b a cin", f".names a b cin y\n{row} 1") for row in ("101", "011"))
    assert agree(load(spec, sound))
    assert not agree(load(spec, faulty))
    assert load(spec, sound).caveats == ("inputs matched by position (cin as c)",)
    assert agree(pair_problem(lambda a, b, c: a and not b and c, write("c.blif", sound)))


@pytest.mark.parametrize(("ours", "theirs"), [("1 5 9", "5 8 15"), ("x0 x1 x2", "x1 x2 x3")])
def test_names_that_are_only_serial_numbers_match_by_position_and_say_so(ours, theirs):
    problem = load(*(blif(names, f".names {names} y\n110 1") for names in (ours, theirs)))
    assert agree(problem)
    assert "share only a number" in problem.caveats[1]


def test_numbered_names_that_were_reordered_still_match_by_name():
    sides = blif("x0 x1 x2", ".names x0 x1 y\n10 1"), blif("x1 x0 x9", ".names x0 x1 y\n10 1")
    assert agree(load(*sides))


def test_names_that_differ_only_in_case_are_not_guessed_in_silence():
    problem = load(blif("Ab aB", ".names Ab y\n1 1"), blif("c ab", ".names ab y\n1 1"))
    assert problem.caveats == ("inputs matched by position (c as Ab, ab as aB)",)


def test_a_pla_that_names_only_its_outputs_is_matched_by_those_names():
    spec = blif("a", ".names a y\n1 1\n.names a z\n0 1", "y z")
    assert agree(load(spec, ".i 1\n.o 2\n.ob z y\n0 10\n1 01"))


def test_an_inner_net_is_compared_only_if_it_is_asked_for():
    circuit = write("c.blif", blif("a", ".names a y\n1 1\n.names y z\n0 1", "z"))
    assert not agree(pair_problem(lambda a: {"y": a}, circuit))
    asked = pair_problem(lambda a: {"y": a}, circuit, outputs=["y"])
    assert agree(asked)
    assert asked.caveats == ("z not compared",)


WIRE = blif("a", ".names a y\n1 1")


@pytest.mark.parametrize(
    ("impl", "caveat"),
    [
        (blif("a", ".names a y\n1 1\n.names z", "y z"), "z not compared"),
        (".i 1\n.o 1\n.ilb a\n.ob y\n1 -", "the implementation's don't-cares not compared (y)"),
        (".i 1\n.o 1\n.ilb a\n.ob y\n.phase 0\n1 1", "the .phase of impl.txt not applied"),
        (".i 1\n.o 1\n.ilb a\n.ob y\n1 1\n.e\n0 1", "rows after the .e of impl.txt not read"),
        (
            blif("a", ".names $undef\n.names a $undef y\n1- 1\n-1 1"),
            "undefined values ($undef) in impl.txt read as 0",
        ),
    ],
)
def test_what_narrows_a_proof_is_a_caveat(impl, caveat):
    assert load(WIRE, impl).caveats == (caveat,)


def test_what_no_output_reads_narrows_nothing():
    problem = load(WIRE, blif("a", ".names $undef\n.names a y\n1 1\n.names h.c $undef c\n11 1"))
    assert agree(problem)
    assert not problem.caveats


def test_only_the_specification_can_excuse_an_input_with_exdc():
    excused = blif("a", ".names y\n.exdc\n.names a y\n1 1")
    assert answers(load(WIRE, excused), "impl") == [0, 0]
    assert answers(load(excused, WIRE)) == [0, None]
    assert load(excused, WIRE).caveats == ("the specification's don't-cares not compared (y)",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIRE + ".exdc\n.names y\n1", "line 7: .exdc follows .end"),
        (LEAF + blif("a b", ".subckt leaf a=a a=b b=b y=y"), "connected twice"),
        (LEAF + blif("a b", ".subckt leaf a=a y=y"), "nothing drives 'leaf.1 b'"),
        ("INPUT(a)\nOUTPUT(y)\ny = LUT 0x8 (a)", "line 3: this LUT's table is too long"),
    ],
)
def test_what_could_be_read_two_ways_is_refused(text, message):
    with pytest.raises(QamlError, match=message):
        load(text, text)
