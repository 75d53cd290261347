"""The choice of training method, by its name."""

from qaml_dwave.verification.training.layered import LAYERED
from qaml_dwave.verification.training.method import Method


def method_named(name: str) -> Method:
    if name == "paper":
        from qaml_dwave.paper.method import PAPER

        return PAPER
    return LAYERED
