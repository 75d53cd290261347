"""Quantum adiabatic machine learning on D-Wave Ocean.

The public interface is the names in `__all__`, and the module `qaml_dwave.paper`.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"

if TYPE_CHECKING:
    from qaml_dwave.api.asserting import assert_equivalent
    from qaml_dwave.api.embedding import embed, load_embedding
    from qaml_dwave.api.hamiltonians import train, training_hamiltonian
    from qaml_dwave.api.problems import load_problem
    from qaml_dwave.api.tuning import tune
    from qaml_dwave.api.verifying import verify
    from qaml_dwave.api.worst_case import worst_case_hamiltonian
    from qaml_dwave.embedding.record import Embedding
    from qaml_dwave.errors import (
        InputError,
        QamlError,
        SamplerError,
        TooLargeError,
        UncheckedWarning,
    )
    from qaml_dwave.learning.tabular.classifier import QBoostClassifier
    from qaml_dwave.learning.tabular.detector import QBoostAnomalyDetector
    from qaml_dwave.learning.tabular.search.finding import find_anomalies, find_disagreements
    from qaml_dwave.programs.problem import Problem
    from qaml_dwave.samplers.leap.errors import BudgetError, LeapError
    from qaml_dwave.samplers.options import SamplerOptions
    from qaml_dwave.samplers.virtual.qpu import VirtualQPU
    from qaml_dwave.tuning.result import Tuning
    from qaml_dwave.verification.confirming.replay import replay
    from qaml_dwave.verification.results.findings import Finding
    from qaml_dwave.verification.results.result import Result
    from qaml_dwave.verification.results.worst_case import WorstCase
    from qaml_dwave.verification.stepwise.classifiers import TrainedClassifiers
    from qaml_dwave.verification.stepwise.hamiltonians import (
        TestingHamiltonian,
        TrainingHamiltonian,
    )
    from qaml_dwave.verification.stepwise.worst_case import WorstCaseHamiltonian

# Each loads on first use, so that `--help` and `predict` never wait for Ocean.
_HOMES = {
    "BudgetError": "samplers.leap.errors",
    "Embedding": "embedding.record",
    "Finding": "verification.results.findings",
    "InputError": "errors",
    "LeapError": "samplers.leap.errors",
    "Problem": "programs.problem",
    "QBoostAnomalyDetector": "learning.tabular.detector",
    "QBoostClassifier": "learning.tabular.classifier",
    "QamlError": "errors",
    "Result": "verification.results.result",
    "SamplerError": "errors",
    "SamplerOptions": "samplers.options",
    "TestingHamiltonian": "verification.stepwise.hamiltonians",
    "TooLargeError": "errors",
    "TrainedClassifiers": "verification.stepwise.classifiers",
    "TrainingHamiltonian": "verification.stepwise.hamiltonians",
    "Tuning": "tuning.result",
    "UncheckedWarning": "errors",
    "VirtualQPU": "samplers.virtual.qpu",
    "WorstCase": "verification.results.worst_case",
    "WorstCaseHamiltonian": "verification.stepwise.worst_case",
    "assert_equivalent": "api.asserting",
    "embed": "api.embedding",
    "find_anomalies": "learning.tabular.search.finding",
    "find_disagreements": "learning.tabular.search.finding",
    "load_embedding": "api.embedding",
    "load_problem": "api.problems",
    "replay": "verification.confirming.replay",
    "train": "api.hamiltonians",
    "training_hamiltonian": "api.hamiltonians",
    "tune": "api.tuning",
    "verify": "api.verifying",
    "worst_case_hamiltonian": "api.worst_case",
}

__all__ = [
    "BudgetError",
    "Embedding",
    "Finding",
    "InputError",
    "LeapError",
    "Problem",
    "QBoostAnomalyDetector",
    "QBoostClassifier",
    "QamlError",
    "Result",
    "SamplerError",
    "SamplerOptions",
    "TestingHamiltonian",
    "TooLargeError",
    "TrainedClassifiers",
    "TrainingHamiltonian",
    "Tuning",
    "UncheckedWarning",
    "VirtualQPU",
    "WorstCase",
    "WorstCaseHamiltonian",
    "assert_equivalent",
    "embed",
    "find_anomalies",
    "find_disagreements",
    "load_embedding",
    "load_problem",
    "replay",
    "train",
    "training_hamiltonian",
    "tune",
    "verify",
    "worst_case_hamiltonian",
]


def __getattr__(name: str) -> object:
    if name == "paper":
        return importlib.import_module(f"{__name__}.paper")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
