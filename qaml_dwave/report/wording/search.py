"""What is said of the testing phase of a `verify` result."""

from collections.abc import Iterator

from qaml_dwave.report.wording import counted, percent, sampling_cost
from qaml_dwave.verification.results.result import Result, SamplerSummary
from qaml_dwave.verification.results.search import LearnedPenalties

_GATES_NAMED = 3


def search_facts(result: Result) -> Iterator[tuple[str, str]]:
    """Yield labelled facts about the testing phase and what it cost."""
    size, search = result.hamiltonian, result.search
    if size is not None and size.outputs:
        safe = (
            "safe"
            if size.ancilla_penalty >= size.safe_penalty
            else f"{size.safe_penalty:g} is safe"
        )
        yield (
            "Hamiltonian",
            f"{counted(size.variables, 'variable')} ({size.inputs:,} input, {size.outputs:,} "
            f"output, {size.ancillas:,} ancilla), {counted(size.couplings, 'coupling')}; "
            f"{size.form} form, ancilla penalty {size.ancilla_penalty:g} ({safe})",
        )
    if search.reads:
        yield (
            "Anneals",
            f"{search.whole_anneals:,} whole and {search.pinned_anneals:,} pinned, of up to "
            f"{counted(search.largest_anneal, 'variable')}; {search.useful_reads:,} of "
            f"{counted(search.reads, 'read')} gave a candidate",
        )
    if search.broken_ancilla_rate is not None:
        yield "Broken ancillas", f"in {search.broken_ancilla_rate:.1%} of the whole one's reads"
    if search.learned_penalties:
        yield from _learning_facts(search.learned_penalties)
    if search.candidates:
        confirmed = "" if result.suspects else f", {search.confirmed:,} confirmed"
        yield "Candidates", f"{search.candidates:,} distinct{confirmed}"
    first = result.executions_to_first_bug
    yield (
        "Executions",
        f"{result.executions:,}" + (f"; the first bug was number {first:,}" if first else ""),
    )
    for sampler in result.samplers:
        yield "Sampler", _sampler(sampler)
        if rates := sampler.descent:
            yield (
                "Descent",
                f"lowered {percent(rates.lowered / rates.reads)} of {rates.reads:,} reads; "
                f"{percent(rates.lowest_before / rates.reads)} had their anneal's lowest energy "
                f"before it, and {percent(rates.lowest_after / rates.reads)} after",
            )


def _learning_facts(learned: LearnedPenalties) -> Iterator[tuple[str, str]]:
    outcome = "gave candidates" if learned.gave_candidates else "gave no candidate"
    yield (
        "Learned penalties",
        f"{counted(learned.anneals, 'anneal')} of {learned.title} "
        f"({counted(learned.variables, 'variable')}) {outcome}",
    )
    if steps := learned.energies:
        shown = dict.fromkeys(steps[at * (len(steps) - 1) // 4] for at in range(5))
        course = ", ".join(f"{step.lowest:g} by anneal {step.anneal:,}" for step in shown)
        yield "Lowest energy", f"{course} (0 breaks no gate)"
    if gates := learned.broken_gates[:_GATES_NAMED]:
        named = (f"{gate.name} ({percent(gate.break_rate)} of reads)" for gate in gates)
        yield "Broken most", "; ".join(named)


def _sampler(sampler: SamplerSummary) -> str:
    cost = sampling_cost(sampler.simulated, sampler.qpu_seconds)
    breaks = sampler.chain_break_rate
    return (
        f"{sampler.name} ({cost}) for {' and '.join(sampler.phases)}: "
        f"{counted(sampler.calls, 'call')}, {counted(sampler.reads, 'read')}"
        + ("" if breaks is None else f", {percent(breaks)} of chains broken")
    )
