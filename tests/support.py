from pathlib import Path

import numpy as np
import pytest

import tsest_nb as ts
from tsest_nb.foundations.partial_autocorrelations import step_up

ROOT = Path(__file__).parents[1]


def series(name):
    "A dataset, or a skip if it needs a download that fails."
    try:
        return ts.datasets.load(name)
    except OSError as reason:
        pytest.skip(str(reason))


def causal(rng, size, limit=0.9):
    "Random coefficients of a causal autoregression."
    a = np.zeros(0)
    for kappa in rng.uniform(-limit, limit, size):
        a = step_up(a, kappa)
    return a


def arma11(n=200, seed=0):
    return ts.ARMA([0.6], [0.3], mean=5).simulate(n, seed=seed)


def near_rate(hits, rate):
    "Is the share of true values within three simulation errors of `rate`?"
    return abs(np.mean(hits, axis=0) - rate) <= 3 * np.sqrt(rate * (1 - rate) / len(hits))
