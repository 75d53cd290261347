"""The annealed step: learn both sides, and run inputs on which the two models disagree."""

import math
from collections.abc import Callable

from qaml_dwave.errors import TooLargeError
from qaml_dwave.hamiltonians.pinning import pin
from qaml_dwave.learning.layered import QUICK, most_rounds
from qaml_dwave.logic.outputs import MOST_CHOICES, MOST_THRESHOLDS
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.programs.problem import Problem
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.verification.confirming.executor import Key, keys_of, sides_of
from qaml_dwave.verification.guided.classifiers import Classifiers
from qaml_dwave.verification.search.sampling import Batch
from qaml_dwave.verification.search.subproblem import Subproblem
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings

ROUND_EFFORT = Effort(reads=32, sweeps=200, beta_range=(1.0, 8.0))
_FIRST_ROUND = 40
_LEAST_GAP = 60
_GROWTH = 0.25
_MOST_ROUNDS = 24
_CANDIDATES = 8
_FILLS = 2


def schedule(settings: RunSettings) -> list[int]:
    """Return the numbers of executions after which a round is held."""
    times = [min(_FIRST_ROUND, (settings.budget + 1) // 2)]
    while len(times) < _MOST_ROUNDS * settings.effort:
        gap = math.ceil(max(_LEAST_GAP, _GROWTH * times[-1]) / settings.effort)
        if times[-1] + gap >= settings.budget:
            break
        times.append(times[-1] + gap)
    return times


def most_anneals(problem: Problem, settings: RunSettings) -> tuple[int, int]:
    """Return the most training and testing sampler calls that the guided loop can make."""
    rounds = len(schedule(settings))
    learned_sides = sum(side.model is None for side in sides_of(problem).values())
    final_bits = len(problem.outputs) * (MOST_CHOICES + MOST_THRESHOLDS)
    return learned_sides * most_rounds(rounds + final_bits, QUICK), rounds


def hold_round(session: Session, novelty: Callable[[Key], float]) -> None:
    """Anneal once for one output bit, and run the most novel of the inputs that come out."""
    classifiers = Classifiers(session)
    if (bit := classifiers.choose_bit()) is None:
        return
    session.trained = classifiers.of_bit(*bit)
    pair = session.trained.pair
    if (
        pair is None
        or (subproblem := _where_models_differ(pair, bit[1], session.settings.form)) is None
    ):
        return
    try:
        decoded = session.input_sampler.sample(
            subproblem, ROUND_EFFORT, session.legal_only(pair.differ), _FILLS
        )
    except TooLargeError as refusal:
        notice = "Some rounds of the guided loop had no anneal."
        if not any(each.startswith(notice) for each in session.notices):
            session.notices.append(f"{notice} {refusal}")
        return
    executor = session.executor
    keys = sorted(keys_of(executor.fresh(decoded.batch.inputs)), key=novelty, reverse=True)
    session.confirm(Batch(executor.codes(keys[:_CANDIDATES]), decoded.found_by))


def _where_models_differ(pair: ModelPair, bit: str, form: str) -> Subproblem | None:
    if bit not in pair.outputs:
        return None
    pinned = pin(pair.network, [pair.network.xor(*pair.outputs[bit]), pair.legal])
    if pinned is None:
        return None
    return Subproblem(
        f"{bit} differs", pinned.hamiltonian(pair.encoding, form), pair.encoding, pinned.fixed
    )
