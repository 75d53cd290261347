"""The page of `inspect`."""

from qaml_dwave.embedding.inspecting.inspection import Inspection
from qaml_dwave.report.html.chain_picture import chain_picture
from qaml_dwave.report.html.histogram import histogram
from qaml_dwave.report.html.page import render
from qaml_dwave.report.html.provenance import Invocation
from qaml_dwave.report.wording import embedding as wording


def inspection_page(inspection: Inspection, name: str, invocation: Invocation) -> str:
    lengths = inspection.embedding.chain_lengths
    return render(
        "inspect.html",
        invocation,
        subject=name,
        inspection=inspection,
        wording=wording,
        picture=chain_picture(inspection.embedding),
        lengths=histogram(list(lengths), list(lengths.values())) if lengths else None,
    )
