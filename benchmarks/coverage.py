"""How often each kind of 95% interval holds the truth, from the middle of the region to its edge."""

import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

import tsest_nb as ts
from benchmarks.common import table

LENGTHS = (30, 50, 200)
REPLICATES = 199
TARGET = (92, 98)
BY_LIKELIHOOD = ("wald", "profile", "calibrated")
BY_BOOTSTRAP = ("percentile", "basic", "studentised")


class Setting(NamedTuple):
    ar: tuple[float, ...]
    ma: tuple[float, ...]
    names: tuple[str, ...]  # the coefficients to cover
    samples: int = 400

    @property
    def truth(self) -> dict[str, float]:
        ar = {f"ar{lag}": value for lag, value in enumerate(self.ar, 1)}
        ma = {f"ma{lag}": value for lag, value in enumerate(self.ma, 1)}
        return ar | ma | {"mean": 0.0}

    def __str__(self) -> str:
        sides = {"φ": self.ar, "θ": self.ma}
        parts = [f"{symbol} = {', '.join(map(str, side))}" for symbol, side in sides.items() if side]
        return "; ".join(parts).replace("-", "−")


SETTINGS = (
    Setting((0.3,), (), ("ar1",)),
    Setting((0.9,), (), ("ar1",)),
    Setting((0.95,), (), ("ar1", "mean")),
    Setting((), (0.3,), ("ma1",)),
    Setting((), (-0.8,), ("ma1",)),
    Setting((), (-0.9,), ("ma1",)),
    Setting((0.6, -0.3), (), ("ar1",)),
    Setting((1.5, -0.9), (), ("ar2",)),
    Setting((1.3, -0.35), (), ("ar1",)),
    Setting((0.5,), (0.4,), ("ar1",), samples=200),
    Setting((0.9,), (-0.5,), ("ar1",), samples=200),
    Setting((0.4,), (-0.9,), ("ma1",), samples=200),
)


def covers(setting: Setting, n: int, seed: int) -> pd.DataFrame:
    "For one sample, whether each interval (by column) holds each coefficient (by row)."
    series, refits, cutoffs = np.random.default_rng([n, seed]).spawn(3)
    y = ts.ARMA(setting.ar, setting.ma).simulate(n, seed=series)
    fit, names = ts.fit(y, (len(setting.ar), 0, len(setting.ma))), list(setting.names)
    draws = fit.bootstrap(REPLICATES, seed=refits, n_jobs=1, progress=False)
    limits = {method: fit.conf_int(method=method, seed=cutoffs, names=names) for method in BY_LIKELIHOOD}
    limits |= {method: draws.conf_int(method=method).loc[names] for method in BY_BOOTSTRAP}
    truth = pd.Series(setting.truth)[names]
    held = {method: truth.between(ends["lower"], ends["upper"]) for method, ends in limits.items()}
    return pd.DataFrame(held)


def run(write: bool) -> str:
    rows, misses = [], []
    for setting, n in tqdm(list(itertools.product(SETTINGS, LENGTHS)), leave=False, disable=None):
        samples = pd.concat(covers(setting, n, seed) for seed in range(setting.samples))
        for name, percent in (100 * samples.groupby(level=0).mean()).iterrows():
            rows.append((setting, name, n, *(f"{value:.1f}" for value in percent)))
            if not TARGET[0] <= percent["calibrated"] <= TARGET[1]:
                misses.append(f"{name} at {setting}, n = {n}")
    header = ["Truth", "For", "n", *(method.capitalize() for method in BY_LIKELIHOOD + BY_BOOTSTRAP)]
    outside = f"Calibrated outside {TARGET[0]}–{TARGET[1]}%: {'; '.join(misses) or 'no cell'}."
    return f"{table(header, rows)}\n\n{outside}"
