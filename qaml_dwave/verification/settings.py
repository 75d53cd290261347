"""Everything that decides a run, apart from the problem and the samplers."""

import math
from dataclasses import dataclass
from numbers import Real

from qaml_dwave.errors import InputError, check_whole, did_you_mean

METHODS = ("layered", "paper")
SEARCHES = ("auto", "whole", "pinned")
FORMS = ("cells", "gates")
DEFAULT_BUDGET = 1000
DEFAULT_MAX_BUGS = 100


@dataclass(frozen=True, kw_only=True)
class RunSettings:
    """The settings of one run.

    See `verify` for the meaning of each.
    """

    method: str = "layered"
    budget: int = DEFAULT_BUDGET
    max_bugs: int = DEFAULT_MAX_BUGS
    time_limit: float | None = None
    effort: float = 1.0
    ancilla_penalty: float | None = None
    explain: bool = True
    prove: bool = True
    worst_case: bool = False
    search: str = "auto"
    form: str = "cells"
    seed: int = 0

    def __post_init__(self) -> None:
        for name, choices in (("method", METHODS), ("search", SEARCHES), ("form", FORMS)):
            check_choice(name, getattr(self, name), choices)
        if self.worst_case and self.method == "paper":
            raise InputError("The paper's classifiers give no size of error. Choose layered.")
        for name, least in (("budget", 1), ("max_bugs", 1), ("seed", 0)):
            check_whole(name, getattr(self, name), least)
        for name in ("time_limit", "effort", "ancilla_penalty"):
            check_positive(name, getattr(self, name))


def check_positive(name: str, value: float | None) -> None:
    if value is not None and not (isinstance(value, Real) and 0 < value < math.inf):
        raise InputError(f"{name} is {value!r}. Give a finite number above 0.")


def check_choice(name: str, chosen: object, choices: tuple[str, ...]) -> None:
    if chosen not in choices:
        raise InputError(
            f"There is no {name} {chosen!r}.{did_you_mean(str(chosen), choices)} "
            f"Choose {', '.join(choices[:-1])} or {choices[-1]}."
        )
