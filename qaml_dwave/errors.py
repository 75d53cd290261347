"""Errors that a user can cure. The command prints their message alone and exits 2."""

import difflib
from collections.abc import Iterable


class QamlError(Exception):
    """Something went wrong; the message names the file, the place and the cure."""


class InputError(QamlError, ValueError):
    """A file or an argument cannot be used as given."""


class SamplerError(QamlError):
    """A sampler could not be set up, or could not answer."""


class TooLargeError(SamplerError):
    """This model does not fit the sampler. A smaller one may."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return `` Did you mean 'x'?`` for the closest known name, or nothing if none is close."""
    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""
