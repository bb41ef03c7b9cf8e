"""How often `auto(outliers=True)` finds an outlier that is not there, and one that is."""

import numpy as np
from tqdm import tqdm

import tsest_nb as ts
from benchmarks.common import table
from tsest_nb.foundations.weights import apply_filter
from tsest_nb.model.specification import seasonal_product
from tsest_nb.model.time_terms import Outlier, Outliers

LENGTHS = (20, 50, 200, 1000)
SAMPLES = 300
LONG_SEASONAL_SAMPLES = 100  # from 200 values up, where each choice is slow
STATIONARY = {
    "White noise": ts.ARMA(),
    "AR(1), φ = 0.95": ts.ARMA([0.95]),
    "AR(1), φ = −0.9": ts.ARMA([-0.9]),
    "MA(1), θ = 0.8": ts.ARMA(ma=[0.8]),
    "MA(1), θ = −0.8": ts.ARMA(ma=[-0.8]),
}
SEASONAL = ("Airline", "Fixed season and trend")
MODELS = (*STATIONARY, "Random walk", *SEASONAL)

DETECTION_MODELS = ("White noise", "Random walk", "Airline")
DETECTION_LENGTHS = (50, 200)
DETECTION_SAMPLES = 50
SIZE = 5.0  # in units of σ
EVENTS = ("spike", "fade", "shift", "dip")
DIP = (-1.0, -1.6, -1.2, -0.8)  # times `SIZE`


def _clean(model: str, n: int, rng: np.random.Generator) -> tuple[np.ndarray, int]:
    "A series with σ = 1, and its period."
    if model in STATIONARY:
        return np.array(STATIONARY[model].simulate(n, seed=rng)), 1
    w = rng.normal(size=n + 100)
    if model == "Random walk":
        return w.cumsum()[-n:], 1
    s = 12 if n >= 48 else 4
    if model == "Airline":
        ma_polynomial = seasonal_product(np.array([1, -0.4]), np.array([1, -0.6]), s)
        delta = seasonal_product(np.array([1.0, -1.0]), np.array([1.0, -1.0]), s)
        return apply_filter(ma_polynomial, delta, w)[-n:], s
    t = np.arange(n)
    return 0.25 * t + 10 * np.sin(2 * np.pi * t / s) + w[-n:], s


def _found(y: np.ndarray, period: int) -> Outliers:
    return ts.auto(y, period, outliers=True).model.time_terms.outliers


def _false_alarms(model: str, n: int) -> str:
    samples = LONG_SEASONAL_SAMPLES if model in SEASONAL and n >= 200 else SAMPLES
    alarms = [bool(_found(*_clean(model, n, np.random.default_rng(seed)))) for seed in range(samples)]
    return f"{np.mean(alarms):.1%}"


def _detections(model: str, n: int, event: str) -> str:
    noticed = []
    exact = []
    for seed in range(DETECTION_SAMPLES):
        rng = np.random.default_rng(seed)
        y, period = _clean(model, n, rng)
        start = int(rng.integers(n // 10, n - n // 10))
        if event == "dip":
            truth = {Outlier(start + j, "spike"): share for j, share in enumerate(DIP)}
        else:
            truth = {Outlier(start, event): 1.0}
        for outlier, share in truth.items():
            y = y + SIZE * share * outlier.pattern(np.arange(n, dtype=float))
        found = _found(y, period)
        noticed.append(any(start - 1 <= one.position <= start + len(truth) for one in found))
        exact.append(set(found) == set(truth))
    return f"{np.mean(noticed):.0%} ({np.mean(exact):.0%})"


def run(write: bool) -> str:
    alarms = [
        (model, *(_false_alarms(model, n) for n in LENGTHS))
        for model in tqdm(MODELS, leave=False, disable=None)
    ]
    detections = [
        (model, str(n), *(_detections(model, n, event) for event in EVENTS))
        for model in tqdm(DETECTION_MODELS, leave=False, disable=None)
        for n in DETECTION_LENGTHS
    ]
    return "\n\n".join(
        [
            table(["False alarms", *(f"n = {n:,}" for n in LENGTHS)], alarms),
            table(["Found (exactly)", "n", *(event.capitalize() for event in EVENTS)], detections),
        ]
    )
