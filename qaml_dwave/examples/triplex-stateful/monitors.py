"""The triplex monitor as it would be written: an object that is stepped once a frame.

`ab` is A != B, and so on. A sensor miscompares when it disagrees with both others.
"""

from typing import NamedTuple


class Failures(NamedTuple):
    a_failed: bool
    b_failed: bool
    c_failed: bool


class Specification:
    """A sensor fails once it has miscompared in `persistence` frames in a row."""

    def __init__(self, persistence: int = 2) -> None:
        self.persistence = persistence
        self.counts = [0, 0, 0]

    def step(self, ab: bool, bc: bool, ac: bool) -> Failures:
        for sensor, miscompares in enumerate((ab and ac, ab and bc, bc and ac)):
            self.counts[sensor] = self.counts[sensor] + 1 if miscompares else 0
        return Failures(*(count >= self.persistence for count in self.counts))


class Implementation:
    """Has one counter for all three sensors, and so forgets which of them miscompared."""

    def __init__(self, persistence: int = 2) -> None:
        self.persistence = persistence
        self.count = 0

    def step(self, ab: bool, bc: bool, ac: bool) -> Failures:
        miscompares = (ab and ac, ab and bc, bc and ac)
        self.count = self.count + 1 if any(miscompares) else 0
        return Failures(*(each and self.count >= self.persistence for each in miscompares))


patient_specification = Specification(persistence=4)
patient_implementation = Implementation(persistence=4)
