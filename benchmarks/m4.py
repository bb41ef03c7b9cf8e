"""The ensemble on the hourly and weekly series of the M4 competition, from the folder TSEST_M4."""

import os
from pathlib import Path

from benchmarks.common import Skipped, table
from benchmarks.competitions import m4
from benchmarks.ensemble import MEASURES, by_ensemble, halves, measured, summary

WINNER = {"hourly": 0.893, "weekly": 2.356}  # MASE, as published


def run(write: bool) -> str:
    if "TSEST_M4" not in os.environ:
        raise Skipped("TSEST_M4 does not name a folder with the M4 series")
    rows = []
    for kind, published in WINNER.items():
        results = measured(m4(Path(os.environ["TSEST_M4"]), kind), {"ensemble": by_ensemble})
        for name, part in halves(results).items():
            rows.append(
                [f"{kind}, {name}", len(part), *summary(part), published if name == "all" else "–"]
            )
    return table(["M4", "Series", *MEASURES, "The winner's MASE"], rows)
