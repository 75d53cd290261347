"""An assumption over traces. It holds in every frame, and ``NAME@2`` in it is one frame's input."""

import ast
import re
from dataclasses import replace
from typing import Any

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.expressions.assumption import WrittenAssumption, written_assumption
from qaml_dwave.programs.expressions.syntax import Expression, parse_expression, parse_python
from qaml_dwave.programs.frames.timeline import Timeline, in_frame
from qaml_dwave.programs.legal import Assumption

_TIMED = re.compile(r"""'[^']*'|"[^"]*"|([^\W\d]\w*(?:\[\d+\])?) ?@ ?(\w+)""")


def split_by_frame(assume: Any) -> tuple[Any, str]:
    """Return the clauses of an assumption that name no frame, and then those that do."""
    if not isinstance(assume, str) or "@" not in assume:
        return assume, ""
    root = parse_python(assume, "assume")
    is_conjunction = isinstance(root, ast.BoolOp) and isinstance(root.op, ast.And)
    if not (isinstance(root, ast.BoolOp) and is_conjunction):
        return ("", assume) if _is_timed(root) else (assume, "")
    plain, timed = (
        " and ".join(f"({ast.unparse(each)})" for each in root.values if _is_timed(each) == wanted)
        for wanted in (False, True)
    )
    return plain, timed


def over_frames(each: Assumption | None, timed: str, timeline: Timeline) -> Assumption | None:
    """Return the assumption that every frame meets `each`, and the trace meets `timed`."""
    fields, size = timeline.all_fields, len(timeline.fields)
    written = [_parsed(timed)] if timed else []
    if isinstance(each, WrittenAssumption):
        written.append(each.expression)
    whole = written_assumption(_in_every_frame(written, timeline), fields) if written else None
    if each is None:
        return whole
    if whole and isinstance(each, WrittenAssumption):
        return replace(whole, of_a_frame=(each, timeline.frames))

    def legal(codes: Codes) -> BoolArray:
        frames = each(codes[:, : timeline.width].reshape(-1, size))
        met = np.asarray(frames.reshape(len(codes), timeline.frames).all(axis=1))
        return met & whole(codes) if whole else met

    involved = {start + at for start in range(0, timeline.width, size) for at in each.involved}
    involved.update(whole.involved if whole else ())
    return Assumption(legal, fields, sorted(involved), of_a_frame=(each, timeline.frames))


def _is_timed(clause: ast.expr) -> bool:
    return any(isinstance(node, ast.MatMult) for node in ast.walk(clause))


def _parsed(text: str) -> Expression:
    """Parse with a plain name standing in for each ``NAME@FRAME``, which Python would multiply."""
    names: dict[str, str] = {}

    def stand_in(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        names[name := f"_timed{len(names)}"] = in_frame(found[1], found[2])
        return name

    expression = parse_expression(_TIMED.sub(stand_in, text), "assume")
    return replace(expression, steps=_renamed(expression, names))


def _in_every_frame(expressions: list[Expression], timeline: Timeline) -> Expression:
    steps: list[tuple[ast.expr, int]] = []
    for frame in range(timeline.frames):
        names = {field.name: in_frame(field.name, frame) for field in timeline.fields}
        steps += (step for each in expressions for step in _renamed(each, names))
    conjunction = ast.BoolOp(ast.And(), []), timeline.frames * len(expressions)
    return Expression("assume", (*steps, conjunction))


def _renamed(expression: Expression, names: dict[str, str]) -> tuple[tuple[ast.expr, int], ...]:
    return tuple(
        (ast.Name(names.get(node.id, node.id)) if isinstance(node, ast.Name) else node, count)
        for node, count in expression.steps
    )
