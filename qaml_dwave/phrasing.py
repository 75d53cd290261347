"""Parts of messages: counts, and options as keywords in Python or flags while a command runs."""

import contextlib
from collections.abc import Iterator

# Not a context variable, which the threads that a command starts would not inherit.
_commands_running: list[None] = []


@contextlib.contextmanager
def on_command_line() -> Iterator[None]:
    """A scope in which options are named as flags."""
    _commands_running.append(None)
    try:
        yield
    finally:
        _commands_running.pop()


def phrased(python: str, command_line: str) -> str:
    """Return whichever of two wordings suits the caller."""
    return command_line if _commands_running else python


def option(name: str, value: object = None) -> str:
    """Return an option, with its value if one is given, as the caller would write it.

    >>> option("max_bugs"), option("method", "paper"), option("prove", False)
    ('`max_bugs`', "method='paper'", 'prove=False')
    >>> with on_command_line():
    ...     option("max_bugs"), option("method", "paper"), option("prove", False)
    ('--max-bugs', '--method paper', '--no-prove')
    """
    words = name.replace("_", "-")
    if value is None:
        return phrased(f"`{name}`", f"--{words}")
    if isinstance(value, bool):
        return phrased(f"{name}={value}", f"--{words}" if value else f"--no-{words}")
    return phrased(f"{name}={value!r}", f"--{words} {value}")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
