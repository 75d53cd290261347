"""A trace as a table, with a row for each frame."""

from collections.abc import Mapping
from typing import Any

from qaml_dwave.phrasing import counted
from qaml_dwave.programs.frames.timeline import frame_of, in_frame
from qaml_dwave.report.wording.verification import assignments
from qaml_dwave.verification.results.findings import Finding, Frame


def trace_summary(finding: Finding) -> str:
    return f"{counted(len(finding.trace), 'frame')}, found by {finding.found_by}"


def starting_values(finding: Finding) -> str:
    """Return where the registers with no initial value started, if that was an input."""
    return assignments({name: v for name, v in finding.inputs.items() if frame_of(name) < 0})


def trace_table(finding: Finding, width: int) -> tuple[list[str], list[list[object]]]:
    """Return the header and the rows. A column has one input or output, if they fit in `width`."""
    first = finding.trace[0]
    header = ["frame", *first.inputs, *first.spec]
    parts = [(each.frame, each.inputs, _outputs(finding, each)) for each in finding.trace]
    rows: list[list[object]] = [
        [frame, *inputs.values(), *outputs.values()] for frame, inputs, outputs in parts
    ]
    if (
        sum(max(map(len, map(str, column))) + 2 for column in zip(header, *rows, strict=True))
        > width
    ):
        return ["frame", "inputs", "outputs"], [
            [at, *map(assignments, rest)] for at, *rest in parts
        ]
    return header, rows


def _outputs(finding: Finding, frame: Frame) -> Mapping[str, Any]:
    """Return the specification's outputs, with the implementation's where they differ."""
    outputs = {name: "-" if value is None else value for name, value in frame.spec.items()}
    changed = {
        name: f"{value} -> {frame.impl.get(name)}"
        for name, value in outputs.items()
        if in_frame(name, frame.frame) in finding.differing
    }
    return outputs | changed
