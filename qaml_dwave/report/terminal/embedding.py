"""An inspected embedding, for people."""

from rich.console import Console

from qaml_dwave.embedding.inspecting.inspection import Inspection
from qaml_dwave.phrasing import phrased
from qaml_dwave.report.terminal import style
from qaml_dwave.report.wording.embedding import (
    CHAIN_COLUMNS,
    MOST_FAULTS,
    inspection_facts,
    longest_chains,
    verdict,
)

_BAR_WIDTH = 40


def show_summary(console: Console, inspection: Inspection) -> None:
    console.print(style.text(verdict(inspection), "bold green" if inspection.valid else "bold red"))
    for fault in inspection.faults[:MOST_FAULTS]:
        style.line(console, fault, "red")
    if len(inspection.faults) > MOST_FAULTS:
        more, where = len(inspection.faults) - MOST_FAULTS, phrased(".faults", "--json")
        style.line(console, f"... and {more:,} more; see {where}.")
    style.facts(console, inspection_facts(inspection))
    style.notices(console, inspection.notices)


def show_inspection(console: Console, inspection: Inspection) -> None:
    show_summary(console, inspection)
    lengths = inspection.embedding.chain_lengths
    if not lengths:
        return
    most = max(lengths.values())
    style.heading(console, "Chain lengths")
    rows = [(length, n, "#" * max(1, _BAR_WIDTH * n // most)) for length, n in lengths.items()]
    style.table(console, ("Qubits", "Chains", ""), rows)
    style.heading(console, "Longest chains")
    style.table(console, CHAIN_COLUMNS, longest_chains(inspection))
