"""Names as people retype them: in another letter case, or with spaces for underscores."""

import re
import unicodedata
from collections.abc import Collection, Iterable


def fold(name: str) -> str:
    """Return what is left of a name without letter case and the style of its gaps."""
    return re.sub(r"[\s_]+|(?<=\w)-(?=\w)", "_", unicodedata.normalize("NFKC", name).casefold())


def match_names(wanted: Iterable[str], known: Collection[str]) -> dict[str, str]:
    """Map each wanted name to the known name that equals it, or else alone resembles it."""
    wanted, exact = list(wanted), set(known)
    matches = {name: name for name in wanted if name in exact}
    if len(matches) == len(wanted):
        return matches
    spare: dict[str, list[str]] = {}
    for name in known:
        if name not in matches:
            spare.setdefault(fold(name), []).append(name)
    for name in wanted:
        if name not in matches and len(spare.get(fold(name), ())) == 1:
            matches[name] = spare.pop(fold(name))[0]
    return {name: matches[name] for name in wanted if name in matches}


def without(names: Collection[str], unwanted: Iterable[str]) -> list[str]:
    """Return the names that match none of the unwanted ones."""
    gone = set(match_names(unwanted, names).values())
    return [name for name in names if name not in gone]


def listed(names: Iterable[object], most: int = 8) -> str:
    """Return names for a message, cut short if there are many."""
    shown = [str(name) for name in names]
    rest = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest
