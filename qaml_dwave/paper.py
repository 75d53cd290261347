"""The method of Pudenz and Lidar (arXiv:1109.0325), piece by piece. docs/paper.md maps the two.

`votes` is always an array of shape (vectors, weak classifiers), from a `Dictionary` or from weak
classifiers of your own, and `labels` holds +1 or -1 for each vector.
"""

from qaml_dwave.hamiltonians.paper.dictionary import Dictionary
from qaml_dwave.hamiltonians.paper.pairs import pair_ising, pair_qubo
from qaml_dwave.hamiltonians.paper.testing import paper_hamiltonian
from qaml_dwave.hamiltonians.paper.weights import training_ising, training_qubo, zero_one_objective
from qaml_dwave.hamiltonians.spectrum.evolution import success_probability
from qaml_dwave.hamiltonians.spectrum.gap import spectrum
from qaml_dwave.hamiltonians.spectrum.path import AnnealPath
from qaml_dwave.hamiltonians.spectrum.schedule import derive_schedule
from qaml_dwave.learning.paper.conditions import check_conditions, check_pairs
from qaml_dwave.learning.paper.criteria import bug_probability, formal_criterion, relaxed_criterion
from qaml_dwave.learning.paper.exhaustive import minimise_zero_one
from qaml_dwave.learning.paper.scores import error_fractions, overlaps, score
from qaml_dwave.learning.paper.training import Training, train_classifier
from qaml_dwave.learning.paper.vectors import (
    VectorClass,
    all_vectors,
    classify_vectors,
    training_set,
)
from qaml_dwave.logic.functions import boolean_form, intermediate_form, spin_form
from qaml_dwave.verification.reproduction.results import reproduce

__all__ = [
    "AnnealPath",
    "Dictionary",
    "Training",
    "VectorClass",
    "all_vectors",
    "boolean_form",
    "bug_probability",
    "check_conditions",
    "check_pairs",
    "classify_vectors",
    "derive_schedule",
    "error_fractions",
    "formal_criterion",
    "intermediate_form",
    "minimise_zero_one",
    "overlaps",
    "pair_ising",
    "pair_qubo",
    "paper_hamiltonian",
    "relaxed_criterion",
    "reproduce",
    "score",
    "spectrum",
    "spin_form",
    "success_probability",
    "train_classifier",
    "training_ising",
    "training_qubo",
    "training_set",
    "zero_one_objective",
]
