import ast
import enum
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.inputs import declare_field, describe_field
from qaml_dwave.programs.loading import (
    example_names,
    load_problem,
    pair_problem,
    parse_input_option,
    reload_problem,
)
from tests.support.sides import answers, every_input, write

PROBLEM = """\
outputs = ["alert"]
assume = "height != 0"

[inputs]
height = { min = 0, max = 2 }
mode = ["café", "land"]

[spec]
equations = { alert = "height < 2 and mode == 'land'" }

[impl]
python = "code/alert.py:alert"
"""


@pytest.fixture
def problem_file():
    write("rig/code/alert.py", "def alert(height, mode): return height < 2")
    return write("rig/problem.toml", PROBLEM)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_problem_file_as_windows_saves_it(problem_file, encoding):
    text = PROBLEM.replace('"code/alert.py:alert"', r"'code\alert.py:alert'")
    problem_file.write_bytes(text.replace("\n", "\r\n").replace(" = {", "\xa0= {").encode(encoding))
    problem = load_problem("rig")
    assert problem.name == "rig"
    assert problem.fields == (Field.integer("height", 0, 2), Field.choice("mode", ["café", "land"]))
    assert answers(problem) == [0, 1, 0, 1, 0, 0]
    assert answers(problem, "impl") == [1, 1, 1, 1, 0, 0]
    assert problem.assume(every_input(problem)).tolist() == [0, 0, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("outputs", "ouputs", "unknown key 'ouputs'. Did you mean 'outputs'"),
        ("[impl]", "[implementation]", "Did you mean 'impl'"),
        ("python", "pyhton", "unknown key 'impl.pyhton'. Did you mean 'python'"),
        ("[impl]", "[impl]\nsignals = []", "Move it above"),
        ("[spec]", 'signals = ["s"]\n[spec]', "Move it above"),
        ("[impl]", '[impl]\ncircuit = "c.pla"', "has python and circuit"),
        ("[impl]", "[impl]\ntimeout = 0", "impl.timeout: .*greater than 0"),
        ("max = 2", "maximum = 2", "Did you mean 'max'"),
        ("max = 2", "max = -1", "min 0 is above max -1"),
        ("max = 2", "max = 2.5", "whole numbers"),
        ("max = 2", f"max = {2**64}", "more than 64 bits"),
        ('["café", "land"]', '"boool"', "Did you mean 'bool'"),
        ('["café", "land"]', '["land", "land"]', "lists a choice twice"),
        ('["café", "land"]', "[]", "from 1 to 1,000 choices"),
        ('["alert"]', '["alrt"]', "no equation named 'alrt'. Did you mean 'alert'"),
        ('["alert"]', '["alert", "alert"]', "listed twice"),
        ('["alert"]', "[“alert”]", "line 1, .*curly quotes"),
        pytest.param('["alert"]', "[" * 5000, "nested too deeply", id="deep"),
        ("height != 0", "hieght != 0", "assume: unknown name 'hieght'. Did you mean 'height'"),
        ("alert.py", "alerts.py", "Did you mean 'alert.py'"),
    ],
)
def test_a_mistake_names_the_file_the_place_and_the_cure(problem_file, old, new, message):
    write(problem_file, PROBLEM.replace(old, new))
    with pytest.raises(InputError, match=f"problem.toml: .*{message}"):
        load_problem(problem_file)


toml_values = st.sampled_from(["3", "true", '""', '"x"', "[]", "[[1]]", "{}", "{ a = [] }", "nan"])


@given(st.sampled_from([line for line in PROBLEM.splitlines() if " = " in line]), toml_values)
def test_a_value_of_any_type_loads_or_is_refused(problem_file, line, value):
    write(problem_file, PROBLEM.replace(line, f"{line.split()[0]} = {value}"))
    try:
        assert answers(load_problem(problem_file))
    except InputError as error:
        assert "problem.toml" in str(error)


def test_bundled_examples_load_by_name():
    assert "triplex" in example_names()
    assert [load_problem(name).origin for name in example_names()] == [
        {"problem": name} for name in example_names()
    ]
    assert load_problem("comparator").spec.label == "spec.csv"
    with pytest.raises(InputError, match="Did you mean 'triplex'"):
        load_problem("tripelx")
    with pytest.raises(InputError, match="Give both sides"):
        load_problem("a.py:f")


@pytest.mark.parametrize(
    ("option", "field"),
    [
        ("a=-5..0x10", Field.integer("a", -5, 16)),
        ("a = uint8", Field.integer("a", 0, 255)),
        ("a=bool", Field.boolean("a")),
        ("a=true,false", Field.boolean("a")),
        ("a=up, down", Field.choice("a", ["up", "down"])),
        ("a=1,10", Field.choice("a", [1, 10])),
    ],
)
def test_input_options(option, field):
    assert declare_field(*parse_input_option(option)) == field
    assert declare_field("a", describe_field(field)) == field


@pytest.mark.parametrize("option", ["a", "=bool", "a=0-10", "a=9..1"])
def test_a_bad_input_option_is_refused(option):
    with pytest.raises(InputError, match="input"):
        parse_input_option(option)


class Gear(enum.Enum):
    UP = 1
    DOWN = 2


def importable(gear: Gear, n) -> int:
    return n * (gear is Gear.DOWN)


def test_an_origin_is_plain_data_that_loads_again_from_anywhere(problem_file, monkeypatch):
    command = {"command": ["cat", "rig/code/value"]}
    write("rig/code/value", "4")
    problems = [
        load_problem(problem_file, run_timeout=3),
        pair_problem(importable, command, inputs={"gear": Gear, "n": range(3)}, assume="n > 0"),
    ]
    monkeypatch.chdir(Path("rig/code"))
    for problem in problems:
        again = reload_problem(ast.literal_eval(repr(problem.origin)))
        assert again.outputs == problem.outputs
        assert all(answers(again, side) == answers(problem, side) for side in ("spec", "impl"))


def test_what_cannot_be_imported_has_no_origin():
    inputs = {"gear": Gear, "n": bool}
    assert pair_problem(importable, lambda gear, n: 0, inputs=inputs).origin is None
