"""The picture of an embedding, with each variable tied to its chain for `static/chains.js`."""

from xml.etree.ElementTree import Element

from markupsafe import Markup

from qaml_dwave.embedding.finding.search import MOST_VARIABLES
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.report.figures.embedding import embedding_figure
from qaml_dwave.report.html.svg import markup, svg_element
from qaml_dwave.report.wording import counted, visible


def chain_picture(embedding: Embedding) -> Markup | None:
    """Return None if there are no variables to draw, or too many."""
    if not 0 < len(embedding.source) <= MOST_VARIABLES:
        return None
    root = svg_element(embedding_figure(embedding))
    groups: dict[str | None, Element] = {group.get("id"): group for group in root.iter("g")}
    for index, variable in enumerate(embedding.source):
        for name in (f"variable-{index}", f"chain-{index}", f"chain-{index}-links"):
            if name in groups:
                groups[name].set("data-variable", str(index))
        # One stop for the Tab key; the arrow keys lead on from there.
        groups[f"variable-{index}"].attrib |= {
            "tabindex": "-1" if index else "0",
            "role": "img",
            "aria-label": visible(_describe(embedding, variable)),
        }
    return markup(root)


def _describe(embedding: Embedding, variable: str) -> str:
    role, chain = embedding.roles.get(variable), embedding.chains.get(variable, ())
    return (
        f"{variable}{f' ({role})' if role else ''}: "
        f"{counted(embedding.source.degree[variable], 'interaction')}, "
        f"{counted(len(chain), 'qubit')}" + (f" ({', '.join(map(str, chain))})" if chain else "")
    )
