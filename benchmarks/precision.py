"""Over-specified fits, where rounding error is worst, against a filter in 80 digits."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

import tsest_nb as ts
from benchmarks import precise
from benchmarks.common import table

TOLERANCE = 0.01
SEASONS = {"airpassengers": 12, "usaccdeaths": 12, "nottem": 12, "ukgas": 4, "jj": 4, "co2": 12}
GAPS = {"no gaps": 0, "a few gaps": 4, "many gaps": 15}


class Case(NamedTuple):
    kind: str
    gaps: str
    y: np.ndarray
    order: tuple[int, int, int]
    seasonal: tuple[int, int, int, int] = (0, 0, 0, 0)


def cases(seed: int, highest: int = 8, lengths: tuple[int, ...] = (60, 200, 1000)) -> Iterator[Case]:
    "An endless mix of white noise, bundled series and seasonal models, with and without gaps."
    rng, catalogue = np.random.default_rng(seed), ts.datasets.catalogue()
    kinds = ("white noise", "bundled", "bundled", "seasonal")
    for kind, gaps in itertools.cycle(itertools.product(kinds, GAPS)):
        p, q = (int(size) for size in rng.integers(3, highest + 1, 2))
        order, seasonal = (p, int(rng.random() < 0.3), q), (0, 0, 0, 0)
        if kind == "white noise":
            y = rng.normal(size=rng.choice(lengths))
        elif kind == "bundled":
            y = ts.datasets.load(rng.choice(catalogue.index[catalogue["bundled"]])).to_numpy()
        else:
            name = rng.choice(list(SEASONS))
            y = np.log(ts.datasets.load(name).to_numpy())
            p, q, P, Q, d, D = (int(k) for k in rng.integers([1, 1, 1, 1, 0, 0], [4, 4, 3, 3, 2, 2]))
            order, seasonal = (p, d, q), (P, D, Q, SEASONS[name])
        y = y[: max(lengths)].copy()
        y[rng.choice(np.arange(14, len(y) - 1), GAPS[gaps], replace=False)] = np.nan
        yield Case(kind, gaps, y, order, seasonal)


def error(case: Case, fit: ts.Fit) -> float:
    "How far the fit's log-likelihood is from the precise one at its coefficients and σ²."
    truth = precise.loglik(case.y, fit.params.to_numpy(), case.order, case.seasonal, fit.sigma2)
    return abs(fit.loglik - truth)


def is_usable(fit: ts.Fit) -> bool:
    "Can it forecast, diagnose, save and open again?"
    try:
        ahead = ts.Fit.from_json(fit.to_json()).forecast(24).to_frame()
        return bool(np.isfinite(ahead).all(axis=None) and fit.diagnose().verdict)
    except ValueError:
        return False


def run(write: bool) -> str:
    rows = []
    for case in tqdm(list(itertools.islice(cases(seed=1), 600)), leave=False, disable=None):
        fit = ts.fit(case.y, case.order, case.seasonal)
        rows.append((case.kind, case.gaps, error(case, fit), is_usable(fit), fit.converged))
    found = pd.DataFrame(rows, columns=["kind", "gaps", "error", "usable", "converged"])
    header = ["", "Fits", "Largest error", f"Off by over {TOLERANCE}", "Unusable", "Not converged"]
    lines = [
        (
            ", ".join(label),
            len(group),
            f"{group['error'].max():.0e}",
            (group["error"] > TOLERANCE).sum(),
            (~group["usable"]).sum(),
            (~group["converged"]).sum(),
        )
        for label, group in found.groupby(["kind", "gaps"], sort=False)
    ]
    return table(header, lines)
