"""The Hamiltonian that a command's flags choose."""

from typing import TYPE_CHECKING, Any

from qaml_dwave.embedding.defaults import DEFAULT_WINDOW

if TYPE_CHECKING:
    from qaml_dwave.programs.problem import Problem
    from qaml_dwave.verification.stepwise.hamiltonians import ProblemHamiltonian


def chosen_hamiltonian(
    problem: "Problem",
    phase: str,
    *,
    side: str = "impl",
    window: int = DEFAULT_WINDOW,
    ancilla_penalty: float | None = None,
    pinned: bool = False,
    form: str = "gates",
    **training: Any,
) -> "ProblemHamiltonian":
    """Return the training or the testing Hamiltonian. The classifiers are trained locally."""
    from qaml_dwave.api.hamiltonians import train, training_hamiltonian

    if phase == "training":
        return training_hamiltonian(problem, side, window=window, **training)
    return train(problem, **training).testing_hamiltonian(ancilla_penalty, pinned=pinned, form=form)
