"""Quantum adiabatic machine learning on D-Wave Ocean.

The public interface is the names in `__all__`, and the module `qaml_dwave.paper`.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from qaml_dwave.api.embedding import embed, load_embedding
    from qaml_dwave.api.verifying import verify
    from qaml_dwave.embedding.record import Embedding
    from qaml_dwave.errors import QamlError
    from qaml_dwave.learning.tabular.classifier import QBoostClassifier
    from qaml_dwave.learning.tabular.detector import QBoostAnomalyDetector
    from qaml_dwave.learning.tabular.search.finding import find_anomalies, find_disagreements
    from qaml_dwave.samplers.options import SamplerOptions
    from qaml_dwave.samplers.virtual import VirtualQPU
    from qaml_dwave.verification.confirming.replay import replay
    from qaml_dwave.verification.results.findings import Finding
    from qaml_dwave.verification.results.result import Result

# Each loads on first use, so that `--help` and `predict` never wait for Ocean.
_HOMES = {
    "Embedding": "embedding.record",
    "Finding": "verification.results.findings",
    "QBoostAnomalyDetector": "learning.tabular.detector",
    "QBoostClassifier": "learning.tabular.classifier",
    "QamlError": "errors",
    "Result": "verification.results.result",
    "SamplerOptions": "samplers.options",
    "VirtualQPU": "samplers.virtual",
    "embed": "api.embedding",
    "find_anomalies": "learning.tabular.search.finding",
    "find_disagreements": "learning.tabular.search.finding",
    "load_embedding": "api.embedding",
    "replay": "verification.confirming.replay",
    "verify": "api.verifying",
}

__all__ = [
    "Embedding",
    "Finding",
    "QBoostAnomalyDetector",
    "QBoostClassifier",
    "QamlError",
    "Result",
    "SamplerOptions",
    "VirtualQPU",
    "embed",
    "find_anomalies",
    "find_disagreements",
    "load_embedding",
    "replay",
    "verify",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
