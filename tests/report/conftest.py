import itertools
from dataclasses import replace

import pytest

from qaml_dwave import verify
from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.embedding.record import Embedding
from qaml_dwave.embedding.source import source_graph
from qaml_dwave.verification.results.findings import Cause, Finding
from tests.support.reports import HOSTILE_NAMES


@pytest.fixture(scope="session")
def small_result():
    return verify("interlock")


@pytest.fixture(scope="session")
def crowded_result(small_result):
    """100 bugs of 200 inputs each, with rules far longer than a line."""
    names = [f"sensor_{number}" for number in range(200)]
    bugs = tuple(
        Finding({name: at * row % 7 for at, name in enumerate(names)}, {"y": 0}, {"y": 1}, "random")
        for row in range(100)
    )
    rule = " and ".join(names) + " or " + "unbroken" * 60
    rules = {f"stage_{number}": rule for number in range(12)}
    classifiers = {
        side: replace(each, rules=rules) for side, each in small_result.classifiers.items()
    }
    causes = (Cause(rule, bugs[0], (0, 1, 2)),)
    return replace(small_result, bugs=bugs, causes=causes, classifiers=classifiers)


@pytest.fixture(scope="session")
def hostile_embedding():
    """Four variables joined in all ways, in one Chimera cell: each has a qubit on either shore."""
    names = [HOSTILE_NAMES[at] for at in (0, 2, 4, 5)]
    source = source_graph(names, itertools.combinations(names, 2))
    chains = {name: (at, at + 4) for at, name in enumerate(names)}
    return Embedding(virtual_chip("chimera", 1), source, chains)
