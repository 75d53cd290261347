"""What the readers of circuits share: lines of code, errors that name one, and limits."""

from collections.abc import Iterator
from pathlib import Path

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.files.deadline import in_time
from qaml_dwave.files.text import split_lines


def code_lines(path: Path, text: str) -> Iterator[tuple[int, str]]:
    """Yield each line that holds more than a comment, trimmed, with its number."""
    for number, line in enumerate(in_time(path, split_lines(text)), 1):
        if code := line.partition("#")[0].strip():
            yield number, code


def at(path: Path, line: int, message: str) -> InputError:
    return InputError(f"{path}, line {line}: {message}")


def check_gates(path: Path, count: int) -> None:
    if count > limits.GATES:
        raise InputError(
            f"{path}: more than the limit of {limits.GATES:,} gates. Compare it in parts."
        )


def check_ports(path: Path, inputs: int, outputs: int) -> None:
    if max(inputs, outputs) > limits.FIELDS:
        raise InputError(
            f"{path}: more than the limit of {limits.FIELDS:,} inputs or outputs. "
            "Compare it in parts."
        )
