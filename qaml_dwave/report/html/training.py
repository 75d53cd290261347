"""The page of `train`."""

from pathlib import Path

from qaml_dwave.learning.tabular.datasets.scoring import Accuracy
from qaml_dwave.learning.tabular.datasets.training import TrainedTable
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.report.figures.size_path import size_path_figure
from qaml_dwave.report.html.page import render
from qaml_dwave.report.html.provenance import Invocation
from qaml_dwave.report.html.svg import markup, svg_element
from qaml_dwave.report.wording import tables as wording


def training_page(trained: TrainedTable, data: Path, invocation: Invocation) -> str:
    drawing, predictor = None, trained.model.predictor
    if trained.path and isinstance(trained.held_out, Accuracy):
        figure = size_path_figure(trained.path, trained.held_out, wording.suggested_size(trained))
        drawing = markup(svg_element(figure))
    return render(
        "train.html",
        invocation,
        subject=data.name,
        trained=trained,
        scorecard=predictor if isinstance(predictor, Scorecard) else None,
        wording=wording,
        drawing=drawing,
    )
