"""What is said of a tuning result."""

from qaml_dwave.report.wording import percent, sampling_cost
from qaml_dwave.tuning.result import Measurement, Tuning


def verdict(tuning: Tuning) -> str:
    baseline, tuned = tuning.baseline, tuning.tuned
    change = f"from {percent(baseline.success_rate)} to {percent(tuned.success_rate)}"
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


def facts(tuning: Tuning) -> list[tuple[str, str]]:
    cost = sampling_cost(tuning.simulated, tuning.qpu_seconds)
    return [
        ("Model", f"{tuning.problem}, {tuning.phase}: {tuning.variables:,} variables"),
        ("Sampler", f"{tuning.sampler} ({cost})"),
        ("Reads", f"{tuning.reads:,}: {len(tuning.trials)} trials, then fresh reads"),
        ("Useful read", tuning.useful_means),
        ("By chance", f"{percent(tuning.chance_rate)} of random states are useful"),
    ]


def _measures(measured: Measurement) -> dict[str, str | None]:
    setting, (low, high) = measured.setting, measured.interval
    breaks, broken = measured.chain_break_rate, measured.broken_ancilla_rate
    return {
        "Chain strength": f"{setting.chain_strength:.3g}" if setting.chain_strength else None,
        "Ancilla penalty": f"{setting.ancilla_penalty:.3g}" if setting.ancilla_penalty else None,
        "Useful reads": f"{measured.useful:,} of {measured.reads:,}",
        "Success rate": percent(measured.success_rate),
        "95% interval": f"{percent(low)} to {percent(high)}",
        "Reads to 99% success": f"{measured.reads_to_99:,}" if measured.reads_to_99 else None,
        "Broken chains": None if breaks is None else percent(breaks),
        "Reads with a broken ancilla": None if broken is None else percent(broken),
    }
