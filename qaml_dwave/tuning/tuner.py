"""The tuning loop: try a coarse grid, follow the fitted surface, then measure afresh."""

from collections import Counter
from dataclasses import replace

from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import option, phrased
from qaml_dwave.progress import Progress
from qaml_dwave.samplers.annealer import Annealer
from qaml_dwave.samplers.embedded.annealer import HIGH_CHAIN_BREAK_RATE, EmbeddedAnnealer
from qaml_dwave.samplers.options import FEWEST_TUNING_READS
from qaml_dwave.tuning.grid import Plane
from qaml_dwave.tuning.result import Measurement, Tuning, TuningTrial
from qaml_dwave.tuning.surface import Surface
from qaml_dwave.tuning.target import TuningTarget
from qaml_dwave.verification.stepwise.hamiltonians import ProblemHamiltonian, TestingHamiltonian
from qaml_dwave.verification.stepwise.worst_case import WorstCaseHamiltonian

# The winner of a noisy search looks better than it is, so it is measured again on new reads.
_FRESH_SHARE = 0.15
_FRESH_TRIALS = 8
_TRIALS_PER_KNOB = 18
_OPTIMISM = 1.5
_MOST_REPEATS = 3
_HIGH_BROKEN_ANCILLA_RATE = 0.5


def tune_hamiltonian(
    hamiltonian: ProblemHamiltonian, annealer: Annealer, reads: int, seed: int, progress: Progress
) -> Tuning:
    if reads < FEWEST_TUNING_READS:
        raise InputError(f"{reads} reads are too few to tune. Give {FEWEST_TUNING_READS} or more.")
    subject = TuningTarget(hamiltonian, annealer, seed)
    plane = Plane(subject.baseline, subject.oceans_strength)
    per_trial = int(_FRESH_SHARE * reads / _FRESH_TRIALS)
    trials = _search(subject, plane, reads - 2 * _FRESH_TRIALS * per_trial, progress)
    surface = Surface(plane, trials)
    promising = [trial.setting for trial in trials if trial.useful]
    winner = surface.best(promising) if promising else subject.baseline
    progress("Measuring the winner and the baseline on fresh reads")
    # In turns, so that neither gets the better qubits, or the better moment of a chip that drifts.
    subject.useful_before_descent.clear()
    fresh = subject.trials((subject.baseline, winner) * _FRESH_TRIALS, per_trial)
    tuning = Tuning(
        problem=hamiltonian.problem,
        phase=_phase(hamiltonian),
        form=hamiltonian.form if isinstance(hamiltonian, TestingHamiltonian) else None,
        sampler=annealer.name,
        simulated=annealer.simulated,
        variables=hamiltonian.bqm.num_variables,
        useful_means=subject.useful_means,
        chance_rate=subject.chance_rate(),
        baseline=Measurement.pool(fresh[0::2]),
        tuned=Measurement.pool(fresh[1::2]),
        trials=tuple(trials),
        landscape=surface.landscape(),
        qpu_seconds=annealer.usage.qpu_seconds,
        notices=(),
    )
    # The search breaks chains on purpose, so the sampler's warning about all its reads is left out.
    warning = annealer.chain_warning if isinstance(annealer, EmbeddedAnnealer) else None
    of_sampler = [notice for notice in annealer.usage.notices if notice != warning]
    if annealer.descent:
        reads = sum(trial.reads for trial in fresh if trial.setting == winner)
        of_sampler.append(
            "These rates, and that of chance, are after a steepest descent. Before it, "
            f"{subject.useful_before_descent[winner] / reads:.1%} of the tuned reads were useful."
        )
    return replace(tuning, notices=(*hamiltonian.notices, *of_sampler, *_cautions(tuning)))


def _phase(hamiltonian: ProblemHamiltonian) -> str:
    if isinstance(hamiltonian, WorstCaseHamiltonian):
        return "worst-case"
    return "testing" if isinstance(hamiltonian, TestingHamiltonian) else "training"


def _search(
    subject: TuningTarget, plane: Plane, reads: int, progress: Progress
) -> list[TuningTrial]:
    knobs = subject.baseline
    count = _TRIALS_PER_KNOB * (bool(knobs.chain_strength) + bool(knobs.ancilla_penalty))
    opening = [subject.baseline, *plane.opening()][:count]
    progress(f"Tuning: trials 1 to {len(opening)} of {count}")
    trials = subject.trials(opening, reads // count)
    # With no useful read there is nothing to follow, and on a QPU more reads cost quota.
    while len(trials) < count and any(trial.useful for trial in trials):
        progress(f"Tuning: trial {len(trials) + 1} of {count}")
        tried = Counter(trial.setting for trial in trials)
        open_settings = [each for each in plane.settings if tried[each] < _MOST_REPEATS]
        setting = Surface(plane, trials).best(open_settings, _OPTIMISM)
        trials += subject.trials([setting], reads // count)
    return trials


def _cautions(tuning: Tuning) -> list[str]:
    tuned, cautions = tuning.tuned, []
    if not any(trial.useful for trial in tuning.trials):
        cure = f"Give more {option('reads')}"
        if tuning.baseline.setting.ancilla_penalty:
            cure += phrased(
                ", or tune a pinned Hamiltonian", ", or tune a smaller one with --pinned"
            )
        return [f"No trial gave a useful read, so the baseline is kept. {cure}."]
    if tuned.interval[0] <= tuning.chance_rate:
        cautions.append("The tuned setting does no better than random guesses.")
    if (tuned.chain_break_rate or 0) > HIGH_CHAIN_BREAK_RATE:
        cautions.append(f"At the tuned setting {tuned.chain_break_rate:.0%} of the chains break.")
    if (tuned.broken_ancilla_rate or 0) > _HIGH_BROKEN_ANCILLA_RATE:
        cautions.append(
            f"At the tuned setting {tuned.broken_ancilla_rate:.0%} of the reads break an ancilla. "
            "That cannot give a false bug, because every read is checked."
        )
    return cautions
