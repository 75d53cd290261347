"""What a user may say about the size of a model and the work spent on it. Light to import."""

from dataclasses import dataclass
from numbers import Integral

from qaml_dwave.errors import InputError

CLASSIFIER_MEMBERS, DETECTOR_MEMBERS = 60, 200
CLASSIFIER_CONDITIONS, DETECTOR_CONDITIONS = 4, 12
WEIGHT_BITS, MOST_WEIGHT_BITS = 4, 16
CONTAMINATION = 0.05
READS, SWEEPS = 32, 100


@dataclass(frozen=True)
class FitSettings:
    """The estimators' parameters of the same names."""

    max_members: int
    max_conditions: int
    weight_bits: int = WEIGHT_BITS
    max_rounds: int | None = None
    window: int | None = None

    def __post_init__(self) -> None:
        check_count("max_members", self.max_members)
        check_count("max_conditions", self.max_conditions)
        check_count("weight_bits", self.weight_bits, most=MOST_WEIGHT_BITS)
        for name in ("max_rounds", "window"):
            if getattr(self, name) is not None:
                check_count(name, getattr(self, name))

    @property
    def rounds(self) -> int:
        """The classifier's most rounds. One seats a few members; the last only exchange them."""
        return self.max_rounds or 12 + -(-self.max_members // 5)

    def window_on(self, samplers_window: int) -> int:
        return min(self.window or samplers_window, samplers_window)


def check_count(name: str, value: object, most: int | None = None) -> None:
    if not isinstance(value, Integral) or int(value) < 1 or (most and int(value) > most):
        allowed = f"from 1 to {most}" if most else "of at least 1"
        raise InputError(f"{name} is {value!r}. Give a whole number {allowed}.")
