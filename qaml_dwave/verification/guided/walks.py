"""Walks: steps of the search that pause for each answer, so that several can run side by side."""

from collections.abc import Generator
from typing import NamedTuple

from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.guided.history import Row


class Probe(NamedTuple):
    key: Key
    found_by: str


Walk = Generator[Probe, Row | None, None]
"""Yields inputs to run, and is sent the row of each: None if `assume` rules the input out."""


def with_code(key: Key, position: int, code: int) -> Key:
    return (*key[:position], code, *key[position + 1 :])
