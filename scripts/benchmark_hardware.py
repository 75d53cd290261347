"""Model-written designs in every format that Yosys and ABC write: our verdicts beside ABC's.

Each design in hardware_benchmark/ has a fault under `ifdef FAULT. Both versions are written in each
format, with the writer's default options, and compared with the design. ABC judges the same pair
by `cec`, or by `bmc3` on a miter. Each bug's test bench is run in Icarus Verilog.

With --lock, the 12-frame fault is searched for without the solver, beside a random sampler.
"""

import argparse
import re
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from itertools import product
from pathlib import Path

from qaml_dwave import load_problem, verify
from qaml_dwave.report.testbench import write_testbench

DESIGNS = Path(__file__).parent / "hardware_benchmark"
FRAMES = 12
PLAIN = "flatten; async2sync; dffunmap"
# Each file's ending, and what writes it after `synth`. AIGER holds only plain registers and ANDs.
BY_YOSYS = {
    "yosys.blif": "write_blif",
    "yosys.v": "write_verilog",
    "yosys-mapped.blif": "abc -genlib gates.genlib; write_blif",
    "plain.blif": f"{PLAIN}; write_blif",
    "yosys.aig": f"{PLAIN}; aigmap; write_aiger",
    "yosys.aag": f"{PLAIN}; aigmap; write_aiger -ascii",
}
BY_ABC = {
    "abc.blif": "write_blif",
    "abc.bench": "write_bench",
    "abc.aig": "write_aiger",
    "abc.v": "write_verilog",
    "abc-mapped.blif": "map; write_blif",
    "abc.pla": "collapse; write_pla",
}


def tool(folder: Path, *command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def yosys(folder: Path, script: str) -> None:
    tool(folder, "yosys", "-q", "-p", script).check_returncode()


def abc(folder: Path, script: str) -> str:
    program = shutil.which("berkeley-abc") or "yosys-abc"
    return tool(folder, program, "-q", f"read_library gates.genlib; {script}").stdout


def write_sources(folder: Path, design: str) -> None:
    source = (DESIGNS / f"{design}.v").read_text()
    (folder / "good.v").write_text(source)
    (folder / "bad.v").write_text(f"`define FAULT\n{source}")
    shutil.copy(DESIGNS / "gates.genlib", folder)


def write_formats(folder: Path, design: str, version: str, by_abc: dict[str, str]) -> None:
    steps = (f"design -load it; {how} {version}.{name}" for name, how in BY_YOSYS.items())
    yosys(
        folder,
        f"read_verilog {version}.v; synth -top {design}; design -save it; {'; '.join(steps)}",
    )
    start = f"read {version}.plain.blif; strash; dc2"
    abc(folder, "; ".join(f"{start}; {how} {version}.{name}" for name, how in by_abc.items()))


def for_abc(folder: Path, file: str) -> str:
    """Return a file that ABC can read: this one, or what Yosys makes of it."""
    if file.endswith(".aag"):
        return file.replace(".aag", ".aig")
    if file.endswith(".v"):
        # ABC's Verilog has a clock of its own beside the design's.
        read = f"read_verilog {file}; synth -auto-top; {PLAIN}; delete -port w:clock"
        yosys(folder, f"{read}; write_blif {file}.blif")
    elif ".yosys" in file and file.endswith(".blif"):
        if "mapped" in file:
            return for_abc(folder, file.replace("-mapped", ""))
        yosys(
            folder,
            f"read_blif {file}; hierarchy -auto-top; techmap; {PLAIN}; write_blif {file}.blif",
        )
    else:
        return file
    return f"{file}.blif"


def abc_verdict(folder: Path, spec: str, impl: str, frames: int | None) -> int:
    """Return the length of the shortest trace that differs, or 0 if there is none."""
    pair = (
        f"{'-n' * impl.endswith(('.aig', '.aag'))} {for_abc(folder, spec)} {for_abc(folder, impl)}"
    )
    if frames is None:
        said = abc(folder, f"cec {pair}")
        assert "equivalent" in said.lower(), said
        return int("NOT EQUIVALENT" in said)
    said = abc(folder, f"miter {pair}; zero; bmc3 -F {frames}")
    if found := re.search(r"asserted in frame (\d+)", said):
        return int(found[1]) + 1
    assert "No output asserted" in said or "Explored all reachable" in said, said
    return 0


def passes_in_icarus(folder: Path, *design: str) -> bool:
    tool(folder, "iverilog", "bench.v", *design).check_returncode()
    ran = tool(folder, "vvp", "-n", "a.out")
    assert "PASSED" in ran.stdout or "FAILED" in ran.stdout, ran.stdout
    return ran.returncode == 0


def compare(folder: Path, spec: str, impl: str, frames: int | None, counts: Counter[str]) -> str:
    problem = load_problem(
        folder / spec, folder / impl, frames=frames, genlib=folder / "gates.genlib"
    )
    result = verify(problem, max_bugs=1, explain=False)
    ours = 0 if result.proof else max(1, len(result.bugs[0].trace)) if result.bugs else None
    theirs = abc_verdict(folder, spec, impl, frames)
    counts.update(["pairs", *["agree"] * (ours == theirs), *["differing"] * bool(theirs)])
    if result.bugs:
        write_testbench(folder / "bench.v", problem, result)
        counts["benches"] += 1
        counts["benches that fail"] += not passes_in_icarus(folder, *[impl] * impl.endswith(".v"))
        if impl == "bad.v":
            counts["benches for Verilog sources"] += 1
            counts["of which pass once mended"] += passes_in_icarus(folder, "good.v")
    return f"{ours}" if ours == theirs else f"{ours} (ABC: {theirs})"


def agreement(designs: list[str]) -> None:
    counts: Counter[str] = Counter()
    print("Frames to the first difference, 0 being a proof: without the fault / with it")
    for design in designs:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_sources(folder, design)
            frames = FRAMES if "edge" in (folder / "good.v").read_text() else None
            by_abc = {k: how for k, how in BY_ABC.items() if not (frames and k == "abc.pla")}
            for version in ("good", "bad"):
                write_formats(folder, design, version, by_abc)
            # Yosys's AIGER has no names, and its own order of ports.
            abc(folder, "read good.yosys.aig; dc2; write_aiger reordered.aig")
            cells = []
            for ending in ("v", *BY_YOSYS, *by_abc):
                spec = "reordered.aig" if ending.startswith("yosys.a") else "good.v"
                both = (
                    compare(folder, spec, f"{v}.{ending}", frames, counts) for v in ("good", "bad")
                )
                cells.append(f"{ending} {'/'.join(both)}")
            print(f"{design}: {', '.join(cells)}", flush=True)
    print(", ".join(f"{count} {name}" for name, count in counts.items()))


def lock(seeds: int, frames: int) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_sources(folder, "lock")
        problem = load_problem(folder / "good.v", folder / "bad.v", frames=frames)
        for search, sampler in product(("auto", "whole"), ("neal", "random")):
            start, found, reads = time.process_time(), Counter[str](), 0
            for seed in range(seeds):
                settings = {"prove": False, "max_bugs": 1, "explain": False, "seed": seed}
                result = verify(problem, search=search, sampler=sampler, **settings)
                reads += result.search.reads
                if not result.bugs:
                    found["missed"] += 1
                    continue
                write_testbench(folder / "bench.v", problem, result)
                shows = passes_in_icarus(folder, "good.v") and not passes_in_icarus(folder, "bad.v")
                bug = result.bugs[0]
                found[f"{len(bug.trace)} frames by {bug.found_by}, Icarus agrees: {shows}"] += 1
            each = f"{reads // seeds:,} reads, {(time.process_time() - start) / seeds:.1f} CPU s"
            print(f"--search {search} --sampler {sampler}: {dict(found)}; {each}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("designs", nargs="*", default=sorted(p.stem for p in DESIGNS.glob("*.v")))
    parser.add_argument("--lock", type=int, metavar="SEEDS")
    parser.add_argument("--frames", type=int, default=FRAMES, help="for --lock")
    arguments = parser.parse_args()
    if arguments.lock:
        lock(arguments.lock, arguments.frames)
    else:
        agreement(arguments.designs)


if __name__ == "__main__":
    main()
