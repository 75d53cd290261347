"""`tune`, as Python programs call it."""

from qaml_dwave.api.hamiltonians import build_hamiltonian
from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.options import TUNING_READS
from qaml_dwave.tuning.result import Tuning
from qaml_dwave.tuning.tuner import tune_hamiltonian


def tune(
    problem: Problem,
    annealer: Annealer,
    *,
    phase: str = "testing",
    method: str = "layered",
    pinned: bool = False,
    reads: int = TUNING_READS,
    seed: int = 0,
    progress: Progress = silent,
) -> Tuning:
    """Tune one of the problem's Hamiltonians, asking `annealer` for at most `reads` in all.

    The classifiers are trained locally.
    """
    # A chip finds its window on request, which testing has no need of.
    window = annealer.window if phase == "training" else DEFAULT_WINDOW
    built = build_hamiltonian(
        problem, phase, method=method, seed=seed, pinned=pinned, window=window, progress=progress
    )
    return tune_hamiltonian(problem.name, built, annealer, reads, seed, progress)
