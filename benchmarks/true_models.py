"""What the ensemble costs when the series is exactly a simple ARIMA process."""

import numpy as np

import tsest_nb as ts
from benchmarks.common import table

SERIES = 200
STEPS = 12
LEVEL = 100
TRUTHS = {  # the AR coefficients, d, and the MA coefficients
    "White noise": ([], 0, []),
    "AR(1), 0.5": ([0.5], 0, []),
    "AR(1), 0.9": ([0.9], 0, []),
    "AR(2), a cycle": ([1.4, -0.75], 0, []),
    "Random walk": ([], 1, []),
    "IMA(1,1), −0.6": ([], 1, [-0.6]),
}


def _row(name: str, n: int) -> list[str]:
    ar, d, ma = TRUTHS[name]
    rng = np.random.default_rng(n)
    squares = np.zeros(3)
    held = np.zeros(3)
    for _ in range(SERIES):
        x = np.asarray(ts.ARMA(ar, ma).simulate(n + STEPS, seed=rng))
        y = LEVEL + (x.cumsum() if d else x)
        past, future = y[:n], y[n:]
        rivals = (ts.fit(past, (len(ar), d, len(ma))), ts.auto(past), ts.ensemble(past, progress=False))
        for i, rival in enumerate(rivals):
            ahead = rival.forecast(STEPS)
            squares[i] += np.mean((ahead.mean - future) ** 2)
            held[i] += np.mean((ahead.lower < future) & (future < ahead.upper)) / SERIES
    errors = np.sqrt(squares[1:] / squares[0])
    return [name, str(n), *(f"{error:.2f}" for error in errors), *(f"{share:.0%}" for share in held)]


def run(write: bool) -> str:
    header = ["Truth", "n", "Error, `auto`", "Error, ensemble"]
    header += [f"Within 95% limits, {name}" for name in ("true model", "`auto`", "ensemble")]
    return table(header, [_row(name, n) for name in TRUTHS for n in (50, 200)])
