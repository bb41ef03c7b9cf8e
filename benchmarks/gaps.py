"""Seasonal fits with a twentieth of their values missing, against the same with none."""

from collections.abc import Callable
from functools import partial

import numpy as np

import tsest_nb as ts
from benchmarks.common import geometric_mean, table, timed

SHARE = 0.05
SERIES = 10  # for each row
SIZES = ((144, 12), (480, 12), (2100, 7), (1008, 24), (520, 52))  # values, and period
MODELS = {"airline": ((0, 1, 1), (0, 1, 1)), "(1,1,1)(1,1,1)": ((1, 1, 1), (1, 1, 1))}


def _airline_series(n: int, period: int, seed: int) -> np.ndarray:
    ma = np.convolve([1, -0.4], np.r_[1, np.zeros(period - 1), -0.6])[1:]
    return ts.ARMA(ma=ma).simulate(n, seed=seed).reshape(-1, period).cumsum(axis=0).ravel().cumsum()


def _slowing(fit: Callable[[np.ndarray], ts.Fit], y: np.ndarray, seed: int) -> float:
    gappy = y.copy()
    missing = np.random.default_rng(seed).choice(np.arange(1, len(y) - 1), round(SHARE * len(y)), False)
    gappy[missing] = np.nan
    return timed(lambda: fit(gappy))[0] / timed(lambda: fit(y))[0]


def run(write: bool) -> str:
    warm_up = _airline_series(144, 12, seed=0)
    ts.fit(np.where(np.arange(144) % 4 == 1, np.nan, warm_up), (1, 1, 1))  # compiles
    rows = []
    for n, period in SIZES:
        row = [f"{n:,} values, period {period}"]
        for order, seasonal in MODELS.values():
            fit = partial(ts.fit, order=order, seasonal_order=(*seasonal, period))
            ratios = [_slowing(fit, _airline_series(n, period, seed), seed) for seed in range(SERIES)]
            row.append(f"{geometric_mean(ratios):.1f}×")
        rows.append(row)
    return table([f"Time with {SHARE:.0%} gaps against none", *MODELS], rows)
