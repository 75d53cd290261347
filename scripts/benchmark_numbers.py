"""How near each method comes to the true worst error, on equal budgets. All annealing is simulated.

python scripts/benchmark_numbers.py --cache FILE [--methods neal,random] [--seeds 5] [--bits 64]
python scripts/benchmark_numbers.py --cache FILE --methods at-100%,at-90%

A method is a rival, a sampler's name for our own loop, or `at-N%` for a run whose tolerance is that
share of the true worst error. Each run is added to the cache, and is never repeated.
"""

import argparse
import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

from numbers_benchmark.problems import Subject, subjects
from numbers_benchmark.rivals import RIVALS, run_rival

import qaml_dwave

Record = dict[str, float]

METHODS = ",".join([*RIVALS, "random", "descent", "neal"])
GROUPS: dict[str, Callable[[Subject], bool]] = {
    "arithmetic": lambda each: each.is_arithmetic,
    "arithmetic, held out": lambda each: each.is_arithmetic and each.is_held_out,
    "others": lambda each: not each.is_arithmetic,
    "held out": lambda each: each.is_held_out,
    "all": lambda each: True,
}


class Cache:
    def __init__(self, path: Path) -> None:
        self._path = path
        lines = path.read_text().splitlines() if path.exists() else []
        self._records: dict[str, Record] = dict(map(json.loads, lines))

    def get(self, key: str, measure: Callable[[], Record]) -> Record:
        if key not in self._records:
            start = time.process_time()
            self._records[key] = measure() | {"seconds": time.process_time() - start}
            with self._path.open("a") as file:
                print(json.dumps([key, self._records[key]]), file=file)
        return self._records[key]


def run_ours(subject: Subject, **options: Any) -> Record:
    result = qaml_dwave.verify(
        lambda **x: subject.spec(*x.values()),
        lambda **x: subject.impl(*x.values()),
        inputs={f"x{at}": each for at, each in enumerate(subject.bounds)},
        max_bugs=1,
        explain=False,
        **options,
    )
    assert result.worst_case is not None
    error = subject.error(list(result.worst_case.inputs.values()))
    return {"error": error, "executions": result.executions, "bugs": len(result.bugs)}


def measure(method: str, subject: Subject, truth: float, budget: int, seed: int) -> Record:
    if method in RIVALS:
        return run_rival(method, subject, budget, seed)
    if method.startswith("at-"):
        # Sums of floats may round either way, by far less than this.
        slack = 1 if subject.is_arithmetic else 1 + 1e-9
        tolerance = truth * int(method[3:-1]) / 100 * slack
        return run_ours(subject, tolerance=tolerance, budget=budget, seed=seed)
    return run_ours(subject, worst_case=True, sampler=method, budget=budget, seed=seed)


def true_worst(subject: Subject) -> Record:
    return {"error": max(map(abs, subject.extremes()))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--methods", default=METHODS)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--budget", type=int, default=1000)
    parser.add_argument("--bits", type=int, help="only problems with so many input bits")
    parser.add_argument("--only", default="", help="only problems whose names hold this")
    args = parser.parse_args()
    cache, methods = Cache(args.cache), args.methods.split(",")
    chosen = [s for s in subjects() if args.only in s.name and args.bits in (None, s.bits)]
    scores: dict[str, list[float]] = {}
    seconds: dict[str, list[float]] = {method: [] for method in methods}
    print(f"{'(* held out)':26}", *(f"{method:>14}" for method in methods))
    for subject in chosen:
        truth = cache.get(subject.name, partial(true_worst, subject))["error"]
        scores[subject.name] = []
        for method in methods:
            records = [
                cache.get(
                    f"{subject.name} {method} {args.budget} {seed}",
                    partial(measure, method, subject, truth, args.budget, seed),
                )
                for seed in range(args.seeds)
            ]
            assert all(each["error"] <= truth * (1 + 1e-9) for each in records), subject.name
            shares = [
                r["bugs"] if method.startswith("at-") else r["error"] / truth for r in records
            ]
            scores[subject.name].append(mean(shares))
            seconds[method] += [each["seconds"] for each in records]
        _row(f"{subject.name}{'*' * subject.is_held_out} ({subject.bits})", scores[subject.name])
    for group, belongs in GROUPS.items():
        if rows := [scores[each.name] for each in chosen if belongs(each)]:
            _row(f"{group} ({len(rows)})", [mean(column) for column in zip(*rows, strict=True)])
    _row("CPU seconds a run", [mean(seconds[method]) for method in methods])


def _row(title: str, figures: list[float]) -> None:
    print(f"{title:26}", *(f"{figure:14.3f}" for figure in figures), flush=True)


if __name__ == "__main__":
    main()
