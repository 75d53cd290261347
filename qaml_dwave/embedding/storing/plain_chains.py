"""Chains as minorminer returns them: a plain dict, which says nothing of its model or chip."""

from collections.abc import Collection, Mapping
from numbers import Integral
from pathlib import Path
from typing import Any

from qaml_dwave.embedding.source import Chains
from qaml_dwave.errors import InputError

CURE = 'Give an embedding that was saved here, or chains such as {"a": [0, 4], "b": [1]}.'


def plain_chains(content: Any, origin: str | Path) -> Chains:
    """Return the chains under their variables' names as text. Messages name `origin`."""
    if not isinstance(content, Mapping):
        raise InputError(f"{origin}: not an embedding. {CURE}")
    for variable, chain in content.items():
        listed = isinstance(chain, Collection) and not isinstance(chain, str | Mapping)
        if not listed or not all(
            isinstance(q, Integral) and not isinstance(q, bool) for q in chain
        ):
            raise InputError(f"{origin}, at {variable!r}: not a list of qubits' numbers. {CURE}")
    return {str(variable): tuple(map(int, chain)) for variable, chain in content.items()}
