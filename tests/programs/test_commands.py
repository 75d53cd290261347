import enum
import time
from pathlib import Path

import pytest

from qaml_dwave.errors import InputError
from qaml_dwave.programs.loading import load_problem, pair_problem
from tests.support.sides import agree, answers, outcomes, write


def script(code, *arguments):
    return {"command": ["sh", "-c", code, "script", *arguments]}


@pytest.mark.parametrize(
    "printed",
    [
        "1 -20 up",
        "true,-20,up",
        "True\n-20.0\nup\n",
        "(True, -20, 'up')",
        "starting now\n1 -0x14 up",
        "level=-20 ok=yes mode=up",
        'OK: 1\nlevel = -20\nmode: "up"\nelapsed: 3',
        '{\n"mode": "up", "ok": true,\n"level": -20}',
        'starting\n[true, -20, "up"]',
    ],
)
def test_every_way_to_print_gives_the_same_outputs(printed):
    write("out.txt", printed)
    spec, impl = lambda x: (True, -20, "up"), {"command": ["cat", "out.txt"]}
    assert agree(pair_problem(spec, impl, inputs={"x": [0]}, outputs=["ok", "level", "mode"]))


def test_values_stay_single_arguments():
    choices = ["two words", "$(touch made); `x`", "{m}", "*"]
    impl = script('printf "%s\\n" $# "$1" "$2" "$3"', "{m}", "--on={on}", "{{m}}")
    inputs = {"on": bool, "m": choices}
    problem = pair_problem(impl, impl, inputs=inputs, outputs=["n", "a", "b", "c"])
    assert answers(problem) == [(3, m, f"--on={on}", "{m}") for on in (0, 1) for m in choices]
    assert not Path("made").exists()


class Answer(enum.Enum):
    NO = 1
    YES = 2


@pytest.mark.parametrize("printed", ["1", "NO", "no", "Answer.NO"])
def test_an_enum_may_be_printed_by_name_or_value(printed):
    def spec(x: bool) -> Answer:
        return Answer.NO

    assert agree(pair_problem(spec, {"command": ["echo", printed]}))


def test_failures_are_outcomes():
    cases = "0) echo oops >&2; exit 3;; 1) kill -9 $$;; 2) yes;; 3) ;; 4) echo 1;;"
    impl = script(f"case $1 in {cases} esac", "{n}")
    found = answers(pair_problem(impl, impl, inputs={"n": range(5)}, outputs=["a", "b"]))
    assert found.pop(1).startswith("crashed with signal 9")
    assert found == [
        "exited with status 3: oops",
        "printed more than 1,048,576 bytes",
        "printed nothing",
        "gave 1 values for a, b",
    ]


def test_a_hang_is_ended_together_with_its_children():
    impl = script("(while :; do echo >> beats; sleep 0.02; done) & wait") | {"timeout": 0.4}
    (outcome,) = outcomes(pair_problem(impl, impl, inputs={"x": [0]}, outputs=["y"]))
    assert outcome.hung
    beats = Path("beats").read_text()
    time.sleep(0.2)
    assert Path("beats").read_text() == beats


def test_runs_overlap():
    impl = script("touch $1; until [ -e 0 ] && [ -e 1 ]; do sleep 0.01; done; echo $1", "{x}")
    problem = pair_problem(impl, impl, inputs={"x": bool}, outputs=["y"], jobs=2)
    assert answers(problem) == [0, 1]


def test_a_command_runs_beside_its_problem_file_and_names_its_outputs():
    write("rig/tool", "#!/bin/sh\necho y=$(cat value)").chmod(0o755)
    write("rig/value", "7")
    sides = "".join(f'[{side}]\ncommand = ["./tool", "{{x}}"]\n' for side in ("spec", "impl"))
    problem = load_problem(write("rig/p.toml", '[inputs]\nx = "bool"\n' + sides))
    assert (problem.outputs, answers(problem)) == (("y",), [7, 7])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (["no-such-program"], "not found on the PATH"),
        (["./tol"], "Did you mean 'tool'"),
        (["./plain"], "is not executable"),
        (["./tool"], "cannot be started"),
        (["echo", "{sped}"], "Did you mean 'speed'"),
        ("echo {speed}", "Write a list"),
    ],
)
def test_a_command_that_cannot_start_is_an_error(command, message):
    write("tool", "#!/no/such/interpreter").chmod(0o755)
    write("plain", "")
    side = {"command": command}
    with pytest.raises(InputError, match=message):
        outcomes(pair_problem(side, side, inputs={"speed": bool}, outputs=["y"]))
