"""Rare faults in circuits that share little structure: `verify --no-prove` beside its controls.

    python scripts/benchmark_search.py --pairs DIR [--suite generated|resynthesised|faults]
        [--data DIR] [--methods neal random ...] [--only held-out|tuning] [--log FILE]
    python scripts/benchmark_search.py --pairs DIR --chip FILE [--methods chip ...]
    python scripts/benchmark_search.py --suite arithmetic [--data DIR]

The generated pairs are written to `--pairs` unless they are there already. Every method has the
same allowance of work, and runs until its first bug. Times are CPU seconds after loading. Results
are added to `--log` as they come, and those that it already has are not measured again.

`--chip` measures that virtual chip, with an empty embedding store for each pair, beside two
controls with its descent: `random` as `verify` runs it, and `random` on the chip's own pieces.
"""

import argparse
import csv
import json
import math
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest import mock

from search_benchmark.arithmetic import compare_forms
from search_benchmark.pairs import differ_by_sat, write_pairs

from qaml_dwave import load_problem, verify
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.search import sampling
from qaml_dwave.verification.search.schedule import ON_CHIP, schedule_for

METHODS: dict[str, dict[str, Any]] = {
    "neal": {},
    "random": {"sampler": "random"},
    "descent": {"sampler": "descent"},
    "gates": {"form": "gates"},
    "whole": {"search": "whole"},
    "whole-descent": {"search": "whole", "sampler": "descent"},
    "whole-random": {"search": "whole", "sampler": "random"},
    "pinned": {"search": "pinned"},
    "SAT": {},
}
CHIP_METHODS = ["chip", "random-descent", "random-pieces"]
SECONDS, CHIP_SECONDS = 20, 60
SAT_CONFLICTS = 200_000


def pairs(arguments: argparse.Namespace) -> Iterator[tuple[str, str, Path, Path]]:
    """Yield each pair's name, whether it was held out or used in tuning, and its two files."""
    if arguments.suite == "generated":
        folder = arguments.pairs
        if not (folder / "index.csv").exists():
            write_pairs(folder)
        for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
            name, part = row["name"], "held-out" if row["held_out"] == "yes" else "tuning"
            yield name, part, folder / f"{name}.bench", folder / f"{name}-fault.bench"
    elif arguments.suite == "faults":
        folder = arguments.data / "faults"
        for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
            yield row["faulty"], "tuning", folder / row["original"], folder / row["faulty"]
    else:
        for faulty in sorted(arguments.data.glob("resynthesised/*-fault-*")):
            original = faulty.with_name(faulty.name.partition("-")[0] + ".blif")
            yield faulty.name, "tuning", original, faulty


def searched(problem: Problem, seed: int, **keywords: Any) -> str | None:
    result = verify(problem, prove=False, max_bugs=1, explain=False, seed=seed, **keywords)
    return result.bugs[0].found_by if result.bugs else None


def found_by(problem: Problem, method: str, seed: int, chip: Path | None) -> str | None:
    if method == "chip":
        with tempfile.TemporaryDirectory() as store:
            options = {"chip": chip, "embeddings": store}
            return searched(problem, seed, sampler="virtual", sampler_options=options)
    if method in CHIP_METHODS:
        # It takes one model a call, so only the cap on anneals can be the chip's.
        pieces = replace(ON_CHIP, most_calls=math.inf)
        chooser = (lambda _: pieces) if method == "random-pieces" else schedule_for
        with mock.patch.object(sampling, "schedule_for", chooser):
            return searched(problem, seed, sampler="random", sampler_options={"descent": True})
    if method == "SAT":
        pair = ModelPair.join(problem.spec.model, problem.impl.model)
        differences = [pair.network.xor(*both) for both in pair.outputs.values()]
        return "sat" if differ_by_sat(pair.network, differences, SAT_CONFLICTS) else None
    return searched(problem, seed, **METHODS[method])


def summarise(records: list[dict[str, Any]]) -> None:
    groups = defaultdict(list)
    for record in records:
        groups[record["method"], record["part"]].append(record)
    for (method, part), group in groups.items():
        limit = CHIP_SECONDS if method in CHIP_METHODS else SECONDS
        found = [each for each in group if each["found_by"] and each["seconds"] <= limit]
        own = [each for each in found if each["found_by"] in ("hamiltonian", "sat")]
        seconds = [each["seconds"] for each in group]
        print(
            f"{method}, {part}: {len(own)} of {len(group)} by the sampler or solver, and "
            f"{len(found) - len(own)} otherwise; median {statistics.median(seconds):.2f} s, "
            f"longest {max(seconds):.1f} s; missed: "
            + " ".join(each["pair"] for each in group if each not in found)
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    suites = ["generated", "resynthesised", "faults", "arithmetic"]
    parser.add_argument("--suite", choices=suites, default="generated")
    parser.add_argument("--pairs", type=Path, help="the folder of the generated pairs")
    parser.add_argument("--data", type=Path, help="the folder of outside data")
    parser.add_argument("--methods", nargs="+", choices=[*METHODS, *CHIP_METHODS])
    parser.add_argument("--chip", type=Path, help="a chip file")
    parser.add_argument("--only", choices=["held-out", "tuning"])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--log", type=Path)
    arguments = parser.parse_args()
    if arguments.suite == "arithmetic":
        compare_forms(arguments.data, arguments.seed)
        return
    needed = "pairs" if arguments.suite == "generated" else "data"
    if getattr(arguments, needed) is None:
        parser.error(f"this suite needs --{needed}")
    methods = arguments.methods or (CHIP_METHODS if arguments.chip else list(METHODS))
    if "chip" in methods and not arguments.chip:
        parser.error("the method chip needs --chip")
    log, records = arguments.log, []
    earlier = list(map(json.loads, log.read_text().splitlines())) if log and log.exists() else []
    for method in methods:
        for name, part, *files in pairs(arguments):
            if arguments.only not in (None, part):
                continue
            key = {"pair": name, "part": part, "method": method, "seed": arguments.seed}
            record = next((each for each in earlier if key.items() <= each.items()), None)
            if record is None:
                problem, started = load_problem(*files), time.process_time()
                outcome = found_by(problem, method, arguments.seed, arguments.chip)
                record = {**key, "found_by": outcome, "seconds": time.process_time() - started}
                print(f"{name:28} {method:8} {outcome} {record['seconds']:.2f} s", flush=True)
                if log:
                    with log.open("a") as file:
                        print(json.dumps(record), file=file)
            records.append(record)
    summarise(records)


if __name__ == "__main__":
    main()
