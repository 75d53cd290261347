"""The page of `tune`."""

from qaml_dwave.report.figures.tuning import tuning_figure
from qaml_dwave.report.html.page import render
from qaml_dwave.report.html.provenance import Invocation
from qaml_dwave.report.html.svg import markup, svg_element
from qaml_dwave.report.wording import tuning as wording
from qaml_dwave.tuning.result import Tuning


def tuning_page(tuning: Tuning, invocation: Invocation) -> str:
    return render(
        "tune.html",
        invocation,
        subject=tuning.problem,
        tuning=tuning,
        wording=wording,
        landscape=markup(svg_element(tuning_figure(tuning))),
    )
