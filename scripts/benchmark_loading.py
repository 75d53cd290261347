"""Time and memory to load large files, and to refuse files past a limit.

    python scripts/benchmark_loading.py
    python scripts/benchmark_loading.py --data DIR   # also load and simulate DIR's circuits

Each case runs in a fresh process under a 2 GB cap. Logs are timed beside pandas.read_csv, and
circuits beside splitting the same file into words.
"""

import argparse
import multiprocessing
import os
import resource
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.tables import read_table
from qaml_dwave.logic.fields import random_codes
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.programs.loading import load_problem, pair_problem

MEMORY_CAP = 2 * 10**9
LOG_INPUTS = {"altitude": (0, 10_000), "ticks": "uint32", "mode": ["climb", "cruise", "land"]}
LOG_INPUTS |= {f"switch{each}": bool for each in range(6)}
SIMULATED_INPUTS = 2**14
# Pairs that differ in structure or in port names. The copy of c1355 in alt/ is known to be wrong.
PAIRS = [
    ("iscas85/c499.bench", "iscas85/c1355.bench"),
    ("pla/9sym.pla", "pla/Z9sym.pla"),
    *((f"iscas85/c{each}.bench", f"iscas85/alt/c{each}.bench") for each in (17, 432, 2670, 1355)),
]


def bench_chain(gates: int) -> str:
    lines = (f"n{n + 1} = {('XOR', 'NAND')[n % 2]}(n{n}, {'ab'[n % 2]})\n" for n in range(gates))
    return f"INPUT(a)\nINPUT(b)\nINPUT(n0)\nOUTPUT(n{gates})\n" + "".join(lines)


def blif_chain(gates: int) -> str:
    """Listed backwards, so that every net is used before it is defined."""
    lines = (f".names n{n} {'ab'[n % 2]} n{n + 1}\n11 0\n" for n in reversed(range(gates)))
    return f".model chain\n.inputs a b n0\n.outputs n{gates}\n" + "".join(lines)


def log_rows(rows: int) -> str:
    rng = np.random.default_rng(0)
    columns = [rng.integers(0, 10_001, rows), rng.integers(0, 2**32, rows)]
    columns += [rng.choice(LOG_INPUTS["mode"], rows), *rng.integers(0, 2, (7, rows))]
    lines = (",".join(map(str, row)) for row in zip(*(c.tolist() for c in columns), strict=True))
    return "\n".join([",".join([*LOG_INPUTS, "alert"]), *lines])


def measurements(rows: int) -> str:
    values = np.random.default_rng(0).normal(size=(rows, 5)).round(6).tolist()
    return "\n".join(["a,b,c,d,e", *(",".join(map(str, row)) for row in values)])


def load_circuit(path: Path) -> object:
    return pair_problem(path, {"equations": {"y": "a"}}, outputs=["y"])


def load_log(path: Path) -> object:
    return pair_problem(path, lambda **_: 0, inputs=LOG_INPUTS, outputs=["alert"])


def load_numbers(path: Path) -> object:
    return [column.numbers() for column in read_table(path).columns]


def split_words(path: Path) -> object:
    return [line.split() for line in path.read_text().splitlines()]


def pandas_read(path: Path) -> object:
    import pandas

    return pandas.read_csv(path)


def measure(load: Callable[[Path], object], path: Path) -> tuple[float, float, bool]:
    """Return CPU seconds, the growth of peak memory in MB, and whether the file was refused."""
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    if load is pandas_read:
        import pandas  # noqa: F401
    before, start, refused = peak_memory(), time.process_time(), False
    try:
        load(path)
    except InputError as error:
        if "limit" not in str(error):
            raise
        refused = True
    return time.process_time() - start, peak_memory() - before, refused


def peak_memory() -> float:
    """Unlike getrusage, this does not start from the parent's peak."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1000


def apart(load: Callable[[Path], object], path: Path) -> tuple[float, float, bool]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, load, path).result()


def show_growth(folder: Path) -> None:
    for name, make, size, load, peer in (
        ("chain.bench", bench_chain, 100_000, load_circuit, split_words),
        ("chain.blif", blif_chain, 100_000, load_circuit, split_words),
        ("log.csv", log_rows, 1_000_000, load_log, pandas_read),
        ("numbers.csv", measurements, 1_000_000, load_numbers, pandas_read),
    ):
        for count in (size // 4, size):
            path = folder / name
            path.write_text(make(count))
            (seconds, memory, _), (rival, _, _) = apart(load, path), apart(peer, path)
            print(
                f"{name:12} {count:9,} {seconds:6.2f} s {memory:5.0f} MB "
                f"{seconds / rival:5.1f} x {peer.__name__}"
            )


def oversized() -> Iterator[tuple[str, str, Callable[[Path], object]]]:
    yield "gates.bench", bench_chain(limits.GATES + 1), load_circuit
    yield "gates.blif", blif_chain(limits.GATES + 1), load_circuit
    yield "cubes.pla", ".i 2\n.o 1\n" + "11 1\n" * (limits.GATES + 1), load_circuit
    yield "rows.csv", "a,b\n" + "0,1\n" * (limits.TABLE_ROWS + 1), read_table
    yield "columns.csv", "0," * 50_000_000, read_table
    yield "cells.csv", ("0," * 99 + "0\n") * (limits.TABLE_CELLS // 100 + 1), read_table
    sides = "".join(f'[{side}.equations]\ny = "{"~" * 50_000}a"\n' for side in ("spec", "impl"))
    yield "depth.toml", f'[inputs]\na = "bool"\n{sides}', load_problem
    fields = "".join(f'a{each} = "bool"\n' for each in range(limits.FIELDS + 1))
    yield "fields.toml", f"[inputs]\n{fields}{sides}", load_problem


def show_refusals(folder: Path) -> None:
    def show(path: Path, load: Callable[[Path], object]) -> None:
        seconds, memory, refused = apart(load, path)
        print(
            f"{path.name:12} {'refused' if refused else 'LOADED'} {seconds:5.2f} s {memory:5.0f} MB"
        )
        path.unlink()

    for name, text, load in oversized():
        (folder / name).write_text(text)
        show(folder / name, load)
    (folder / "bytes.csv").touch()
    os.truncate(folder / "bytes.csv", limits.FILE_BYTES + 1)
    show(folder / "bytes.csv", read_table)


def show_real_files(data: Path) -> None:
    paths = sorted(each for each in data.rglob("*") if each.suffix in (".bench", ".blif", ".pla"))
    times = {}
    for path in paths:
        start = time.process_time()
        pair_problem(path, path)
        times[path.name] = time.process_time() - start
    slowest = max(times, key=times.__getitem__)
    print(f"{len(paths)} files load; the slowest pair is {slowest}, {times[slowest]:.2f} s")
    variants = sorted(data.glob("epfl/*_*.blif"))
    restructured = [
        (f"epfl/{each.name.split('_')[0]}.blif", f"epfl/{each.name}") for each in variants
    ]
    for spec, impl in PAIRS + restructured:
        problem = pair_problem(data / spec, data / impl)
        codes = random_codes(problem.fields, SIMULATED_INPUTS, np.random.default_rng(0))
        differing = ModelPair.join(problem.spec.model, problem.impl.model).differ(codes).sum()
        print(f"{spec:22} {impl:34} differ on {differing:,} of {SIMULATED_INPUTS:,}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--data", type=Path, help="folder that holds iscas85/, epfl/ and pla/")
    data = parser.parse_args().data
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if data:
        show_real_files(data)
    with tempfile.TemporaryDirectory() as folder:
        show_growth(Path(folder))
        show_refusals(Path(folder))


if __name__ == "__main__":
    main()
