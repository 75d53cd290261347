"""When each sequence of inputs first exposes each fault."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from programs_benchmark.faults import Fault, make_faults
from programs_benchmark.subjects import Subject


@dataclass(frozen=True)
class Record:
    """For each method and seed, the number of the input that exposed a fault, or None."""

    fault: Fault
    decide: Callable
    firsts: dict[str, list[int | None]]

    @property
    def exposable(self) -> bool:
        return any(map(any, self.firsts.values()))

    @property
    def rare(self) -> bool:
        """Whether it can be exposed, yet uniform random inputs fail to in most seeds."""
        return self.exposable and self.rate("uniform random") < 0.5

    def rate(self, method: str, within: float = float("inf")) -> float:
        firsts = self.firsts[method]
        return sum(first is not None and first <= within for first in firsts) / len(firsts)


class Scores:
    """`spent` and `exposed` count, by step, the guided loop's inputs and its faults' first."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        faults = make_faults(subject)
        versions = subject.build([fault.source for fault in faults])
        self.faults = [
            Record(*pair, defaultdict(list)) for pair in zip(faults, versions, strict=True)
        ]
        self.spent: dict[str, Counter[str]] = defaultdict(Counter)
        self.exposed_by: dict[str, list[tuple[Record, str]]] = defaultdict(list)

    def add(self, method: str, inputs: Sequence[Sequence], steps: Sequence[str] = ()) -> None:
        expected = [(arguments, self.subject.decide(*arguments)) for arguments in inputs]
        self.spent[method].update(steps)
        for record in self.faults:
            first = _first_difference(record.decide, expected)
            record.firsts[method].append(first)
            if first and steps:
                self.exposed_by[method].append((record, steps[first - 1]))


def _first_difference(decide: Callable, expected: Sequence[tuple]) -> int | None:
    for number, (arguments, answer) in enumerate(expected, 1):
        try:
            if decide(*arguments) != answer:
                return number
        except (ArithmeticError, LookupError, TypeError):
            return number
    return None
