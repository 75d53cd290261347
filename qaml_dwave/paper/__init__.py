"""The method of Pudenz and Lidar (arXiv:1109.0325), piece by piece. docs/paper.md maps the two.

`votes` is always an array of shape (vectors, weak classifiers), from a `Dictionary` or from weak
classifiers of your own, and `labels` holds +1 or -1 for each vector.
"""

from qaml_dwave.paper.experiments.results import reproduce
from qaml_dwave.paper.hamiltonians.dictionary import Dictionary
from qaml_dwave.paper.hamiltonians.functions import boolean_form, intermediate_form, spin_form
from qaml_dwave.paper.hamiltonians.pairs import pair_ising, pair_qubo
from qaml_dwave.paper.hamiltonians.testing import paper_hamiltonian
from qaml_dwave.paper.hamiltonians.weights import training_ising, training_qubo, zero_one_objective
from qaml_dwave.paper.learning.conditions import check_conditions, check_pairs
from qaml_dwave.paper.learning.criteria import bug_probability, formal_criterion, relaxed_criterion
from qaml_dwave.paper.learning.exhaustive import minimise_zero_one
from qaml_dwave.paper.learning.scores import error_fractions, overlaps, score
from qaml_dwave.paper.learning.training import Training, train_classifier
from qaml_dwave.paper.learning.vectors import (
    VectorClass,
    all_vectors,
    classify_vectors,
    training_set,
)
from qaml_dwave.paper.spectra.evolution import success_probability
from qaml_dwave.paper.spectra.gap import spectrum
from qaml_dwave.paper.spectra.path import AnnealPath
from qaml_dwave.paper.spectra.schedule import derive_schedule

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
