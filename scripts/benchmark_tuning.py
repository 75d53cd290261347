"""Tune whole testing Hamiltonians on each virtual QPU, against the baseline and against chance."""

import argparse
import contextlib
import statistics
import tempfile

from qaml_dwave import train, tune
from qaml_dwave.embedding.defaults import TOPOLOGIES
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.options import TUNING_READS, SamplerOptions
from qaml_dwave.tuning.result import Measurement, Tuning


def tuned(problem: str, sampler: str, reads: int, seed: int) -> Tuning:
    with tempfile.TemporaryDirectory() as empty_store:
        annealer = open_annealer(sampler, seed, SamplerOptions(embeddings=empty_store))
        with contextlib.closing(annealer):
            return tune(
                train(problem, seed=seed).testing_hamiltonian(), annealer, reads=reads, seed=seed
            )


def described(measured: Measurement) -> str:
    setting, (low, high) = measured.setting, measured.interval
    return (
        f"{measured.success_rate:6.1%} ({low:.1%} to {high:.1%}) at "
        f"strength {setting.chain_strength or 0:.3g}, penalty {setting.ancilla_penalty or 0:.3g}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=["triplex", "triplex-4", "comparator"])
    parser.add_argument("--reads", type=int, default=TUNING_READS)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for problem in arguments.problems:
        gains = []
        for sampler in (f"virtual-{topology}" for topology in TOPOLOGIES):
            tuning = tuned(problem, sampler, arguments.reads, arguments.seed)
            gains.append(tuning.gain)
            print(
                f"{problem} on {sampler}: {tuning.variables} variables, {tuning.reads:,} reads, "
                f"chance {tuning.chance_rate:.1%}\n"
                f"  baseline {described(tuning.baseline)}\n  tuned    {described(tuning.tuned)}",
                flush=True,
            )
        mean = f"{statistics.geometric_mean(gains):.2f}" if all(gains) else "not defined"
        print(f"{problem}: geometric mean of tuned over baseline {mean}\n")


if __name__ == "__main__":
    main()
