"""How long work reports on itself without knowing who listens."""

from collections.abc import Callable

from qaml_dwave.errors import InputError

Progress = Callable[[str], None]
"""Called with one short line that says what is being done now."""


def silent(_message: str) -> None:
    """The `Progress` that shows nothing."""


def listener(progress: object) -> Progress:
    """Return what a user gave as a `Progress`. None and False show nothing."""
    if callable(progress):
        return progress
    if progress:
        raise InputError(f"progress is {progress!r}. Give a function of one line, such as print.")
    return silent
