"""One testing anneal as charts: its energies and, on a chip, its embedding and broken chains."""

from dataclasses import dataclass, replace

import numpy as np
from markupsafe import Markup

from qaml_dwave.report.html.histogram import Histogram, histogram
from qaml_dwave.verification.results.search import Anneal


@dataclass(frozen=True)
class ChipCharts:
    """The charts of one anneal's chains.

    `breaks` counts reads by their broken chains, and is None if no kept read has any.
    """

    picture: Markup | None
    facts: list[tuple[str, str]]
    break_rate: float
    breaks: Histogram | None


@dataclass(frozen=True)
class AnnealCharts:
    """The charts of one anneal.

    `energies` is None if every read was discarded.
    """

    title: str
    variables: int
    reads: int
    useful_reads: int
    energies: Histogram | None
    chip: ChipCharts | None


def anneal_charts(anneal: Anneal) -> AnnealCharts:
    record = anneal.samples.record
    counts, useful = record.num_occurrences, np.array(anneal.useful, dtype=bool)
    return AnnealCharts(
        anneal.title,
        len(anneal.samples.variables),
        int(counts.sum()),
        int(counts[useful].sum()),
        histogram(record.energy, counts, useful) if len(record) else None,
        _chip_charts(anneal) if "embedding" in anneal.samples.info else None,
    )


def _chip_charts(anneal: Anneal) -> ChipCharts | None:
    # Imported here, so that a run without a chip never loads matplotlib.
    from qaml_dwave.embedding.inspecting.inspection import Inspection
    from qaml_dwave.embedding.record import Embedding
    from qaml_dwave.report.html.chain_picture import chain_picture
    from qaml_dwave.report.wording.embedding import inspection_facts

    info, record = anneal.samples.info, anneal.samples.record
    # A user's own sampler may keep anything under this name.
    if not isinstance(info["embedding"], Embedding):
        return None
    embedding = replace(info["embedding"], roles=anneal.roles)
    broken = np.rint(record.chain_break_fraction * len(embedding.source))
    return ChipCharts(
        chain_picture(embedding),
        inspection_facts(Inspection(embedding, faults=(), scaling=None)),
        info["chain_break_rate"],
        histogram(broken, record.num_occurrences, anneal.useful) if broken.any() else None,
    )
