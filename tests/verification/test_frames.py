"""State: sides that are unrolled over frames, and bugs as traces."""

import shutil
import subprocess
from pathlib import Path

import pytest

from qaml_dwave import load_problem, replay, verify
from qaml_dwave.errors import InputError
from tests.support.cli import run
from tests.support.sides import every_input, write

DESIGNS = Path(__file__).parents[2] / "scripts" / "hardware_benchmark"
ZERO = {"equations": {"y": "a and not a"}}


def delay(length, name="delay.bench", gate="BUFF(q{last})", kind="DFF0"):
    """Write a shift register, whose output is its input of `length` frames ago."""
    stages = [f"q{n + 1} = {kind}(q{n})" for n in range(length)]
    head = ["INPUT(a)", "OUTPUT(y)", "q0 = BUFF(a)", f"y = {gate.format(last=length)}"]
    return write(name, "\n".join(head + stages))


def test_the_stateful_triplex_has_the_bugs_of_the_unrolled_one():
    stateful, unrolled = (
        {tuple(bug.inputs.values()) for bug in verify(name, explain=False).bugs}
        for name in ("triplex-stateful", "triplex")
    )
    assert stateful == unrolled
    assert len(stateful) == 9


def test_so_has_the_one_of_four_frames():
    bugs = []
    for problem in map(load_problem, ("triplex-stateful-4", "triplex-4")):
        runs = problem.run(every_input(problem)[::13])
        bugs.append([each["impl"].judgement.differs for each in runs])
    assert bugs[0] == bugs[1]
    assert any(bugs[0])


def test_a_proof_says_for_how_many_frames_it_holds():
    result = verify(ZERO, delay(3), frames=3)
    assert (result.proof, result.to_json()["frames"]) == (True, 3)
    assert result.verdict.startswith("No bug exists within 3 frames of reset")
    assert verify(ZERO, delay(3), frames=4).bugs


@pytest.mark.parametrize("prove", [True, False])
def test_a_bug_is_the_shortest_trace(prove):
    # Most traces that fail do so late, since the fault needs five ones in a row.
    impl = delay(4, gate="AND(q0, q1, q2, q3, q4)")
    bug = verify(ZERO, impl, frames=24, prove=prove, max_bugs=1).bugs[0]
    assert bug.inputs == {f"a@{frame}": 1 for frame in range(5)}
    last = {"frame": 4, "inputs": {"a": 1}, "spec": {"y": 0}, "impl": {"y": 1}}
    assert bug.to_json()["trace"][-1] == last


def test_an_unknown_initial_value_is_a_caveat_or_an_input():
    spec, impl = delay(2), delay(2, "unknown.bench", kind="DFF")
    assert "uninitialised registers started at 0 (q1, q2)" in verify(spec, impl, frames=3).verdict
    bug = verify(spec, impl, frames=3, initial="any").bugs[0]
    assert (len(bug.trace), bug.inputs["q2@start"]) == (1, 1)
    assert "start alike" in verify(impl, impl, frames=3, initial="any").verdict


def test_an_assumption_holds_in_every_frame_or_in_the_one_named():
    impl = delay(1, gate="AND(q0, q1)")
    assert verify(ZERO, impl, frames=30, assume="not a").proof
    assert verify(ZERO, impl, frames=3, assume=lambda a: not a).proof
    assert verify(ZERO, impl, frames=3, assume="not a@1").proof
    assert len(verify(ZERO, impl, frames=3, assume="not a@0 and a >= 0").bugs[0].trace) == 3


def test_buses_are_numbers_in_every_frame():
    class Previous:
        value = 0

        def step(self, x: int) -> int:
            shown, self.value = self.value, x % 3
            return shown

    text = ".model m\n.inputs x[0] x[1]\n.outputs y[0] y[1]\n.latch x[0] y[0] 0\n.latch x[1] y[1] 0"
    bug = verify(Previous.step, write("b.blif", text), frames=3).bugs[0]
    assert (bug.inputs["x@0"], bug.difference) == (3, "y@1 is 3, not 0")


def test_sides_need_no_input_but_the_clock():
    class Toggle:
        on = True

        def step(self) -> bool:
            self.on = not self.on
            return self.on

    toggle = write("t.bench", "OUTPUT(q)\nq = DFF0(n)\nn = NOT(q)")
    assert verify(Toggle.step, toggle, frames=3).proof


class Total:
    """Adds up its inputs, and raises once the total passes `most`."""

    def __init__(self, most=2, offset=0):
        self.most, self.offset, self.seen = most, offset, []

    def step(self, a: bool) -> int:
        self.seen.append(a)
        if sum(self.seen) > self.most:
            raise OverflowError("full")
        return sum(self.seen) + self.offset * (len(self.seen) == 2)


def test_each_trace_has_a_fresh_object():
    result = verify(Total.step, Total().step, frames=4, raises="compare")
    assert result.proof
    assert result.caveats == ("the frames after both sides raised not compared",)
    assert "frames" in verify(Total.step, Total.step).notices[0]


# Each is true only in the second frame after it is imported, so only the first trace shows it.
LEAKS = """
    import functools, logging
    count, TABLE, log = 0, {True: [False], False: [False]}, logging.getLogger("leaks")

    def by_global(a: bool) -> bool:
        global count
        count += 1
        return a and count == 2

    def _closed():
        seen = []
        def step(a: bool) -> bool:
            seen.append(a)
            return a and len(seen) == 2
        return step

    by_closure = _closed()

    class Listed:
        seen = []
        def step(self, a: bool) -> bool:
            self.seen.append(a)
            return a and len(self.seen) == 2

    class Counted:
        n = 0
        def step(self, a: bool) -> bool:
            type(self).n += 1
            return a and self.n == 2

    class Clean:
        n = 0
        def step(self, a: bool) -> bool:
            log.debug("step")
            self.n += 1
            return TABLE[a][0]

    class Own:
        n = 0
        def step(self, a: bool) -> bool:
            self.n += 1
            return a and self.n == 2

    clean, own = Clean(), Own()
    by_partial = functools.partial(own.step)
"""


@pytest.mark.parametrize(
    ("side", "state"),
    [
        ("by_global", "count"),
        ("by_closure", "seen"),
        ("by_partial", "its object"),
        ("Listed.step", "Listed.seen"),
        ("Counted.step", "Counted.n"),
    ],
)
def test_state_outside_the_object_bars_a_proof(side, state):
    write("leaks.py", LEAKS)
    result = verify("leaks.py:Clean.step", f"leaks.py:{side}", frames=2)
    assert not result.proof
    assert f"A step changed {state}," in result.verdict


UNSEEN = """
    import functools, io, itertools, random

    ticks, text, large = itertools.count(), io.StringIO(), [0] * 30_000

    @functools.cache
    def store():
        return []

    class Clean:
        def __init__(self):
            self.rng = random.Random(0)
        def step(self, a: bool) -> bool:
            return a and self.rng.random() < 1

    class Ticking:
        def step(self, a: bool) -> bool:
            return a or next(ticks) == 1000

    class Writing:
        def step(self, a: bool) -> bool:
            return a and text.write("a") > 0

    class Large:
        def step(self, a: bool) -> bool:
            large[0] += 1
            return a

    class Cached:
        def step(self, a: bool) -> bool:
            store().append(a)
            return a

    class Bound:
        def __init__(self):
            self.tick = itertools.count().__next__
        def step(self, a: bool) -> bool:
            return a or self.tick() == 1000

    clean, bound = Clean(), Bound()
"""


@pytest.mark.parametrize(
    ("side", "state"),
    [
        ("Ticking.step", "ticks"),
        ("Writing.step", "text"),
        ("Large.step", "large"),
        ("Cached.step", "store"),
        ("bound.step", "tick"),
    ],
)
def test_state_that_cannot_be_watched_is_a_caveat(side, state):
    write("unseen.py", UNSEEN)
    result = verify("unseen.py:clean.step", f"unseen.py:{side}", frames=2)
    assert result.caveats == (f"{state} taken not to change between traces",)


def test_a_table_or_a_logger_is_no_state():
    write("leaks.py", LEAKS)
    result = verify("leaks.py:Clean.step", "leaks.py:clean.step", frames=2)
    assert (result.proof, result.caveats) == (True, ())


@pytest.mark.parametrize("raises", ["skip", "compare"])
def test_a_difference_counts_though_both_sides_raise_later(raises):
    sides = Total().step, Total(offset=5).step
    (bug,) = verify(*sides, frames=4, raises=raises, assume="a").bugs
    assert bug.difference == "result@1 is 7, not 2"


def test_raising_in_another_frame_is_a_bug():
    (early,) = verify(Total().step, Total(most=1).step, frames=4, assume="a").bugs
    assert (len(early.trace), early.failure) == (2, "OverflowError: full (in frame 1)")
    (late,) = verify(Total().step, Total(most=3).step, frames=4, assume="a", raises="compare").bugs
    assert (len(late.trace), late.failure) == (3, "no OverflowError: it gives 3")


SIDES = """
    class Base:
        limit, count = 2, 0

        def step(self, a: bool) -> bool:
            self.count += a
            return self.count >= self.limit

        def tick(self, a: bool):
            self.count += a

    class Late(Base):
        limit = 3

    class Needy(Base):
        def __init__(self, limit):
            self.limit = limit
"""


@pytest.mark.parametrize(
    ("impl", "options", "message"),
    [
        ("s.py:Needy.step", {"frames": 2}, r"Needy\(\) cannot be made"),
        ("s.py:Base.tick", {"frames": 2}, "returns nothing"),
        ("s.py:Base", {"frames": 2}, "Name the method"),
        ("log.csv", {"frames": 2}, "rows are not traces"),
        ("s.py:Base.step", {"frames": 1001}, "less than or equal to 1000"),
        ("s.py:Base.step", {"frames": 2, "assume": "a@2"}, "unknown name 'a@2'"),
    ],
)
def test_what_cannot_be_stepped_is_named(impl, options, message):
    write("s.py", SIDES), write("log.csv", "a,y\n0,0\n")
    with pytest.raises(InputError, match=message):
        load_problem("s.py:Base.step", impl, **options)


def test_numbers_that_differ_cross_from_a_worker_with_their_frame():
    step = "class {}:\n n = 0\n def step(self, a: bool):\n  self.n += a\n  return {}\n"
    write("n.py", step.format("Plain", "self.n") + step.format("Square", "self.n**2"))
    (bug,) = verify("n.py:Plain.step", "n.py:Square.step", frames=3, assume="a").bugs
    assert (len(bug.trace), bug.difference) == (2, "result@1 is 4, not 2")
    assert verify("n.py:Plain.step", "n.py:Square.step", frames=3, tolerance=6).proof


def test_traces_are_shown_and_exported():
    write("s.py", SIDES)
    files = ("--pytest", "test_bugs.py", "--csv", "bugs.csv", "--report", "r.html")
    ran = run("verify", "s.py:Base.step", "s.py:Late.step", "--frames", 3, *files)
    assert ["1", "1", "1", "->", "0"] in [line.split() for line in ran.out.splitlines()]
    assert Path("bugs.csv").read_text().splitlines()[1].startswith("1,1,,0,1,,0,0,,")
    assert Path("r.html").read_text().count('class="findings trace"') == 3
    exported = {"__file__": "test_bugs.py"}
    exec(Path("test_bugs.py").read_text(), exported)  # noqa: S102
    assert all(replay(exported["PROBLEM"], each).differing for each in exported["INPUTS"])


def test_an_exported_trace_is_judged_up_to_its_bug_though_the_specification_raises_later():
    side = "class {}:\n n = 0\n def step(self, a: bool):\n  self.n += 1\n  return {}\n"
    answers = {"Spec": "0 // (3 - self.n)", "Early": "0 // (2 - self.n)", "Good": "0"}
    answers["Bad"] = "int(self.n == 2)"
    write("e.py", "".join(side.format(*each) for each in answers.items()))
    run("verify", "e.py:Spec.step", "e.py:Bad.step", "--frames", 3, "--pytest", "test_bugs.py")

    def exported_test(old, new):
        names = {"__file__": "test_bugs.py"}
        exec(Path("test_bugs.py").read_text().replace(old, new), names)  # noqa: S102
        names["test_implementation_meets_specification"](names["INPUTS"][0])

    with pytest.raises(AssertionError, match="result@1 is 1, not 0"):
        exported_test("", "")
    exported_test("Bad.step", "Good.step")
    with pytest.raises(InputError, match="Mend it first"):
        exported_test("Spec.step", "Early.step")


def simulated(*design):
    subprocess.run(["iverilog", "bench.v", *design], check=True)
    return subprocess.run(["vvp", "-n", "a.out"], capture_output=True, text=True, check=False)


@pytest.mark.skipif(not all(map(shutil.which, ("yosys", "iverilog"))), reason="needs both tools")
@pytest.mark.parametrize("design", ["lock", "fifo"])
def test_a_test_bench_fails_until_the_design_is_mended(design):
    source = (DESIGNS / f"{design}.v").read_text()
    write("good.v", source), write("bad.v", f"`define FAULT\n{source}")
    flags = ("--frames", 12, "--max-bugs", 1, "--no-explain", "--testbench", "bench.v", "--json")
    (bug,) = run("verify", "good.v", "bad.v", *flags).json["bugs"]
    assert len(bug["trace"]) == {"lock": 12, "fifo": 6}[design]
    assert (simulated("bad.v").returncode, simulated("good.v").stdout) == (1, "PASSED\n")


@pytest.mark.skipif(not shutil.which("iverilog"), reason="needs Icarus Verilog")
def test_a_netlist_is_held_in_its_test_bench_with_its_names_as_text():
    odd = '$finish;"%s//`x'
    spec, impl = (
        write(f"{gate}.bench", f"INPUT(module)\nOUTPUT({odd})\nq = DFF(module)\n{odd} = {gate}(q)")
        for gate in ("BUFF", "NOT")
    )
    run("verify", spec, impl, "--frames", 2, "--testbench", "bench.v")
    assert "is 1, not 0" in simulated().stdout
