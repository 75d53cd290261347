"""What a side returned or printed, as values that compare equal when they mean the same."""

import dataclasses
import math
import numbers
import signal
from collections.abc import Mapping, Sequence
from decimal import Decimal
from enum import Enum
from typing import Any

import numpy as np

from qaml_dwave.files import limits
from qaml_dwave.files.cells import TRUTH_WORDS, parse_number
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.logic.fields import Value
from qaml_dwave.programs.problem import Outcome
from qaml_dwave.programs.source import Terms

LONE_OUTPUT = "result"


def comparable(value: Any) -> Value:
    """Return any object as a `Value`, such that objects equal in Python give equal values."""
    if type(value) is bool:
        return int(value)
    if isinstance(value, Enum):
        return comparable(value.value) if isinstance(value, int | str) else str(value.name)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, int | numbers.Real | Decimal):
        return _number(value)
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind in "biufUO":
        return comparable(value.tolist())
    return _compound(value)


def from_text(text: str) -> Value:
    """Return the number or truth value that printed text spells, or else the text."""
    number = parse_number(text)
    return TRUTH_WORDS.get(text.lower(), text) if number is None else _number(number)


def named_parts(value: Any) -> Mapping[Any, Any] | None:
    """Return the parts of a dict, named tuple, dataclass or pydantic model, by name."""
    if isinstance(value, Mapping):
        return value
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value, strict=True))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {part.name: getattr(value, part.name) for part in dataclasses.fields(value)}
    if hasattr(type(value), "model_fields"):
        return dict(value)
    return None


def timed_out(seconds: float) -> Outcome:
    return Outcome({}, f"no answer within {seconds:g} s", hung=True)


def crashed(status: int, last_words: str = "") -> Outcome:
    """Return the outcome of a process that ended so; a signal is a negative status."""
    how = f"exited with status {status}"
    if -status in signal.valid_signals():
        how = f"crashed with signal {-status} ({signal.strsignal(-status)})"
    return Outcome({}, f"{how}: {last_words[:200]}" if last_words else how)


class Answers:
    """Splits what one run gave into the agreed outputs and signals.

    With no outputs agreed yet, it gives each part under the name that the side chose.
    """

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._outputs, self._names = terms.outputs, terms.answers

    def outcome(self, answer: Any) -> Outcome:
        if isinstance(answer, np.ndarray):
            answer = answer.tolist()
        parts = None if type(answer) in (bool, int, str, tuple) else named_parts(answer)
        if parts is not None:
            return self._by_name({str(comparable(key)): parts[key] for key in parts}, answer)
        # A list may change its length from run to run, so it is split only among known outputs.
        several = isinstance(answer, tuple) or (isinstance(answer, list) and self._outputs)
        return self._by_position(answer if several else (answer,))

    def _by_name(self, parts: Mapping[str, Any], answer: Any) -> Outcome:
        keys = match_names(self._names if self._outputs else parts, parts)
        missing = [name for name in self._outputs if name not in keys]
        if not missing:
            others = parts.keys() - keys.values() if self._terms.open_ended else ()
            return Outcome(
                {name: self._value(name, parts[key]) for name, key in keys.items()},
                extra={key: self._value(key, parts[key]) for key in sorted(others)},
            )
        if isinstance(answer, tuple) or (self._outputs == (LONE_OUTPUT,) and len(parts) == 1):
            return self._by_position(list(parts.values()))
        return Outcome({}, f"gave no {missing[0]!r}, only {listed(map(repr, parts)) or 'nothing'}")

    def _by_position(self, parts: Sequence[Any]) -> Outcome:
        names = self._names
        if not self._outputs:
            names = (*unnamed_outputs(len(parts) - len(names)), *names)
        elif len(parts) not in (len(self._outputs), len(names)):
            if len(names) > 1:
                return Outcome({}, f"gave {len(parts)} values for {listed(self._outputs)}")
            parts = (parts,)
        pairs = zip(names, parts, strict=False)
        return Outcome({name: self._value(name, part) for name, part in pairs})

    def _value(self, name: str, part: Any) -> Value:
        if isinstance(part, Enum) and part.name in self._terms.aliases.get(name, {}).values():
            return part.name
        return agreed_value(self._terms, name, comparable(part))


def agreed_value(terms: Terms, name: str, value: Value) -> Value:
    """Return the spelling of this output's value in which both sides are compared."""
    aliases = terms.aliases.get(name, {})
    if terms.textual and isinstance(value, str):
        word = value.strip().lower()
        if word in aliases:
            return aliases[word]
        value = from_text(value.strip())
    return aliases.get(value, value)


def unnamed_outputs(count: int) -> tuple[str, ...]:
    if count <= 1:
        return (LONE_OUTPUT,)
    return tuple(f"{LONE_OUTPUT}_{position}" for position in range(1, count + 1))


def _number(number: Any) -> Value:
    if not isinstance(number, int | np.integer):
        if not math.isfinite(number):
            return str(float(number))
        if number != int(number):
            return float(number)
    whole = int(number)
    # Python refuses to print very long integers in decimal.
    return whole if whole.bit_length() <= limits.EXPRESSION_BITS else hex(whole)


def _compound(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(repr(comparable(part)) for part in value)}]"
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(sorted(repr(comparable(part)) for part in value))}}}"
    parts = named_parts(value)
    if parts is None and " at 0x" in str(value):
        # The default text of an object holds its address, which differs on every run.
        parts = getattr(value, "__dict__", {})
    if parts is None:
        return str(value)
    pairs = (f"{comparable(key)!r}: {comparable(parts[key])!r}" for key in parts)
    return f"{{{', '.join(sorted(pairs))}}}"
