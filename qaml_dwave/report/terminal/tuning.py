"""A tuning result, for people."""

from rich.console import Console

from qaml_dwave.report.terminal import style
from qaml_dwave.verification.tuning.result import Measurement, Tuning


def verdict(tuning: Tuning) -> str:
    baseline, tuned = tuning.baseline, tuning.tuned
    change = f"from {_percent(baseline.success_rate)} to {_percent(tuned.success_rate)}"
    if tuning.is_clearly_better:
        times = f", {tuning.gain:.1f} times as many" if tuning.gain else ""
        return f"Tuning raised useful reads {change}{times}"
    if not (baseline.useful or tuned.useful):
        return "Neither the baseline nor the tuned setting gave a useful read"
    return f"No clear gain over the baseline: useful reads went {change}"


def comparison(tuning: Tuning) -> list[tuple[str, str, str]]:
    """Return a label, the baseline's value and the tuned one, for each measure that applies."""
    baseline, tuned = _measures(tuning.baseline), _measures(tuning.tuned)
    return [
        (label, value or "-", tuned[label] or "-")
        for label, value in baseline.items()
        if value or tuned[label]
    ]


def show_tuning(console: Console, tuning: Tuning) -> None:
    console.print(style.text(verdict(tuning), "bold green" if tuning.is_clearly_better else "bold"))
    cost = "simulated" if tuning.simulated else f"{tuning.qpu_seconds:.3g} s of QPU time"
    style.facts(
        console,
        [
            ("Model", f"{tuning.problem}, {tuning.phase}: {tuning.variables:,} variables"),
            ("Sampler", f"{tuning.sampler} ({cost})"),
            ("Reads", f"{tuning.reads:,}: {len(tuning.trials)} trials, then the fresh ones below"),
            ("Useful read", tuning.useful_means),
            ("By chance", f"{_percent(tuning.chance_rate)} of random states are useful"),
        ],
    )
    console.print()
    style.table(console, ("", "Baseline", "Tuned"), comparison(tuning))
    style.notices(console, tuning.notices)


def _measures(measured: Measurement) -> dict[str, str | None]:
    setting, (low, high) = measured.setting, measured.interval
    breaks, broken = measured.chain_break_rate, measured.broken_ancilla_rate
    return {
        "Chain strength": f"{setting.chain_strength:.3g}" if setting.chain_strength else None,
        "Ancilla penalty": f"{setting.ancilla_penalty:.3g}" if setting.ancilla_penalty else None,
        "Useful reads": f"{measured.useful:,} of {measured.reads:,}",
        "Success rate": _percent(measured.success_rate),
        "95% interval": f"{_percent(low)} to {_percent(high)}",
        "Reads to 99% success": f"{measured.reads_to_99:,}" if measured.reads_to_99 else None,
        "Broken chains": None if breaks is None else _percent(breaks),
        "Reads with a broken ancilla": None if broken is None else _percent(broken),
    }


def _percent(rate: float) -> str:
    return f"{rate:.2%}" if 0 < rate < 0.01 else f"{rate:.1%}"
