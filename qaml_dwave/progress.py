"""How long work reports on itself without knowing who listens."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Called with one short line that says what is being done now."""


def silent(_message: str) -> None:
    """The `Progress` that shows nothing."""
