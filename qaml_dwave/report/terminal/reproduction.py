"""The paper's experiments, for people."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from rich.console import Console

from qaml_dwave.report.terminal.style import heading, line, table, text

Results = Mapping[str, Any]

_SCORE_COLUMNS = ("Runs", "Spec: mean", "Spec: best", "Impl: mean", "Impl: best")
_MOST_LAMBDAS = 6


def show_reproduction(console: Console, results: Results, files: Sequence[str]) -> None:
    size = "A small version of the" if results["quick"] else "The"
    console.print(text(f"{size} paper's experiments, by simulated annealing", "bold"))
    _show_dictionary(console, results["dictionary"])
    sweep, methods = results["error_against_lambda"], results["methods"]
    lambdas = sweep[:: max(1, (len(sweep) - 1) // (_MOST_LAMBDAS - 1))]
    one_frame = {f"lambda = {row['lambda']:g}": row for row in lambdas}
    two_frames = {f"Q = {row['qubits']}": row for row in results["error_against_qubits"]}
    _show_scores(console, "One frame, Q = 16", one_frame)
    _show_scores(console, "One frame, by method", _with_window(methods["one_frame"]))
    _show_scores(console, "Two frames", two_frames)
    _show_scores(console, "Two frames, by method", _with_window(methods["two_frames"]))
    _show_conditions(console, methods["two_frames"])
    _show_hit_rates(console, results)
    _show_gaps(console, results["gap_against_qubits"])
    heading(console, "Written")
    for file in files:
        line(console, file)


def _with_window(methods: Mapping[str, Results]) -> dict[str, Results]:
    return {f"{method}, Q = {row['qubits']}": row for method, row in methods.items()}


def _show_dictionary(console: Console, dictionary: Results) -> None:
    heading(console, f"The {dictionary['entries']} weak classifiers on the specification")
    groups = {
        "Error below 0.5": dictionary["condition_1"],
        f"Least error, {_as_printed(dictionary['least_error']['spec'])}": dictionary[
            "most_accurate"
        ],
    }
    table(
        console,
        ["Group", "Entries", "Mean overlap", "Largest", "Smallest"],
        [
            (
                name,
                group["entries"],
                *(_as_printed(group[f"{kind}_overlap"]) for kind in ("mean", "max", "min")),
            )
            for name, group in groups.items()
        ],
    )


def _as_printed(value: float) -> str:
    """Round as the paper does: 0.15625 goes up."""
    return str(Decimal(value).quantize(Decimal("0.0001"), ROUND_HALF_UP))


def _show_scores(console: Console, title: str, rows: Mapping[str, Results]) -> None:
    baseline = next(iter(rows.values()))["spec"]["baseline"]
    heading(console, f"{title}: errors + ties (a constant answer makes {baseline:.1%} errors)")
    table(
        console,
        ["", *_SCORE_COLUMNS],
        [
            (
                name,
                row["runs"],
                *(
                    f"{row[side][f'{run}errors']:5.1%} + {row[side][f'{run}ties']:5.1%}"
                    for side in ("spec", "impl")
                    for run in ("", "best_")
                ),
            )
            for name, row in rows.items()
        ],
    )


def _show_conditions(console: Console, methods: Mapping[str, Results]) -> None:
    heading(console, "The specification classifier against the theory, over all runs")
    columns = {
        "epsilon": "Epsilon bound",
        "errors_and_ties": "Errors and ties",
        "meets_condition_2": "Meet Condition 2",
        "meets_condition_3_or_3a": "Meet 3 or 3a",
    }
    checked = {method: row["conditions"] for method, row in methods.items() if "conditions" in row}
    _show_shares(console, columns, checked)


def _show_hit_rates(console: Console, results: Results) -> None:
    heading(console, "The testing step: share of candidates that are bugs")
    columns = {
        "formal": "Formal",
        "ground_state": "Ground state",
        "boltzmann": f"Boltzmann, T = {results['temperature']:g}",
        "annealed": "Annealed",
        "annealed_input": "Its input",
        "annealed_at_penalty_4": "At penalty 4",
    }
    rates = {method: row["hit_rate"] for method, row in results["methods"]["two_frames"].items()}
    guess = results["guess"]
    rates["a guess"] = dict.fromkeys(columns, guess["vector"]) | {"annealed_input": guess["input"]}
    _show_shares(console, columns, rates)


def _show_shares(console: Console, columns: Mapping[str, str], rows: Mapping[str, Results]) -> None:
    table(
        console,
        ["", *columns.values()],
        [(name, *(f"{row[key]:.1%}" for key in columns)) for name, row in rows.items()],
    )


def _show_gaps(console: Console, families: Mapping[str, Sequence[Results]]) -> None:
    heading(console, "Median minimum gap, by qubits")
    gaps = {
        family: {row["qubits"]: f"{row['median']:.2g}" for row in rows}
        for family, rows in families.items()
    }
    sizes = sorted({qubits for by_size in gaps.values() for qubits in by_size})
    table(
        console,
        ["", *map(str, sizes)],
        [(family, *(by_size.get(size, "") for size in sizes)) for family, by_size in gaps.items()],
    )
