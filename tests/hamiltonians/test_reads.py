import dimod

from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.hamiltonians.training import square_loss_qubo


def test_columns_follow_the_labels_and_spins_read_like_bits():
    spins = dimod.SampleSet.from_samples(([[1, -1], [-1, -1]], "ab"), "SPIN", energy=[1, 0])
    for samples in (spins, spins.change_vartype("BINARY", inplace=False)):
        assert read_bits(samples, "ba").tolist() == [[False, True], [False, False]]


def test_an_empty_set_has_no_row_and_trains_nothing():
    empty = dimod.SampleSet.from_samples([], "BINARY", energy=[])
    assert read_bits(empty, "ab").shape == (0, 2)
    assert square_loss_qubo([[1]], [1], ["w"], bits=2).levels(empty).tolist() == [[0]]
