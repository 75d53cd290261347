"""Small tables with a known rule behind them, and samplers that show what they were given."""

import dimod
import numpy as np
import pandas as pd
from dwave.samplers import SimulatedAnnealingSampler

QUICK = {"max_rounds": 4, "random_state": 0}


def flights(rows, seed=0):
    """Return a frame of every kind of column. Alert when slow with the gear up, or when blind."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "speed": rng.integers(10, 30, rows) * 10,
            "gear": rng.choice(["up", "down"], rows),
            "radar": np.where(rng.random(rows) < 0.15, np.nan, rng.random(rows).round(3)),
            "crew": pd.Categorical(rng.integers(3, size=rows)),
        }
    )
    alert = ((frame.speed < 180) & (frame.gear == "up")) | frame.radar.isna()
    return frame, np.where(alert, "alert", "quiet")


def diagonal(rows, seed=0):
    """Return two columns that are nearly equal, from 0 to 10."""
    rng = np.random.default_rng(seed)
    return rng.uniform(0, 10, (rows, 1)) + rng.normal(0, 0.2, (rows, 2))


class Recording(SimulatedAnnealingSampler):
    def __init__(self):
        super().__init__()
        self.sizes = []

    def sample(self, bqm, **parameters):
        self.sizes.append(bqm.num_variables)
        return super().sample(bqm, **parameters)


class Refusing(dimod.Sampler):
    """Sets no variable."""

    parameters = properties = {}  # noqa: RUF012

    def sample(self, bqm):
        return dimod.SampleSet.from_samples_bqm(dict.fromkeys(bqm.variables, 0), bqm)
