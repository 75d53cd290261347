"""What is said of the largest numeric difference."""

from qaml_dwave.report.wording.verification import assignments
from qaml_dwave.verification.results.worst_case import WorstCase


def worst_case_facts(worst: WorstCase) -> list[tuple[str, str]]:
    direction = "above" if worst.is_above else "below"
    size = f"{worst.error!r} {direction} the specification" if worst.error else "none seen"
    facts = [
        ("Error", f"{size} (output {worst.output})"),
        ("Inputs", assignments(worst.inputs)),
        ("Specification", assignments(worst.spec)),
        ("Implementation", assignments(worst.impl)),
        ("Found at", f"execution {worst.execution:,}"),
    ]
    shares = (f"{' with '.join(each.inputs)} {each.share:.0%}" for each in worst.contributions)
    if worst.contributions:
        facts.append(("Due most to", f"{', '.join(shares)} (by the learned model)"))
    return facts
