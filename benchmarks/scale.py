"""Long series, long seasons and high orders."""

import tempfile
from pathlib import Path

import numpy as np

import tsest_nb as ts
from benchmarks.common import Skipped, in_new_process, r, table, timed

_FIT = """
import numpy as np, tsest_nb as ts
from benchmarks.common import peak_bytes, timed
y = np.load({path!r})
ts.fit(y[:20_000], (2, 0, 1))
before = peak_bytes()
print(timed(lambda: ts.fit(y, (2, 0, 1)).loglik)[0], peak_bytes() - before)
"""


def _long(folder: Path, n: int) -> list[str]:
    y = ts.ARMA([1.2, -0.5], [0.4], mean=10).simulate(n, seed=0)
    np.save(folder / "y.npy", y)
    seconds, memory = map(float, in_new_process(_FIT.format(path=str(folder / "y.npy"))).stdout.split())
    against = "–"
    if n <= 10**6:
        y.tofile(folder / "y.bin")
        try:
            read = f"y <- readBin('{folder / 'y.bin'}', 'double', {n})"
            theirs = r(f"{read}; timed(function() arima(y, c(2,0,1)))")[0]
            against = f"{theirs / seconds:.3g}×"
        except Skipped as reason:
            against = f"skipped: {reason}"
    return [
        f"ARMA(2,1), {n:,} values",
        f"{seconds:.3g}",
        f"{1e9 * seconds / n:.0f}",
        f"{memory / n:.0f}",
        against,
    ]


def run(write: bool) -> str:
    ts.fit(ts.ARMA().simulate(20_000, seed=0), (2, 0, 2))  # compile before the clock starts
    with tempfile.TemporaryDirectory() as folder:
        rows = [_long(Path(folder), n) for n in (10**5, 10**6, 10**7)]
    daily = ts.ARMA([0.6]).simulate(1500, seed=1) + 3 * np.sin(2 * np.pi * np.arange(1500) / 365)
    for name, arguments in {
        "(1,0,1)(0,1,1), period 365, 1,500 values": (daily, (1, 0, 1), (0, 1, 1, 365)),
        "(1,0,1)(1,0,1), period 365, 1,500 values": (daily, (1, 0, 1), (1, 0, 1, 365)),
        "ARMA(8,8), 1,000 values": (ts.ARMA([0.5, -0.3], [0.4]).simulate(1000, seed=2), (8, 0, 8)),
    }.items():
        rows.append(
            [name, f"{timed(lambda arguments=arguments: ts.fit(*arguments))[0]:.3g}", "–", "–", "–"]
        )
    return table(["Fit", "Seconds", "ns a value", "Bytes a value", "Speed against R"], rows)
