"""The page of `verify` and `demo`."""

from collections.abc import Sequence

from qaml_dwave.report.html.anneal import anneal_charts
from qaml_dwave.report.html.climb import climb_chart
from qaml_dwave.report.html.energy_curve import energy_curve
from qaml_dwave.report.html.page import render
from qaml_dwave.report.html.provenance import Invocation
from qaml_dwave.report.wording import traces
from qaml_dwave.report.wording import verification as wording
from qaml_dwave.report.wording.search import search_facts
from qaml_dwave.report.wording.worst_case import worst_case_facts
from qaml_dwave.verification.results.findings import Finding
from qaml_dwave.verification.results.result import Result

_MOST_FINDINGS = 500
# In characters, counting the gap between columns. Past this, each finding gets a block of its own.
_WIDEST_TABLE, _GAP, _EVIDENCE = 100, 3, 45


def verification_page(result: Result, invocation: Invocation) -> str:
    findings = result.findings[:_MOST_FINDINGS]
    return render(
        "verify.html",
        invocation,
        subject=result.problem,
        result=result,
        wording=wording,
        search_facts=search_facts,
        noun="suspect" if result.suspects else "bug",
        findings=findings,
        outputs=_outputs(findings),
        tabular=not result.frames and _table_width(findings) <= _WIDEST_TABLE,
        traces=traces,
        condition_of={
            member: number
            for number, cause in enumerate(result.causes, 1)
            for member in cause.members
        },
        worst_case_facts=worst_case_facts,
        climb=climb_chart(result.worst_case, result.executions) if result.worst_case else None,
        curve=energy_curve(result.search.learned_penalties),
        anneal=anneal_charts(result.best_anneal) if result.best_anneal else None,
    )


def _outputs(findings: Sequence[Finding]) -> list[str]:
    return list(dict.fromkeys(name for each in findings for name in (*each.spec, *each.impl)))


def _table_width(findings: Sequence[Finding]) -> int:
    widths: dict[tuple[int, str], int] = {}
    for finding in findings:
        for part, values in enumerate((finding.inputs, finding.spec, finding.impl)):
            for name, value in values.items():
                widths[part, name] = max(widths.get((part, name), len(name)), len(str(value)))
    evidence = _EVIDENCE if any(finding.evidence for finding in findings) else 0
    return sum(width + _GAP for width in widths.values()) + evidence
