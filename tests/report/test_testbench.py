"""A test bench fails on the faulty design, and passes on a mended one."""

import shutil
import subprocess
from pathlib import Path

import pytest

from qaml_dwave import load_problem, verify
from qaml_dwave.report.testbench import write_testbench
from tests.support.sides import write

pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ("yosys", "iverilog"))), reason="needs Yosys and Icarus Verilog"
)

WORDS = "module m(input signed [2:0] a, output signed [2:0] y); assign y = {}; endmodule"


def export(spec, impl, **options):
    problem = load_problem(spec, impl, **options)
    write_testbench(Path("bench.v"), problem, verify(problem, explain=False, max_bugs=10))


def simulated(design):
    subprocess.run(["iverilog", "bench.v", design], check=True)
    return subprocess.run(
        ["vvp", "-n", "a.out"], capture_output=True, text=True, check=False
    ).stdout


def test_a_mended_design_may_start_otherwise_and_have_delays():
    # The faulty design leaves `p` unread and `q` uninitialised. Reset overrides `r` at once.
    design = """
        module m(input clk, rst, d, output [2:0] y);
          reg p, r, q{};
          always @(posedge clk) begin p <= #5 d; q <= #5 d; end
          always @(posedge clk or posedge rst) if (rst) r <= 1; else r <= d;
          assign y = {{{}, q, r}};
        endmodule
    """
    good, bad = write("good.v", design.format(" = 1", "p")), write("bad.v", design.format("", "q"))
    export(good, bad, frames=2, assume="rst@0")
    assert "FAILED" in simulated(bad)
    assert simulated(good) == "PASSED\n"


def test_an_answer_within_the_tolerance_passes():
    def same(a: int) -> int:
        return a

    bad, good = write("bad.v", WORDS.format("0")), write("good.v", WORDS.format("a ^ 1"))
    export(same, bad, tolerance=1)
    assert "y is 0, not -4 to -3" in simulated(bad)
    assert simulated(good) == "PASSED\n"


def test_a_bug_that_no_bits_would_mend_still_fails():
    def doubled(a: int) -> int:
        return 2 * a if a else 1 // a

    export(doubled, bad := write("bad.v", WORDS.format("2 * a")), raises="compare")
    said = simulated(bad)
    assert "y cannot hold -8" in said
    assert "no output port shows this bug" in said
