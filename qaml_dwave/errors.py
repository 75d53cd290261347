"""Errors that a user can cure. The command prints their message alone and exits 2."""

import difflib
from collections.abc import Iterable
from numbers import Integral


class QamlError(Exception):
    """Any error that a user can cure. The message names the file, the place and the cure.

    >>> import qaml_dwave as qaml
    >>> try:
    ...     qaml.load_problem("triplx")
    ... except qaml.QamlError as error:
    ...     "Did you mean 'triplex'?" in str(error)
    True
    """


class InputError(QamlError, ValueError):
    """A file or an argument that cannot be used as given."""


class SamplerError(QamlError):
    """A sampler that could not be set up, or could not answer."""


class TooLargeError(SamplerError):
    """A model that does not fit the sampler. A smaller one may."""


class UncheckedWarning(UserWarning):
    """Inputs that were not judged, where finding no bug might be taken for more than it is."""


def check_whole(name: str, count: object, least: int) -> None:
    """Refuse an argument that is not a whole number of at least `least`."""
    if not (isinstance(count, Integral) and int(count) >= least):
        raise InputError(f"{name} is {count!r}. Give a whole number, at least {least}.")


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return `` Did you mean 'x'?`` for the closest known name, or nothing if none is close."""
    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[close[0]]!r}?" if close else ""
