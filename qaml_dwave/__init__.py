"""Quantum adiabatic machine learning on D-Wave Ocean.

The public interface is the names in `__all__`, and the module `qaml_dwave.paper`.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from qaml_dwave.annealing.options import SamplerOptions
    from qaml_dwave.errors import QamlError
    from qaml_dwave.learning.tabular.classifier import QBoostClassifier
    from qaml_dwave.learning.tabular.detector import QBoostAnomalyDetector
    from qaml_dwave.verification.api import verify
    from qaml_dwave.verification.estimators.search import find_anomalies, find_disagreements
    from qaml_dwave.verification.findings.replay import replay
    from qaml_dwave.verification.result import Finding, Result

# Each loads on first use, so that `--help` and `predict` never wait for Ocean.
_HOMES = {
    "Finding": "verification.result",
    "QBoostAnomalyDetector": "learning.tabular.detector",
    "QBoostClassifier": "learning.tabular.classifier",
    "QamlError": "errors",
    "Result": "verification.result",
    "SamplerOptions": "annealing.options",
    "find_anomalies": "verification.estimators.search",
    "find_disagreements": "verification.estimators.search",
    "replay": "verification.findings.replay",
    "verify": "verification.api",
}

__all__ = [
    "Finding",
    "QBoostAnomalyDetector",
    "QBoostClassifier",
    "QamlError",
    "Result",
    "SamplerOptions",
    "find_anomalies",
    "find_disagreements",
    "replay",
    "verify",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
