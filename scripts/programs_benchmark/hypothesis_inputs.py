"""Prints the inputs that Hypothesis tries, as JSON. Reads what to do as JSON.

Hypothesis draws on the constants of every local module that is loaded. This runs in a process of
its own so that it has those of the program under test, as its users would, and no others.
"""

import gc
import importlib
import json
import sys
from pathlib import Path

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st


def strategy(values):
    if values == "bool":
        return st.booleans()
    if isinstance(values, dict):
        return st.integers(values["min"], values["max"])
    return st.sampled_from(values)


def main():
    job, tried = json.load(sys.stdin), []
    program = Path(job["program"])
    if program.suffix == ".py":
        sys.path.append(str(program.parent))
        importlib.import_module(program.stem)

    @seed(job["seed"])
    @settings(
        max_examples=job["examples"],
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.tuples(*map(strategy, job["inputs"])))
    def record(arguments):
        tried.append(arguments)

    gc.disable()  # Only for speed.
    record()
    json.dump(tried, sys.stdout)


if __name__ == "__main__":
    main()
