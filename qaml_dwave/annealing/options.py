"""What a user may say about how to sample. Light enough for the command line to import."""

from dataclasses import dataclass

from qaml_dwave.errors import InputError

LOCAL_NAMES = ("neal", "exact", "tabu", "sqa", "random")
SAMPLER_NAMES = LOCAL_NAMES


@dataclass(frozen=True, kw_only=True)
class SamplerOptions:
    """Settings of a sampler named by a string. None leaves the choice to the program."""

    reads: int | None = None

    def __post_init__(self) -> None:
        if self.reads is not None and self.reads < 1:
            raise InputError(f"reads is {self.reads}. Ask for at least one.")
