import numpy as np

from qaml_dwave.learning.boosting.course import Course
from qaml_dwave.learning.boosting.workspace import Workspace
from qaml_dwave.learning.tabular.examples import merge_rows
from qaml_dwave.learning.tabular.model.columns import Column
from qaml_dwave.learning.tabular.settings import FitSettings
from qaml_dwave.samplers.by_name import open_annealer


def test_a_vote_for_accuracy_seats_unlike_rules_and_stops_before_it_is_full():
    rng = np.random.default_rng(0)
    bits = rng.random((30, 800)) < 0.5
    examples = merge_rows(bits.astype(float), (bits.sum(axis=0) > 15).astype(np.intp), np.ones(800))
    columns = [Column(str(index), high=1.0, whole=True) for index in range(30)]
    settings = FitSettings(max_members=100, max_conditions=4, max_rounds=40)
    course = Course(Workspace.of(columns, examples, settings, open_annealer("neal", 0), rng), 1)
    first, *_, last = [course.committee for _ in course.fill()]
    assert np.abs(np.triu(np.corrcoef(first.votes[1:]), 1)).max() <= 0.6
    assert 100 - 64 < len(last.rules) < 100
