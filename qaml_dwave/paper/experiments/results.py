"""Run a plan, and sum its records up as the results file."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, median
from typing import Any

from qaml_dwave import __version__
from qaml_dwave.files.versioned import Format
from qaml_dwave.paper.experiments.dictionary import accuracy_map, dictionary_statistics
from qaml_dwave.paper.experiments.plan import FULL, QUICK, Plan
from qaml_dwave.paper.experiments.sweep import Sweep
from qaml_dwave.paper.experiments.trials import TEMPERATURE, Record
from qaml_dwave.paper.experiments.triplex import SIDES, triplex
from qaml_dwave.progress import Progress, silent

RESULTS = Format("reproduction", 1, "Write it again with `qaml-dwave reproduce`.")
RESULTS_FILE = "results.json"
PROGRESS_FILE = "progress.json"


def reproduce(
    folder: str | Path,
    *,
    quick: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = silent,
) -> dict[str, Any]:
    """Run the experiments with simulated annealing, write results.json in `folder`, and return it.

    Trials go through joblib, so `jobs` is its ``n_jobs``, and ``joblib.parallel_config`` can hand
    them to a Dask cluster. Called again after an interruption, it runs only what is missing.

    Args:
        folder: Where the results and the progress are saved.
        quick: Run a small plan, of seconds and not minutes.
        seed: The same seed gives the same result.
        jobs: Trials to run at once.
        progress: Called with a line of text as the work goes on.

    Returns:
        What results.json holds.

    >>> reproduce("reproduction", quick=True)["simulated"]  # doctest: +SKIP
    True
    """
    plan = QUICK if quick else FULL
    sweep = Sweep(plan.trials(), seed, Path(folder, PROGRESS_FILE))
    sweep.run(jobs, progress)
    monitor = triplex(2)
    results = {
        "version": __version__,
        "simulated": True,
        "quick": quick,
        "seed": seed,
        "trials": len(plan.trials()),
        "resumed_trials": sweep.resumed,
        "dictionary": dictionary_statistics(),
        "error_against_lambda": [
            {"lambda": trial.sparsities[0], **_summary(sweep[trial])}
            for trial in plan.by_sparsity()
        ],
        "error_against_qubits": [
            {"qubits": trial.qubits, **_summary(sweep[trial])} for trial in plan.by_qubits()
        ],
        "methods": {"one_frame": _methods(plan, sweep, 1), "two_frames": _methods(plan, sweep, 2)},
        "temperature": TEMPERATURE,
        "guess": {
            "vector": float(monitor.bugs.mean()),
            "input": float(monitor.buggy_inputs.mean()),
        },
        "gap_against_qubits": _gaps(plan, sweep),
        "accuracy_map": accuracy_map(),
    }
    RESULTS.write(Path(folder, RESULTS_FILE), results)
    sweep.forget()
    return RESULTS.stamp(results)


def _summary(records: Sequence[Record]) -> dict[str, Any]:
    """Return the mean of every measure, and each side's best run: the one with fewest errors."""
    summary: dict[str, Any] = {"runs": len(records)}
    for topic, measures in records[0].items():
        summary[topic] = {name: fmean(run[topic][name] for run in records) for name in measures}
    for side in SIDES:
        errors, ties = min((run[side]["errors"], run[side]["ties"]) for run in records)
        summary[side].update(best_errors=errors, best_ties=ties)
    return summary


def _methods(plan: Plan, sweep: Sweep, frames: int) -> dict[str, Any]:
    records = defaultdict(list)
    for trial in plan.by_method(frames):
        records[trial.method, trial.qubits].extend(sweep[trial])
    return {
        method: {"qubits": qubits, **_summary(runs)} for (method, qubits), runs in records.items()
    }


def _gaps(plan: Plan, sweep: Sweep) -> dict[str, Any]:
    """Group by the qubits that each Hamiltonian really has, since a window may not fill."""
    gaps: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for trial in plan.gaps():
        for record in sweep[trial]:
            gaps[trial.family][record["qubits"]].append(record["gap"])
    return {
        family: [
            {"qubits": qubits, "median": median(each), "gaps": each}
            for qubits, each in sorted(by_size.items())
        ]
        for family, by_size in gaps.items()
    }
