"""The ensemble on the hourly and weekly series of the M4 competition, from the folder TSEST_M4."""

import os
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed

from benchmarks.common import Skipped, table
from benchmarks.competitions import Series, m4, scores
from benchmarks.ensemble import MEASURES, by_ensemble, halves, summary

WINNER = {"hourly": 0.893, "weekly": 2.356}  # MASE, as published


def _scored(series: Series) -> dict[str, float]:
    return {"number": series.number} | scores(series, by_ensemble(series))


def run(write: bool) -> str:
    if "TSEST_M4" not in os.environ:
        raise Skipped("TSEST_M4 does not name a folder with the M4 series")
    rows = []
    for kind, published in WINNER.items():
        all_series = m4(Path(os.environ["TSEST_M4"]), kind)
        results = pd.DataFrame(Parallel(n_jobs=-1, verbose=1)(map(delayed(_scored), all_series)))
        for name, part in halves(results).items():
            rows.append(
                [f"{kind}, {name}", len(part), *summary(part), published if name == "all" else "–"]
            )
    return table(["M4", "Series", *MEASURES, "The winner's MASE"], rows)
