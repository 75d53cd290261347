"""A detector's training: the annealer picks the boxes whose vote best grades the probes."""

from collections.abc import Sequence

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.training import square_loss_qubo
from qaml_dwave.learning.tabular.examples import Examples, fair_sample
from qaml_dwave.learning.tabular.model.columns import Column, Floats, Indices
from qaml_dwave.learning.tabular.model.rules import votes_of
from qaml_dwave.learning.tabular.model.scorecard import Ensemble, Member
from qaml_dwave.learning.tabular.novelty.boxes import SMALLEST_SHARE, Boxes
from qaml_dwave.learning.tabular.novelty.probes import Metric, graded_probes
from qaml_dwave.learning.tabular.settings import READS, SWEEPS, FitSettings
from qaml_dwave.progress import Progress
from qaml_dwave.samplers.annealer import Annealer, Effort

_SAMPLE_ROWS = 2000
# Inverse temperatures, in units of what a typical box adds to the square loss alone.
_HOT, _COLD = 0.3, 30.0


def train_detector(
    columns: Sequence[Column],
    normal: Examples,
    settings: FitSettings,
    annealer: Annealer,
    rng: np.random.Generator,
    progress: Progress,
) -> Ensemble:
    """Return a vote that scores the share of its points that a row earns, from 0 to 1."""
    sample = normal.matrix[:, fair_sample(normal.weights, _SAMPLE_ROWS, rng)]
    metric = Metric(columns, sample)
    probes, grades = graded_probes(columns, sample, metric, rng)
    boxes = Boxes(columns, sample, metric, settings.max_conditions)
    window = settings.window_on(annealer.window)
    quota = max(1, window // 5)
    rounds = settings.max_rounds or -(-settings.max_members // quota)
    members: list[Member] = []
    vote, grades = np.zeros(len(grades)), grades - grades.mean()
    for number in range(rounds):
        progress(f"Round {number + 1} of at most {rounds}: {len(members)} members")
        room = settings.max_members - len(members)
        # A table of few values has few boxes, so one may win a seat in several rounds.
        rules = boxes.draw(window if room else 0, rng)
        if not rules:
            continue
        supports = votes_of(rules, sample).mean(axis=1)
        points = _points(supports, settings.weight_bits)
        votes = votes_of(rules, probes) * points[:, None].astype(float)
        votes -= votes.mean(axis=1, keepdims=True)
        chosen = _select(votes, vote, grades, min(quota, room), room, annealer)
        vote += votes[chosen].sum(axis=0)
        members += [Member(rules[i], int(points[i]), round(float(supports[i]), 6)) for i in chosen]
    if not members:
        raise InputError(
            f"The detector has no member: the columns hold only names, or {annealer.name} selected "
            "nothing. Give it numbers or recurring categories, and a sampler that minimises."
        )
    return Ensemble(tuple(members), 1 / sum(member.points for member in members), 0.0)


def _points(supports: Floats, bits: int) -> Indices:
    """A box that holds few rows says more about a row inside it."""
    shares = np.sqrt(SMALLEST_SHARE / np.maximum(supports, SMALLEST_SHARE))
    return np.asarray(np.rint((2**bits - 1) * shares).clip(1), dtype=np.intp)


def _select(
    votes: Floats, vote: Floats, grades: Floats, quota: int, room: int, annealer: Annealer
) -> Indices:
    """Return about `quota` of these centred `votes`, and at most `room`, to add to `vote`."""
    agreement, gram = votes @ grades, votes @ votes.T
    # The square loss aims at a multiple of the grades that the quota's boxes could just reach.
    likely = vote + votes[np.argsort(-agreement / np.sqrt(gram.diagonal() + 1))[:quota]].sum(axis=0)
    scale = likely @ likely / max(likely @ grades, 1e-9)
    labels = [f"w{index}" for index in range(len(votes))]
    qubo = square_loss_qubo(gram, votes @ (scale * grades - vote), labels)
    typical = gram.diagonal().mean() + 1
    effort = Effort(READS, SWEEPS, beta_range=(_HOT / typical, _COLD / typical), dense=True)
    reads = qubo.levels(annealer.sample(qubo.bqm, effort))[:READS]
    order = np.argsort(-agreement, kind="stable")
    reads[:, order] *= reads[:, order].cumsum(axis=1) <= room
    trials = vote + reads @ votes
    fit = trials @ grades / np.maximum(np.linalg.norm(trials, axis=1), 1e-9)
    return np.flatnonzero(reads[fit.argmax()])
