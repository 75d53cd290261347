"""Functions with ordinary signatures: `verify` beside its control, Hypothesis and CrossHair.

    python scripts/benchmark_functions.py [--seeds N] [--rival-seeds N] [--crosshair PYTHON]

The rivals' results are kept in the cache folder, since they take most of the time.
"""

import argparse
import json
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from functions_benchmark import pairs, rivals
from functions_benchmark.reports import REPORTS

from qaml_dwave import InputError, verify

BUDGET = 1000
LONG_BUDGET = 10_000
CROSSHAIR_SECONDS = 10


def ours(name: str, seed: int, sampler: str) -> int | None:
    spec, impl = (getattr(pairs, f"{name}_{side}") for side in ("spec", "impl"))
    options = {"budget": BUDGET, "max_bugs": 1, "explain": False, "seed": seed, "sampler": sampler}
    try:
        return verify(spec, impl, **options).executions_to_first_bug
    except InputError as error:
        print(f"{name}, seed {seed}: {error}")
        return None


def cached(path: Path, measure: Callable[[], object]) -> object:
    if not path.exists():
        path.write_text(json.dumps(measure()))
    return json.loads(path.read_text())


def measure(name: str, arguments: argparse.Namespace) -> dict[str, list]:
    """Return, for each method and seed, the execution that first showed the fault, if one did."""
    spec, impl = (getattr(pairs, f"{name}_{side}") for side in ("spec", "impl"))
    if rivals.agree(spec, impl, REPORTS[name][1]):
        raise SystemExit(f"The pair {name} does not differ where its report says.")
    firsts = {
        f"verify, {sampler}": [ours(name, seed, sampler) for seed in range(arguments.seeds)]
        for sampler in arguments.samplers.split(",")
    }
    if seeds := range(arguments.rival_seeds):
        long = firsts["Hypothesis, 10,000"] = [
            cached(
                arguments.cache / f"{name}-hypothesis-{seed}.json",
                partial(rivals.hypothesis, name, seed, LONG_BUDGET),
            )
            for seed in seeds
        ]
        firsts["Hypothesis, 1,000"] = [each if each and each <= BUDGET else None for each in long]
    if arguments.crosshair:
        run = partial(rivals.crosshair, name, arguments.crosshair, CROSSHAIR_SECONDS)
        firsts["CrossHair"] = [cached(arguments.cache / f"{name}-crosshair.json", run)]
    return firsts


def cell(firsts: list) -> str:
    found = [each for each in firsts if each]
    is_counted = found and not isinstance(found[0], bool)
    median = f" at {statistics.median(found):.0f}" if is_counted else ""
    return f"{len(found)}/{len(firsts)}{median}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--samplers", default="neal,random")
    parser.add_argument("--rival-seeds", type=int, default=3)
    parser.add_argument("--crosshair", metavar="PYTHON", help="an interpreter that has CrossHair")
    parser.add_argument("--pairs", default=",".join(REPORTS))
    parser.add_argument("--cache", type=Path, default=Path(tempfile.gettempdir(), "qaml-rivals"))
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    rows = []
    for name in arguments.pairs.split(","):
        rows.append(firsts := measure(name, arguments))
        if len(rows) == 1:
            print(" " * 14 + "".join(f"{method:>20}" for method in firsts))
        print(f"{name:14}" + "".join(f"{cell(each):>20}" for each in firsts.values()), flush=True)
    for method in rows[0]:
        by_seed = [
            sum(map(bool, each)) for each in zip(*(row[method] for row in rows), strict=True)
        ]
        if by_seed:
            spread = f"{min(by_seed)} to {max(by_seed)}"
            print(f"{method}: a mean of {statistics.mean(by_seed):.1f} of {len(rows)} ({spread})")


if __name__ == "__main__":
    main()
