"""Count triplex's jobs and QPU time on recorded chips, through Ocean's client and the stand-in.

The answers are simulated. The times are those of each chip's own timing data. The peer is the
same run with a job for each anneal and one copy of each model.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from unittest import mock

import qaml_dwave
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.embedded.annealer import EmbeddedAnnealer

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support.sapi import QpuSolver, StandIn
from tests.support.triplex_on_leap import INPUTS, nine_bugs


def measure(chip: Path, seed: int, **options: int) -> tuple[int, float, int]:
    """Return the jobs and seconds that the server counted, and how many of the bugs were found."""
    with StandIn(QpuSolver(chip.stem, chip)) as leap, mock.patch.dict(os.environ, leap.environment):
        result = qaml_dwave.verify(
            "triplex", sampler="qpu", sampler_options=options, explain=False, seed=seed
        )
    found = {tuple(bug.inputs[name] for name in INPUTS) for bug in result.bugs}
    return len(leap.jobs), sum(job.seconds for job in leap.jobs), len(found & nine_bugs())


def measure_alone(chip: Path, seed: int) -> tuple[int, float, int]:
    with (
        mock.patch.object(EmbeddedAnnealer, "sample_many", Annealer.sample_many),
        mock.patch.object(EmbeddedAnnealer, "batch_size", 1),
    ):
        return measure(chip, seed, copies=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="A folder of chip files.")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    print(
        f"{'Chip':24}{'Fewest bugs':>12}{'Most jobs':>10}{'Most QPU s':>11}  Peer: jobs, s, ratio"
    )
    with tempfile.TemporaryDirectory() as folder:
        # Only the stand-in is reached, whatever account this computer has.
        for name in [name for name in os.environ if name.startswith("DWAVE_")]:
            del os.environ[name]
        (empty := Path(folder, "dwave.conf")).touch()
        os.environ.update(DWAVE_CONFIG_FILE=str(empty), QAML_JOURNAL=folder, no_proxy="127.0.0.1")
        for chip in sorted(arguments.data.glob("*.json")):
            runs = [measure(chip, seed) for seed in range(arguments.seeds)]
            jobs, seconds, bugs = zip(*runs, strict=True)
            peer_jobs, peer_seconds, _ = measure_alone(chip, 0)
            print(
                f"{chip.stem:24}{min(bugs):>12}{max(jobs):>10}{max(seconds):>11.3f}"
                f"{peer_jobs:>12}, {peer_seconds:.3f}, {max(seconds) / peer_seconds:.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
