"""Rare faults in circuits: `verify` beside its `random` control, random simulation and SAT.

    python scripts/benchmark_circuits.py --data DIR [--suite given|planted|equivalent] [--seeds N]

`given` are the faulty copies listed in DIR/faults/index.csv. `planted` are made here, in circuits
compared with themselves and with restructured equivalents. Times are CPU seconds after loading.
"""

import argparse
import csv
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from search_benchmark import pairs

from qaml_dwave.api.verifying import run_problem
from qaml_dwave.logic.fields import random_codes
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import Kind, Network
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.programs.loading import pair_problem
from qaml_dwave.programs.models import ModelProgram
from qaml_dwave.programs.problem import Problem, Side
from qaml_dwave.samplers.by_name import open_annealers
from qaml_dwave.verification.settings import RunSettings

SIMULATED_INPUTS = 2**20
SAT_CONFLICTS = 50_000
EQUIVALENT = [
    ("iscas85/c499.bench", "iscas85/c1355.bench"),
    ("iscas85/c17.bench", "iscas85/alt/c17.bench"),
    ("iscas85/c432.bench", "iscas85/alt/c432.bench"),
    ("pla/9sym.pla", "pla/Z9sym.pla"),
]
PLANTED_IN = [
    *((f"iscas85/{name}.bench",) * 2 for name in ("c880", "c1355", "c2670", "c6288", "c7552")),
    ("iscas85/c499.bench", "iscas85/c1355.bench"),
    ("epfl/adder.blif", "epfl/adder.blif"),
    ("epfl/adder.blif", "epfl/adder_size_2022.blif"),
    ("epfl/adder.blif", "epfl/adder_depth_2023.blif"),
]


def joined(problem: Problem) -> ModelPair:
    return ModelPair.join(problem.spec.model, problem.impl.model)


def differ_by_sat(problem: Problem) -> bool | None:
    """Solve the miter with CaDiCaL. None means that it gave up."""
    pair = joined(problem)
    differences = [pair.network.xor(*twin) for twin in pair.outputs.values()]
    return pairs.differ_by_sat(pair.network, differences, SAT_CONFLICTS)


def differ_by_simulation(problem: Problem, seed: int) -> bool:
    pair, rng = joined(problem), np.random.default_rng(seed)
    inputs = {
        name: int.from_bytes(rng.bytes(SIMULATED_INPUTS // 8)) for name in pair.encoding.names
    }
    literals = [literal for twin in pair.outputs.values() for literal in twin]
    columns = pair.network.evaluate(literals, inputs, SIMULATED_INPUTS)
    return columns[::2] != columns[1::2]


def found_by(problem: Problem, sampler: str, seed: int) -> str | None:
    with open_annealers(sampler, None, None, seed) as annealers:
        settings = RunSettings(max_bugs=1, explain=False, prove=False, seed=seed)
        result = run_problem(problem, settings, annealers)
    return result.bugs[0].found_by if result.bugs else None


def plant(problem: Problem, rng: np.random.Generator) -> Problem:
    """Invert one gate of the implementation whenever several other nodes take unusual values."""
    model = problem.impl.model
    old, new = model.network, Network()
    nodes = old.cone(model.outputs.values())
    victim = int(rng.choice([node for node in nodes[len(nodes) // 3 :] if old.is_gate(node)]))
    columns = old.simulate(model.encoding.columns(random_codes(problem.fields, 1024, rng)), 1024)
    watched = rng.choice([node for node in nodes if node < victim], rng.integers(8, 22), False)
    trigger = [2 * int(node) + (columns[node].bit_count() > 512) for node in watched]
    copies = {0: 0} | {literal >> 1: new.input(name) for name, literal in old.inputs.items()}

    def copy(literal: int) -> int:
        return copies[literal >> 1] ^ (literal & 1)

    for node in filter(old.is_gate, nodes):
        gate = new.and_ if old.kinds[node] is Kind.AND else new.xor
        copies[node] = gate(*map(copy, old.operands[node]))
        if node == victim:
            copies[node] = new.xor(copies[node], new.all_of(map(copy, trigger)))
    faulty = Model(model.encoding, new, {name: copy(each) for name, each in model.outputs.items()})
    return replace(problem, impl=Side("planted", ModelProgram(faulty, ()), faulty))


def problems(data: Path, suite: str) -> Iterator[tuple[str, Problem]]:
    if suite == "given":
        with (data / "faults/index.csv").open() as index:
            for row in csv.DictReader(index):
                files = (data / "faults" / row[column] for column in ("original", "faulty"))
                yield row["faulty"], pair_problem(*files)
    elif suite == "equivalent":
        variants = sorted(path.name for path in data.glob("epfl/*_*.blif"))
        epfl = [(f"epfl/{name.partition('_')[0]}.blif", f"epfl/{name}") for name in variants]
        for spec, impl in EQUIVALENT + epfl:
            yield impl, pair_problem(data / spec, data / impl)
    else:
        yield from planted(data)


def planted(data: Path) -> Iterator[tuple[str, Problem]]:
    """Yield four faults a pair, each shown real by SAT and missed by random simulation."""
    for number, (spec, impl) in enumerate(PLANTED_IN):
        sound, rng, kept = pair_problem(data / spec, data / impl), np.random.default_rng(number), 0
        itself = replace(sound, spec=sound.impl)
        while kept < 4:
            faulty = plant(sound, rng)
            alone = replace(itself, impl=faulty.impl)
            if differ_by_sat(alone) and not differ_by_simulation(alone, 2**32):
                kept += 1
                yield f"{Path(spec).stem} against {Path(impl).stem} #{kept}", faulty


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--suite", choices=["given", "planted", "equivalent"], default="given")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--no-control", action="store_true", help="skip the random sampler")
    arguments = parser.parse_args()
    methods = {
        "neal": lambda problem, seed: found_by(problem, "neal", seed),
        "random sampler": lambda problem, seed: found_by(problem, "random", seed),
        "simulation": differ_by_simulation,
        "SAT": lambda problem, _: differ_by_sat(problem),
    }
    if arguments.no_control:
        del methods["random sampler"]
    outcomes = {name: Counter() for name in methods}
    seconds = {name: [] for name in methods}
    for title, problem in problems(arguments.data, arguments.suite):
        for seed in range(arguments.seeds):
            cells = []
            for name, method in methods.items():
                started = time.process_time()
                outcome = method(problem, seed)
                seconds[name].append(time.process_time() - started)
                outcomes[name][outcome] += 1
                cells.append(f"{name}: {outcome} {seconds[name][-1]:.2f} s")
            print(f"{title:42}", " | ".join(cells), flush=True)
    for name in methods:
        ratio = statistics.median(a / b for a, b in zip(seconds[name], seconds["SAT"], strict=True))
        print(
            f"{name}: {dict(outcomes[name])}; median {statistics.median(seconds[name]):.3f} s, "
            f"{ratio:.1f} times SAT's; longest {max(seconds[name]):.2f} s"
        )


if __name__ == "__main__":
    main()
