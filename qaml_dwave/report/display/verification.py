"""A `verify` result at a prompt and in a notebook."""

from qaml_dwave.phrasing import counted
from qaml_dwave.report.display.shapes import captured, fragment
from qaml_dwave.report.terminal.verification import show_briefly
from qaml_dwave.report.wording import verification as wording
from qaml_dwave.report.wording.search import search_facts
from qaml_dwave.verification.results.result import Result

_MOST_ROWS = 20
_MOST_COLUMNS = 16


def as_text(result: Result) -> str:
    return captured(lambda console: show_briefly(console, result))


def as_html(result: Result) -> str:
    shown = result.findings[:_MOST_ROWS]
    names = list(shown[0].inputs) if shown else []
    is_wide = len(names) > _MOST_COLUMNS or bool(result.frames)
    rows = [
        [
            *([wording.assignments(inputs)] if is_wide else inputs.values()),
            each.difference,
            each.found_by,
        ]
        for each in shown
        for inputs in [wording.written(each.inputs)]
    ]
    hidden = len(result.findings) - len(shown)
    return fragment(
        f"{result.problem}: {result.verdict}",
        header=[*(["inputs"] if is_wide else names), "the implementation's", "found by"],
        rows=rows,
        facts=[
            *(
                ("Inferred condition", cause.condition + wording.checked(cause))
                for cause in result.causes
            ),
            *search_facts(result),
        ],
        notes=[
            *([f"{counted(hidden, 'more finding')} in .findings."] if hidden else []),
            *result.notices,
            wording.stop_sentence(result),
        ],
    )
