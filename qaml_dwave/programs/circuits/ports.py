"""Matching the ports of circuits and PLA logs: by name, else by position."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from qaml_dwave.files.names import listed, match_names

_DIRECTION = re.compile(r"^(i|o|in|out)_|_(i|o|in|out)$", re.IGNORECASE)


@dataclass(frozen=True)
class Ports:
    """A file's inputs and outputs in order. `named` is false if the file only counts them."""

    label: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    named: bool = True

    def pass_throughs(self) -> tuple[list[str], list[str]]:
        """Return the inputs that are also outputs (``a`` or ``a_in``), and those outputs."""
        inputs = {_DIRECTION.sub("", name): name for name in self.inputs}
        outputs = {_DIRECTION.sub("", name): name for name in self.outputs}
        shared = [stem for stem in inputs if stem in outputs]
        return [inputs[stem] for stem in shared], [outputs[stem] for stem in shared]


def align(own: Ports, other: Ports, notices: list[str]) -> tuple[dict[str, str], dict[str, str]]:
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
        matches = match_names(theirs, mine) if own.named == other.named else {}
        if len(mine) == len(theirs) > len(matches):
            how = "by position"
            if apart:
                mine, theirs = _last(mine, my_through), _last(theirs, their_through)
                how += f", the {len(my_through)} pass-through ports apart from the rest"
            notices.append(_position_notice(own.label, kind, mine, theirs, how))
            matches = dict(zip(theirs, mine, strict=True))
        found.append(matches)
    return found[0], found[1]


def match_ports(
    label: str, kind: str, own: Sequence[str], wanted: Sequence[str], notices: list[str]
) -> dict[str, str]:
    """Return the port that stands for each wanted name. The caller judges what is left over."""
    matches = match_names(wanted, own)
    if len(matches) < len(wanted) == len(own):
        notices.append(_position_notice(label, kind, own, wanted, "by position"))
        return dict(zip(wanted, own, strict=True))
    return matches


def _last(names: Sequence[str], moved: Sequence[str]) -> tuple[str, ...]:
    apart = set(moved)
    return (*(name for name in names if name not in apart), *moved)


def _position_notice(
    label: str, kind: str, own: Sequence[str], wanted: Sequence[str], how: str
) -> str:
    pairs = [(mine, theirs) for mine, theirs in zip(own, wanted, strict=True) if mine != theirs]
    shown = listed((f"{mine} as {theirs}" for mine, theirs in pairs), 2)
    notice = f"{label}: its {kind} have other names, so they were matched {how} ({shown})."
    shared = set(wanted)
    if moved := [mine for mine, _ in pairs if mine in shared]:
        notice += f" Check the order: both sides have {listed(moved, 3)}, in different places."
    return notice
