"""`tune`: chain strength and ancilla penalty for one Hamiltonian on one sampler."""

import contextlib

from qaml_dwave.errors import InputError, check_whole
from qaml_dwave.progress import Progress, listener, silent
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.by_name import SamplerChoice, open_annealer
from qaml_dwave.samplers.options import TUNING_READS, OptionsChoice
from qaml_dwave.tuning.result import Tuning
from qaml_dwave.tuning.tuner import tune_hamiltonian
from qaml_dwave.verification.stepwise.hamiltonians import ProblemHamiltonian


def tune(
    hamiltonian: ProblemHamiltonian,
    sampler: SamplerChoice | Annealer = "neal",
    *,
    reads: int = TUNING_READS,
    sampler_options: OptionsChoice = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Tuning:
    """Tune chain strength and ancilla penalty together, for the most useful reads.

    Without chains only the penalty is tuned, and for a training Hamiltonian only the chain
    strength. The winner and the baseline (the safe penalty, with Ocean's default chain strength)
    are then measured on fresh reads.

    Args:
        hamiltonian: A `TestingHamiltonian`, a `TrainingHamiltonian` or a `WorstCaseHamiltonian`.
        sampler: A sampler's name, ``"module:factory"``, or any dimod sampler. A structured one,
            such as a `VirtualQPU`, is embedded on.
        reads: The most reads to use in all.
        sampler_options: `SamplerOptions`, or a mapping of them.
        seed: The same seed gives the same local result.
        progress: Called with a line of text as the work goes on.

    Returns:
        The tuning. Its `tuned` and `baseline` each have a `chain_strength`, an `ancilla_penalty`
        and a `success_rate`.

    >>> import qaml_dwave as qaml
    >>> tuning = tune(qaml.train("triplex").testing_hamiltonian(), "neal", reads=1000)
    >>> tuning.tuned.ancilla_penalty < tuning.baseline.ancilla_penalty
    True
    """
    if not isinstance(hamiltonian, ProblemHamiltonian):
        raise InputError(
            f"A {type(hamiltonian).__name__} does not say which reads are useful. Give "
            "train(problem).testing_hamiltonian(), or training_hamiltonian(problem)."
        )
    check_whole("reads", reads, 1)
    check_whole("seed", seed, 0)
    if isinstance(sampler, Annealer):
        return tune_hamiltonian(hamiltonian, sampler, reads, seed, listener(progress))
    with contextlib.closing(open_annealer(sampler, seed, sampler_options)) as annealer:
        return tune_hamiltonian(hamiltonian, annealer, reads, seed, listener(progress))
