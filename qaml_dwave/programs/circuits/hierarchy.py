"""Choosing the top among a file's BLIF models or Verilog modules."""

from collections.abc import Collection, Mapping
from pathlib import Path

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files.names import listed
from qaml_dwave.phrasing import option


def choose_top(
    path: Path,
    noun: str,
    uses: Mapping[str, Collection[str]],
    with_outputs: Collection[str],
    wanted: str | None,
) -> tuple[str, list[str]]:
    """Return the top's name, and notices. `uses` gives what each of them instantiates.

    Unless one is `wanted`, it is the one with outputs that no other with outputs instantiates.
    """
    if not uses:
        raise InputError(f"{path}: holds no {noun}. Check that the file is whole.")
    if wanted is not None and wanted in uses:
        return wanted, []
    if wanted is not None and len(uses) > 1:
        hint = did_you_mean(wanted, uses) or f" Choose among {listed(uses)}."
        raise InputError(f"{path}: has no {noun} named {wanted!r}.{hint}")
    used = {name for each in with_outputs for name in uses[each]}
    top, *others = [name for name in with_outputs if name not in used] or [next(iter(uses))]
    if others:
        raise InputError(
            f"{path}: any of {listed(map(repr, [top, *others]))} could be the top {noun}, since "
            f"nothing instantiates them. Choose with {option('top')}, or write {path.name}:NAME."
        )
    if wanted is not None:
        return top, [f"{path} has no {noun} {wanted!r}, so its only one was taken: {top!r}."]
    return top, [f"{path}: its top {noun} is {top!r}."] if len(uses) > 1 else []
