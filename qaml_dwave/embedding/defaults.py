"""Defaults for chips and embeddings. Light enough for the command line to import."""

from collections.abc import Collection

TOPOLOGIES = ("chimera", "pegasus", "zephyr")
DEFAULT_NOISE = 0.01
EMBEDDING_TRIES = 8
EMBEDDING_SECONDS = 60.0
# The widest dense training problem that is worth its sampling time.
DEFAULT_WINDOW = 64

BrokenQubits = float | Collection[int]
"""A share of a chip's qubits, or their numbers."""
