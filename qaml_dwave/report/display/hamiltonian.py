"""A problem's Hamiltonian at a prompt and in a notebook."""

from collections import Counter

from qaml_dwave.report.display.shapes import as_facts, fragment
from qaml_dwave.verification.stepwise.hamiltonians import ProblemHamiltonian, TestingHamiltonian


def as_text(hamiltonian: ProblemHamiltonian) -> str:
    return as_facts(_title(hamiltonian), _facts(hamiltonian), hamiltonian.notices)


def as_html(hamiltonian: ProblemHamiltonian) -> str:
    return fragment(_title(hamiltonian), facts=_facts(hamiltonian), notes=hamiltonian.notices)


def _title(hamiltonian: ProblemHamiltonian) -> str:
    return f"{hamiltonian.problem}: {hamiltonian.title}"


def _facts(hamiltonian: ProblemHamiltonian) -> list[tuple[str, object]]:
    roles = ", ".join(f"{n:,} {role}" for role, n in Counter(hamiltonian.roles.values()).items())
    facts: list[tuple[str, object]] = [
        ("Variables", f"{hamiltonian.bqm.num_variables:,} ({roles})"),
        ("Couplings", f"{hamiltonian.bqm.num_interactions:,}"),
    ]
    if isinstance(hamiltonian, TestingHamiltonian):
        penalty, safe = hamiltonian.ancilla_penalty, hamiltonian.safe_penalty
        facts.append(("Ancilla penalty", f"{penalty:g} ({safe:g} is safe)"))
    return facts
