"""Other ways to search for the largest error. Each stops after a budget of distinct inputs."""

import contextlib
import random
from collections.abc import Callable, Sequence

from numbers_benchmark.problems import Subject

_FIRST_DRAWS = 32


class Spent(BaseException):
    """The budget is used up. Hypothesis would take an `Exception` for a failing test."""


class Meter:
    """Gives the error of an input. A repeat is free, as it is for our own loop."""

    def __init__(self, subject: Subject, budget: int) -> None:
        self.bounds, self.budget = subject.bounds, budget
        self.errors: dict[tuple[int, ...], float] = {}
        self._subject = subject

    def __call__(self, values: Sequence[int]) -> float:
        key = tuple(values)
        if key not in self.errors:
            if len(self.errors) == self.budget:
                raise Spent
            self.errors[key] = self._subject.error(key)
        return self.errors[key]


def uniform(meter: Meter, seed: int) -> None:
    rng = random.Random(seed)
    while True:
        meter([rng.randint(*each) for each in meter.bounds])


def hill_climbing(meter: Meter, seed: int) -> None:
    """From the best of a few draws, keep each bit flip that is no worse. Restart at a peak."""
    rng = random.Random(seed)
    lows = [low for low, _ in meter.bounds]
    flips = [
        (at, 1 << place)
        for at, (low, high) in enumerate(meter.bounds)
        for place in range((high - low).bit_length())
    ]
    while True:
        draws = ([rng.randint(*each) for each in meter.bounds] for _ in range(_FIRST_DRAWS))
        values, before = max(draws, key=meter), -1.0
        while meter(values) > before:
            before = meter(values)
            for at, bit in rng.sample(flips, len(flips)):
                changed = list(values)
                changed[at] = (values[at] - lows[at] ^ bit) + lows[at]
                if meter(changed) >= meter(values):
                    values = changed


def hypothesis_target(meter: Meter, seed: int) -> None:
    import hypothesis
    from hypothesis import strategies

    @hypothesis.seed(seed)
    @hypothesis.settings(
        # It begins to climb halfway through its examples, so they must match the budget.
        max_examples=meter.budget,
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.target],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(strategies.tuples(*(strategies.integers(*each) for each in meter.bounds)))
    def search(values: tuple[int, ...]) -> None:
        hypothesis.target(meter(values))

    search()


def optuna_tpe(meter: Meter, seed: int) -> None:
    import optuna

    def objective(trial: optuna.Trial) -> float:
        # TPE models an integer as a rounded real, but `suggest_int` takes minutes on wide ranges.
        reals = (
            trial.suggest_float(f"x{at}", low - 0.49, high + 0.49)
            for at, (low, high) in enumerate(meter.bounds)
        )
        return meter([round(each) for each in reals])

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
    # Its cost grows as the square of its trials, so a trial that repeats an input is not replaced.
    study.optimize(objective, n_trials=meter.budget)


RIVALS: dict[str, Callable[[Meter, int], None]] = {
    "uniform": uniform,
    "hill-climbing": hill_climbing,
    "hypothesis": hypothesis_target,
    "optuna": optuna_tpe,
}


def run_rival(name: str, subject: Subject, budget: int, seed: int) -> dict[str, float]:
    meter = Meter(subject, budget)
    with contextlib.suppress(Spent):
        RIVALS[name](meter, seed)
    return {"error": max(meter.errors.values()), "executions": len(meter.errors)}
