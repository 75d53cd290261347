"""Matching the ports of circuits and PLA logs: shared names first, and the rest by position."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from qaml_dwave.files.names import fold, listed, match_names

_DIRECTION = re.compile(r"^(i|o|in|out)_|_(i|o|in|out)$", re.IGNORECASE)
_NUMBER = re.compile(r"\d+")


@dataclass(frozen=True)
class Ports:
    """A file's inputs and outputs in order.

    `counted` holds "inputs" or "outputs" if the file only counts those, so their names are ours.
    """

    label: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    counted: tuple[str, ...] = ()

    @property
    def named(self) -> bool:
        return "inputs" not in self.counted

    def pass_throughs(self) -> tuple[list[str], list[str]]:
        """Return the inputs that are also outputs (``a`` or ``a_in``), and those outputs."""
        inputs = {_DIRECTION.sub("", name): name for name in self.inputs}
        outputs = {_DIRECTION.sub("", name): name for name in self.outputs}
        shared = [stem for stem in inputs if stem in outputs]
        return [inputs[stem] for stem in shared], [outputs[stem] for stem in shared]


@dataclass(frozen=True)
class Matcher:
    """Matches the ports of the file `label`. Each guess adds a notice and a caveat."""

    label: str
    notices: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)

    def align(self, own: Ports, other: Ports) -> tuple[dict[str, str], dict[str, str]]:
        """Return the input, and the output, of `own` that stands for each one of `other`."""
        own_through, other_through = own.pass_throughs(), other.pass_throughs()
        # Netlists of one circuit disagree on where pass-through ports are listed.
        apart = 0 < len(own_through[0]) == len(other_through[0]) and any(
            set(ports.inputs) & set(ports.outputs) for ports in (own, other)
        )
        found = []
        for kind, mine, theirs, my_through, their_through in (
            ("inputs", own.inputs, other.inputs, own_through[0], other_through[0]),
            ("outputs", own.outputs, other.outputs, own_through[1], other_through[1]),
        ):
            how = ""
            if apart:
                mine, theirs = _last(mine, my_through), _last(theirs, their_through)
                how = f", the {len(my_through)} pass-through ports apart from the rest"
            if kind in own.counted and kind in other.counted:
                found.append(self._by_position(kind, mine, theirs, how))
            else:
                named = kind not in own.counted + other.counted
                found.append(self.match(kind, mine, theirs, named, how))
        return found[0], found[1]

    def match(
        self,
        kind: str,
        own: Sequence[str],
        wanted: Sequence[str],
        named: bool = True,
        how: str = "",
    ) -> dict[str, str]:
        """Return the port that stands for each wanted name. The caller judges what is left over.

        Positions count only if there are as many ports as names, and names only if `named`.
        """
        matches = _by_name(own, wanted) if named else {}
        if len(own) != len(wanted) or len(matches) == len(wanted):
            return matches
        accidents = _accidents(own, wanted, matches)
        moved = [
            name
            for name, port in zip(wanted, own, strict=True)
            if name in accidents and matches[name] != port
        ]
        if moved:
            matches = {name: port for name, port in matches.items() if name not in accidents}
        taken = set(matches.values())
        rest = [port for port in own if port not in taken]
        matches |= self._by_position(kind, rest, [n for n in wanted if n not in matches], how)
        if moved:
            shown = listed(moved, 3)
            self.notices.append(
                f"{self.label}: its {kind} are numbered differently, so {shown} did not match by "
                "name. If they should, give every port the same name on both sides."
            )
            self.caveats.append(f"{kind} that share only a number not matched by name ({shown})")
        return {name: matches[name] for name in wanted}

    def _by_position(
        self, kind: str, own: Sequence[str], wanted: Sequence[str], how: str
    ) -> dict[str, str]:
        matches = dict(zip(wanted, own, strict=False))
        renamed = [f"{port} as {name}" for name, port in matches.items() if port != name]
        shown = f" ({listed(renamed, 2)})" if renamed else ""
        if renamed:
            self.notices.append(
                f"{self.label}: {kind} with other names were matched by position{how}{shown}."
            )
        self.caveats.append(f"{kind} matched by position{shown}")
        return matches


def _by_name(own: Sequence[str], wanted: Sequence[str]) -> dict[str, str]:
    """Match names, but give a port to neither of two names that only resemble it."""
    matches = match_names(wanted, own)
    rivals = Counter(fold(name) for name in wanted if matches.get(name) != name)
    return {name: port for name, port in matches.items() if port == name or rivals[fold(name)] == 1}


def _accidents(own: Sequence[str], wanted: Sequence[str], matches: dict[str, str]) -> set[str]:
    """Return the shared names that are only serial numbers, as when x0..x7 meets x1..x8.

    Both sides then have unshared names of the same form. If most of that form are shared, and in
    another order, they were moved on purpose, since numbering afresh keeps the order.
    """
    place = {port: position for position, port in enumerate(own)}
    taken = set(matches.values())
    unshared = Counter(_form(name) for name in wanted if name not in matches)
    renumbered = unshared.keys() & {_form(port) for port in own if port not in taken}
    shared: dict[str, list[str]] = {}
    for name in matches:
        if _form(name) in renumbered:
            shared.setdefault(_form(name), []).append(name)
    accidents: set[str] = set()
    for form, names in shared.items():
        places = [place[matches[name]] for name in names]
        if len(names) < unshared[form] or places == sorted(places):
            accidents.update(names)
    return accidents


def _form(name: str) -> str:
    return _NUMBER.sub("0", fold(name))


def _last(names: Sequence[str], moved: Sequence[str]) -> tuple[str, ...]:
    apart = set(moved)
    return (*(name for name in names if name not in apart), *moved)
