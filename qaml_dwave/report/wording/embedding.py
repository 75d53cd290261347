"""What is said of an inspected embedding."""

from qaml_dwave.embedding.inspecting.inspection import Inspection
from qaml_dwave.embedding.inspecting.precision import Scaling

MOST_FAULTS = 20
CHAIN_COLUMNS = ("Variable", "Role", "Interactions", "Qubits")

_RANGE_NAMES = {
    "h_range": "the largest bias",
    "extended_j_range": "the strongest coupling",
    "per_qubit_coupling_range": "the sum of one qubit's couplings",
    "per_group_coupling_range": "the sum of one group of couplings",
}


def verdict(inspection: Inspection) -> str:
    chip, faults = inspection.embedding.chip.name, len(inspection.faults)
    if inspection.valid:
        return f"Valid embedding on {chip}"
    return f"Not a valid embedding on {chip}: {faults:,} fault{'s' * (faults > 1)}"


def inspection_facts(inspection: Inspection) -> list[tuple[str, str]]:
    """Return the main measures, each with its label."""
    embedding, chip = inspection.embedding, inspection.embedding.chip
    source, broken = embedding.source, len(chip.broken_qubits)
    return [
        ("Model", f"{len(source):,} variables, {source.number_of_edges():,} interactions"),
        (
            "Qubits",
            f"{len(embedding.qubits):,} of {len(chip.qubits):,}"
            + (f" that work ({broken:,} do not)" if broken else ""),
        ),
        ("Chains", f"{embedding.mean_chain:.2f} on average, {embedding.longest_chain} at most"),
        *(_scaling_facts(inspection.scaling) if inspection.scaling else []),
    ]


def longest_chains(inspection: Inspection) -> list[tuple[str, str, int, int]]:
    """Return rows under `CHAIN_COLUMNS`."""
    roles, source = inspection.embedding.roles, inspection.embedding.source
    return [
        (name, roles.get(name, "-"), source.degree[name], length)
        for name, length in inspection.longest_chains.items()
    ]


def _scaling_facts(scaling: Scaling) -> list[tuple[str, str]]:
    return [
        ("Chain strength", f"{scaling.chain_strength:.3g} in spin units"),
        ("Scale factor", f"{scaling.factor:.3g}, set by {_RANGE_NAMES[scaling.limited_by]}"),
        (
            "Below the noise",
            f"{scaling.below_noise:,} of {scaling.coefficients:,} coefficients, "
            f"at a noise of {scaling.noise:g}",
        ),
    ]
