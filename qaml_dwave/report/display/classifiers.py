"""Trained classifiers at a prompt and in a notebook."""

from collections.abc import Iterator

from qaml_dwave.report.display.shapes import as_facts, fragment
from qaml_dwave.report.wording import sampling_cost
from qaml_dwave.report.wording.verification import SIDE_NAMES, fit
from qaml_dwave.verification.stepwise.classifiers import TrainedClassifiers


def as_text(trained: TrainedClassifiers) -> str:
    return as_facts(trained.problem, _facts(trained), trained.notices)


def as_html(trained: TrainedClassifiers) -> str:
    return fragment(trained.problem, facts=_facts(trained), notes=trained.notices)


def _facts(trained: TrainedClassifiers) -> Iterator[tuple[str, object]]:
    for side, classifier in trained.classifiers.items():
        yield SIDE_NAMES[side], f"{classifier.label}: {fit(classifier)}"
        yield from classifier.rules.items()
    sampler = trained.sampler
    yield "Sampler", f"{sampler.name} ({sampling_cost(sampler.simulated, sampler.qpu_seconds)})"
