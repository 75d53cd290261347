"""Faults in programs: the guided loop beside its controls, Hypothesis and simpler rivals.

    python scripts/benchmark_programs.py [--seeds N] [--programs A,B] [--cache DIR] [--missed]

A method is scored by the first of its inputs on which a faulty version differs from the original.
The rivals' inputs are kept in the cache folder, since Hypothesis takes most of the time.
"""

import argparse
import json
import statistics
import tempfile
import time
from pathlib import Path

from programs_benchmark import ours, rivals, tables
from programs_benchmark.scoring import Scores
from programs_benchmark.subjects import HELD_OUT, TUNING, Subject

BUDGET = 1000
LONG_BUDGET = 10_000
OURS = {"guided": "neal", "guided, random sampler": "random", "guided, no annealing": None}


def rival_inputs(rival, subject: Subject, seed: int, budget: int, cache: Path) -> list:
    path = cache / f"{subject.name}-{rival.__name__}-{budget}-{seed}.json"
    if not path.exists():
        path.write_text(json.dumps(rival(subject, seed, budget)))
    return json.loads(path.read_text())


def measure(subject: Subject, seeds: int, cache: Path) -> Scores:
    scores, seconds = Scores(subject), []
    for seed in range(seeds):
        for method, sampler in OURS.items():
            started = time.process_time()
            inputs, steps = ours.guided(subject, seed, BUDGET, sampler)
            if method == "guided":
                seconds.append(time.process_time() - started)
            scores.add(method, inputs, steps)
        scores.add("uniform random", rivals.uniform(subject, seed, BUDGET))
        arrays = rival_inputs(rivals.covering_arrays, subject, seed, BUDGET, cache)
        scores.add("covering arrays", arrays)
        examples = rival_inputs(rivals.hypothesis, subject, seed, LONG_BUDGET, cache)
        scores.add("Hypothesis", examples[:BUDGET])
        scores.add("Hypothesis, 10,000", examples)
    checked = ours.check_against_real_runs(scores, BUDGET)
    print(
        f"{subject.name}: {len(scores.faults)} faults, {checked} checked by a real run; CPU "
        f"seconds a run: median {statistics.median(seconds):.1f}, most {max(seconds):.1f}",
        flush=True,
    )
    return scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--programs", default=",".join(TUNING + HELD_OUT))
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir(), "qaml-rivals"))
    parser.add_argument("--missed", action="store_true", help="list what the loop often misses")
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    subjects = map(Subject.named, arguments.programs.split(","))
    everything = [measure(subject, arguments.seeds, arguments.cache) for subject in subjects]
    tables.show(everything)
    if arguments.missed:
        tables.show_missed(everything)


if __name__ == "__main__":
    main()
