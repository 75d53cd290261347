"""The sentences that the terminal and the HTML report both say."""

import re

from qaml_dwave.phrasing import counted as counted

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def percent(rate: float) -> str:
    return f"{rate:.2%}" if 0 < rate < 0.01 else f"{rate:.1%}"


def sampling_cost(simulated: bool, qpu_seconds: float) -> str:
    return "simulated, no QPU time" if simulated else f"{qpu_seconds:.3f} s of QPU time"


def visible(text: str) -> str:
    """Spell out the control characters that users' names may hold."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)
