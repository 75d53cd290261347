"""A tuning result, for people."""

from rich.console import Console

from qaml_dwave.report.terminal import style
from qaml_dwave.report.wording.tuning import comparison, facts, verdict
from qaml_dwave.tuning.result import Tuning


def show_tuning(console: Console, tuning: Tuning) -> None:
    console.print(style.text(verdict(tuning), "bold green" if tuning.is_clearly_better else "bold"))
    style.facts(console, facts(tuning))
    console.print()
    style.table(console, ("", "Baseline", "Tuned"), comparison(tuning))
    style.notices(console, tuning.notices)
