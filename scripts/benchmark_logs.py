"""Finding bugs from logs: `triplex-4`, and the comparator with fresh logs for each seed.

python scripts/benchmark_logs.py [--seeds N]
"""

import argparse
import runpy
import shutil
import tempfile
from pathlib import Path

from write_examples import EXAMPLES, logs

from qaml_dwave import Result, verify

SAMPLERS = ("neal", "random")


def with_fresh_logs(example: str, program: str, rows: int, seed: int, **settings: object) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(EXAMPLES / example, folder, dirs_exist_ok=True)
        for file, text in logs(example, program, rows, seed).items():
            Path(folder, file).write_text(text)
        return verify(Path(folder, "problem.toml"), seed=seed, explain=False, **settings)


def triplex(sampler: str, seeds: int) -> str:
    results = [
        with_fresh_logs("triplex-4", "monitor.py", 1500, seed, sampler=sampler, max_bugs=1000)
        for seed in range(seeds)
    ]
    candidates, confirmed, reads, useful = (
        sum(getattr(result.search, name) for result in results)
        for name in ("candidates", "confirmed", "reads", "useful_reads")
    )
    return (
        f"{confirmed} of {candidates} candidates confirmed, {confirmed / seeds:.0f} bugs a run; "
        f"{useful / reads:.1%} of reads gave a candidate"
    )


def comparator(sampler: str, seeds: int) -> str:
    programs = runpy.run_path(str(EXAMPLES / "comparator" / "ripple.py"))
    hits = []
    for seed in range(seeds):
        result = with_fresh_logs("comparator", "ripple.py", 2000, seed, sampler=sampler)
        for top in result.suspects[:1]:
            spec, impl = (
                programs[side](**top.inputs) for side in ("specification", "implementation")
            )
            if bool(spec["greater"]) != bool(impl["greater"]):
                hits.append(top.found_by)
    steps = " and ".join(sorted(set(hits)))
    return f"the top suspect is a true bug in {len(hits)} of {seeds} seeds, found by {steps}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=10)
    seeds = parser.parse_args().seeds
    for experiment in (triplex, comparator):
        for sampler in SAMPLERS:
            print(f"{experiment.__name__}, {sampler}: {experiment(sampler, seeds)}", flush=True)
