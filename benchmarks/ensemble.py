"""The ensemble on the M3 competition's series, beside `auto` and statsforecast."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from tqdm import tqdm

import tsest_nb as ts
from benchmarks.common import table
from benchmarks.competitions import LEVELS, Prediction, Series, m3, scores

Method = Callable[[Series], Prediction]
PEERS = ("AutoARIMA", "AutoETS", "AutoTheta")
PEER_SAMPLE = 150  # of the even-numbered series
MEASURES = ["MASE", "Within 95% limits", "Within 80% limits", "MSIS"]


def _prediction(fitted: ts.Fit | ts.Ensemble, h: int) -> Prediction:
    ahead = fitted.forecast(h)
    limits = {}
    for level in LEVELS:
        lower, upper = ahead.quantile([(1 - level) / 2, (1 + level) / 2]).to_numpy().T
        limits[level] = (lower, upper)
    return Prediction(ahead.mean.to_numpy(), limits)


def by_ensemble(series: Series) -> Prediction:
    return _prediction(ts.ensemble(series.past, series.period, progress=False), len(series.future))


def by_auto(series: Series) -> Prediction:
    return _prediction(ts.auto(series.past, series.period), len(series.future))


def by_peer(name: str, series: Series) -> Prediction:
    from statsforecast import models

    model = getattr(models, name)(season_length=series.period)
    found = model.forecast(series.past, len(series.future), level=[80, 95])
    limits = {
        level: (np.asarray(found[f"lo-{100 * level:.0f}"]), np.asarray(found[f"hi-{100 * level:.0f}"]))
        for level in LEVELS
    }
    return Prediction(np.asarray(found["mean"]), limits)


def measured(all_series: list[Series], methods: dict[str, Method]) -> pd.DataFrame:
    "A row for each series and method. The methods take turns, and an error stops the run."
    for method in methods.values():
        method(all_series[-1])  # imports and compiles
    rows = []
    for series in tqdm(all_series, leave=False, disable=None):
        for name, method in methods.items():
            start = time.process_time()
            prediction = method(series)
            seconds = time.process_time() - start
            labels = {"method": name, "kind": series.kind, "number": series.number}
            rows.append(labels | scores(series, prediction) | {"seconds": seconds})
    return pd.DataFrame(rows)


def summary(part: pd.DataFrame) -> list[str]:
    "The `MEASURES`, averaged over series."
    mean = part[["mase", "95%", "80%", "msis"]].mean(skipna=False)
    return [f"{mean['mase']:.3f}", f"{mean['95%']:.1%}", f"{mean['80%']:.1%}", f"{mean['msis']:.1f}"]


def halves(part: pd.DataFrame) -> dict[str, pd.DataFrame]:
    is_odd = part["number"] % 2 == 1
    return {"odd-numbered": part[is_odd], "even-numbered": part[~is_odd], "all": part}


def _own_table(results: pd.DataFrame) -> str:
    combined = results[results["method"] == "ensemble"]
    single = results[results["method"] == "auto"]
    parts = dict(list(combined.groupby("kind", sort=False))) | halves(combined)
    rows = []
    for name, part in parts.items():
        baseline = single[single["number"].isin(part["number"])]
        ratio = part["seconds"].sum() / baseline["seconds"].sum()
        rows.append([name, len(part), *summary(part), f"{ratio:.1f}×"])
    rows.append(["all, by `auto`", len(single), *summary(single), "1×"])
    return table(["M3", "Series", *MEASURES, "Time against `auto`"], rows)


def _peer_table(results: pd.DataFrame) -> str:
    own = results.loc[results["method"] == "ensemble", "seconds"].sum()
    rows = [
        [name, *summary(part), f"{part['seconds'].sum() / own:.2g}×"]
        for name, part in results.groupby("method", sort=False)
    ]
    return table([f"{PEER_SAMPLE} even-numbered series", *MEASURES, "Time against the ensemble"], rows)


def quick_peer_table(all_series: list[Series]) -> str:
    "The peers that are quick enough for every series, since a sample's MASE turns on a few of them."
    results = measured(all_series, {name: partial(by_peer, name) for name in PEERS[1:]})
    rows = []
    for name, of_peer in results.groupby("method", sort=False):
        for half, part in halves(of_peer).items():
            rows.append([f"{name}, {half}", len(part), *summary(part)])
    return table(["M3, by statsforecast", "Series", *MEASURES], rows)


def run(write: bool) -> str:
    all_series = m3()
    own: dict[str, Method] = {"ensemble": by_ensemble, "auto": by_auto}
    even = [series for series in all_series if series.number % 2 == 0]
    sample = [even[i] for i in np.random.default_rng(0).choice(len(even), PEER_SAMPLE, replace=False)]
    peers = own | {name: partial(by_peer, name) for name in PEERS}
    tables = [_own_table(measured(all_series, own)), _peer_table(measured(sample, peers))]
    return "\n\n".join([*tables, quick_peer_table(all_series)])
