"""A `verify` result in the terminal: the findings, what was learned, the search, the verdict."""

import textwrap
from collections.abc import Sequence

from rich.console import Console

from qaml_dwave.phrasing import phrased
from qaml_dwave.report.terminal.style import facts, heading, line, notices, table, text
from qaml_dwave.report.wording import counted
from qaml_dwave.report.wording import verification as wording
from qaml_dwave.report.wording.search import search_facts
from qaml_dwave.report.wording.traces import starting_values, trace_summary, trace_table
from qaml_dwave.report.wording.worst_case import worst_case_facts
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.results.result import Result

_MOST_RULES = 6
_MOST_ROWS = 20
_MOST_BLOCKS = 3
_LONGEST_TEXT = 240


def show_result(console: Console, result: Result) -> None:
    console.print(text(result.problem, "bold"))
    _show_found(console, result)
    _show_classifiers(console, result)
    heading(console, "Search")
    facts(console, search_facts(result))
    _show_verdict(console, result)


def show_briefly(console: Console, result: Result) -> None:
    """Show the findings and the verdict, without the classifiers and the search."""
    console.print(text(result.problem, "bold"))
    _show_found(console, result)
    _show_verdict(console, result)


def _show_found(console: Console, result: Result) -> None:
    if result.findings and result.frames:
        heading(console, "Bugs, frame by frame (specification -> implementation)")
        _show_traces(console, result.findings)
    elif result.findings:
        heading(console, "Bugs" if result.bugs else "Suspects, best first")
        _show_findings(console, result.findings)
    _show_causes(console, result)
    if result.worst_case:
        heading(console, "Worst case")
        facts(
            console, [(label, _short(said)) for label, said in worst_case_facts(result.worst_case)]
        )
    if result.flaky:
        heading(console, "Flaky, and so not counted as bugs")
    for flake in result.flaky[:_MOST_BLOCKS]:
        line(console, wording.flakiness(flake))


def _show_verdict(console: Console, result: Result) -> None:
    console.print()
    notices(console, result.notices)
    console.print(text(wording.stop_sentence(result)))
    colour = "red" if result.findings else "green" if result.proof else "yellow"
    # Unwrapped, so that a search of the output finds it whole.
    console.print(text(result.verdict, f"bold {colour}"), soft_wrap=True)


def _show_classifiers(console: Console, result: Result) -> None:
    for side, classifier in result.classifiers.items():
        heading(console, f"{wording.SIDE_NAMES[side]}: {classifier.label}")
        line(console, wording.fit(classifier))
        rules = [
            (name, rule)
            for name, rule in classifier.rules.items()
            if not any(slot in rule for slot in result.slot_fields)
        ]
        if rules:
            facts(console, [(name, _short(rule)) for name, rule in rules[:_MOST_RULES]])
        _say_more(console, len(rules) - _MOST_RULES)


def _show_findings(console: Console, findings: Sequence[Finding]) -> None:
    names = list(findings[0].inputs)
    shown = findings[:_MOST_ROWS]
    width = sum(max(len(name), *(len(repr(f.inputs[name])) for f in shown)) + 2 for name in names)
    suspects = findings[0].evidence is not None
    if width > console.width - 40:
        shown = findings[:_MOST_BLOCKS]
        for finding in shown:
            _show_block(console, finding)
    else:
        last = "score" if suspects else "found by"
        table(
            console,
            [*names, "the implementation's", last],
            (
                [
                    *wording.written(f.inputs).values(),
                    _short(f.difference),
                    f"{f.score:.2f}" if suspects else f.found_by,
                ]
                for f in shown
            ),
        )
        if evidence := findings[0].evidence:
            line(console, "Evidence for the first:")
            facts(console, [(wording.SIDE_NAMES[side], said) for side, said in evidence.items()])
    _say_more(console, len(findings) - len(shown))


def _show_traces(console: Console, findings: Sequence[Finding]) -> None:
    for number, finding in enumerate(findings[:_MOST_BLOCKS], 1):
        line(console, _short(f"{number}. {trace_summary(finding)}: {finding.difference}"))
        if start := starting_values(finding):
            line(console, f"Starting from {start}")
        table(console, *trace_table(finding, console.width - 4))
        if number < len(findings):
            console.print()
    _say_more(console, len(findings) - _MOST_BLOCKS)


def _show_block(console: Console, finding: Finding) -> None:
    """Show a finding whose inputs are too many for a table."""
    pairs = [
        ("Inputs", wording.assignments(wording.written(finding.inputs))),
        ("Difference", _short(finding.difference)),
        ("Found by", finding.found_by),
    ]
    if finding.evidence:
        pairs.append(("Score", f"{finding.score:.2f}"))
        pairs.extend((wording.SIDE_NAMES[side], said) for side, said in finding.evidence.items())
    facts(console, pairs)
    console.print()


def _show_causes(console: Console, result: Result) -> None:
    if not result.causes:
        return
    noun = "bug" if result.bugs else "suspect"
    heading(console, "Conditions that they share (inferred, not proved)")
    rows = [
        (counted(len(c.members), noun), _short(c.condition) + wording.checked(c))
        for c in result.causes
    ]
    if others := len(result.findings) - sum(len(cause.members) for cause in result.causes):
        rows.append((counted(others, noun), "not grouped"))
    facts(console, rows)
    example = result.causes[0].example
    if example.found_by == "simplification":
        line(
            console,
            _short(
                f"Simplest of the first: {wording.assignments(wording.written(example.inputs))}"
            ),
        )


def _say_more(console: Console, hidden: int) -> None:
    if hidden > 0:
        line(
            console,
            f"and {hidden:,} more: see {phrased('.to_json()', '--json or --report')}",
            "dim",
        )


def _short(sentence: str) -> str:
    return textwrap.shorten(sentence, _LONGEST_TEXT, placeholder=" ...")
