"""What a side returned or printed, split into outputs that are numbers or text."""

import re
import signal
from collections.abc import Mapping, Sequence
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from qaml_dwave.files import limits
from qaml_dwave.files.cells import TRUTH_WORDS, parse_number
from qaml_dwave.files.names import listed, match_names
from qaml_dwave.logic.fields import Value
from qaml_dwave.programs.comparing.classes import named_parts
from qaml_dwave.programs.comparing.showing import as_value
from qaml_dwave.programs.problem import Outcome
from qaml_dwave.programs.source import Terms

LONE_OUTPUT = "result"
# Between two functions, an answer of more parts than this is one output unless they are named.
_MOST_PARTS = 64
_REAL = re.compile(r"[-+]?(?=.*[.eE])(\d{1,400}\.?\d{0,400}|\.\d{1,400})([eE][-+]?\d{1,4})?")


class Misfit(Exception):
    """An answer does not have the shape of the outputs."""


def from_text(text: str) -> Value:
    """Return the number or truth value that printed text spells, or else the text."""
    number = parse_number(text)
    return TRUTH_WORDS.get(text.lower(), text) if number is None else as_value(number)


def timed_out(seconds: float) -> Outcome:
    return Outcome({}, f"no answer within {seconds:g} s", hung=True)


def crashed(status: int, last_words: str = "") -> Outcome:
    """Return the outcome of a process that ended so; a signal is a negative status."""
    how = f"exited with status {status}"
    raised: str | None = f"exit status {status}"
    if -status in signal.valid_signals():
        how, raised = f"crashed with signal {-status} ({signal.strsignal(-status)})", None
    return Outcome({}, f"{how}: {last_words[:200]}" if last_words else how, raised=raised)


class Answers:
    """Splits what one run gave into the agreed outputs and signals.

    With no outputs agreed yet, it gives each part under the name that the side chose.
    """

    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self._outputs, self._names = terms.outputs, terms.answers

    def outcome(self, answer: Any) -> Outcome:
        try:
            parts, others = self.split(answer)
        except Misfit as misfit:
            return self._misfit(answer, misfit)
        values = {name: self.value(name, part) for name, part in parts.items()}
        extra = {key: self.value(key, others[key]) for key in sorted(others)}
        named = {**others, **parts}
        truths = tuple(name for name, part in named.items() if _is_truth(part))
        flags = {} if self._terms.paired else {n: f for n in named if (f := _flags(named[n]))}
        unread = " ".join(filter(None, map(long_decimal, parts.values())))
        if self._terms.open_ended or not extra:
            return Outcome(values, extra=extra, unread=unread, truths=truths, flags=flags)
        return Outcome(values, unread=unread + repr(extra), truths=truths, flags=flags)

    def split(self, answer: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the part for each output and signal, and the named parts that are neither."""
        if self._is_whole(answer):
            return {(self._names or (LONE_OUTPUT,))[0]: answer}, {}
        if isinstance(answer, np.ndarray):
            answer = answer.tolist()
        parts = None if type(answer) in (bool, int, str, tuple) else named_parts(answer)
        if parts is not None:
            return self._by_name({str(as_value(key)): parts[key] for key in parts}, answer)
        # A list may change its length from run to run, so it is split only among known outputs.
        several = isinstance(answer, tuple) or (isinstance(answer, list) and self._outputs)
        return self._by_position(answer if several else (answer,)), {}

    def value(self, name: str, part: Any) -> Value:
        if isinstance(part, Enum) and part.name in self._terms.aliases.get(name, {}).values():
            return part.name
        most = limits.SHOWN_ITEMS if self._terms.paired else None
        return agreed_value(self._terms, name, as_value(part, most))

    def _misfit(self, answer: Any, misfit: Misfit) -> Outcome:
        """Outputs that only a trial run showed are no promise, so another shape is no failure."""
        if self._terms.paired:
            return Outcome({})
        if not self._terms.open_ended:
            return Outcome({}, str(misfit))
        if (named := named_parts(answer)) is not None:
            whole: Any = {str(key): self.value("", part) for key, part in named.items()}
        else:
            parts = answer if isinstance(answer, list | tuple) else [answer]
            whole = [self.value("", part) for part in parts]
        return Outcome({}, extra={LONE_OUTPUT: as_value(whole)})

    def _is_whole(self, answer: Any) -> bool:
        """Return whether the answer is the only output, though it may have parts."""
        if self._terms.signals or len(self._names) > 1:
            return False
        parts = named_parts(answer)
        if parts is not None and match_names(self._names, [k for k in parts if type(k) is str]):
            return False
        if self._outputs:
            # What is printed cannot tell `[5]` from `5`, and a one-part record names its output.
            is_sequence = parts is None and not isinstance(answer, tuple)
            return self._terms.paired or (is_sequence and not self._terms.textual)
        if not self._terms.paired or (parts is None and not isinstance(answer, tuple)):
            return isinstance(answer, np.ndarray)
        names = [type(key) is str and key.strip() for key in parts or ()]
        return not 0 < len(answer if parts is None else parts) <= _MOST_PARTS or not all(names)

    def _by_name(
        self, parts: Mapping[str, Any], answer: Any
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        keys = match_names(self._names if self._outputs else parts, parts)
        missing = [name for name in self._outputs if name not in keys]
        if not missing:
            others = parts.keys() - keys.values() if not self._terms.declared else ()
            return {name: parts[key] for name, key in keys.items()}, {k: parts[k] for k in others}
        if isinstance(answer, tuple) or (self._outputs == (LONE_OUTPUT,) and len(parts) == 1):
            return self._by_position(list(parts.values())), {}
        raise Misfit(f"gave no {missing[0]!r}, only {listed(map(repr, parts)) or 'nothing'}")

    def _by_position(self, parts: Sequence[Any]) -> dict[str, Any]:
        names = self._names
        if not self._outputs:
            names = (*unnamed_outputs(len(parts) - len(names)), *names)
        elif len(parts) not in (len(self._outputs), len(names)):
            if len(names) > 1:
                raise Misfit(f"gave {len(parts)} values for {listed(self._outputs)}")
            parts = (parts,)
        return dict(zip(names, parts, strict=False))


def _is_truth(part: Any) -> bool:
    return isinstance(part, bool | np.bool_) or (type(part) is str and part.lower() in TRUTH_WORDS)


def _flags(part: Any) -> str:
    """Return the truth values inside a list or a record, each with its place."""
    if isinstance(part, np.ndarray):
        part = part.tolist() if part.dtype.kind in "bO" else None
    if part is None or isinstance(part, int | float | str):
        return ""
    inner = dict(enumerate(part)) if isinstance(part, list | tuple) else named_parts(part) or {}
    found = (
        (key, str(bool(each)) if isinstance(each, bool | np.bool_) else _flags(each))
        for key, each in inner.items()
    )
    return "".join(sorted(f"({key}:{text})" for key, text in found if text))


def agreed_value(terms: Terms, name: str, value: Value) -> Value:
    """Return the spelling of this output's value in which both sides are compared."""
    aliases = terms.aliases.get(name, {})
    if terms.textual and isinstance(value, str):
        word = value.strip().lower()
        if word in aliases:
            return aliases[word]
        value = from_text(value.strip())
    return aliases.get(value, value)


def printed_real(text: str) -> float | Decimal:
    """Return a number of JSON as a float, unless that would hide digits from the verdict."""
    return Decimal(text) if long_decimal(text) else float(text)


def long_decimal(part: Any) -> str | None:
    """Return a number that says more than the float that it is read as."""
    if isinstance(part, Fraction):
        return None if as_value(part) == part else str(part)
    if not (isinstance(part, str | Decimal) and _REAL.fullmatch(text := str(part).strip())):
        return None
    exact = Decimal(text)
    # A float that is printed with many digits says no more than the float.
    places = len("".join(map(str, exact.as_tuple().digits)).rstrip("0") or "0") - 1
    return None if Decimal(f"{float(text):.{places}e}") == exact else f"{exact:.{places}e}"


def unnamed_outputs(count: int) -> tuple[str, ...]:
    if count <= 1:
        return (LONE_OUTPUT,)
    return tuple(f"{LONE_OUTPUT}_{position}" for position in range(1, count + 1))
