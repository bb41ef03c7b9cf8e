"""High orders and long seasons, beside the first release."""

import tempfile
from pathlib import Path

import numpy as np

import tsest_nb as ts
from benchmarks import dense
from benchmarks.common import FIRST_RELEASE, ROOT, in_new_process, table, unpack_first_release
from benchmarks.peers import Order

_FIT = """
import time, numpy as np, tsest_nb as ts
y = np.load({path!r})
ts.fit(y[:200], (2, 0, 2))
start = time.perf_counter()
fit = ts.fit(y, {order}, {seasonal})
print(time.perf_counter() - start, *fit.params)
"""
TURNS = 3


def _row(name: str, y: np.ndarray, order: Order, seasonal: Order, release: Path) -> list[str]:
    np.save(release / "y.npy", y)
    code = _FIT.format(path=str(release / "y.npy"), order=order, seasonal=seasonal)
    seconds = {ROOT: np.inf, release: np.inf}
    loglik = {}
    for folder in [ROOT, release] * TURNS:
        elapsed, *coef = map(float, in_new_process(code, folder).stdout.split())
        seconds[folder] = min(seconds[folder], elapsed)
        loglik[folder] = dense.loglik(y, np.array(coef), order, seasonal)
    speed = seconds[release] / seconds[ROOT]
    return [name, f"{seconds[ROOT]:.3g}", f"{speed:.2g}×", f"{loglik[ROOT] - loglik[release]:+.2f}"]


def run(write: bool) -> str:
    daily = ts.ARMA([0.6]).simulate(1500, seed=1) + 3 * np.sin(2 * np.pi * np.arange(1500) / 365)
    plain = ts.ARMA([0.5, -0.3], [0.4]).simulate(1000, seed=2)
    cases = [
        ("(1,0,1)(0,1,1), period 365, 1,500 values", daily, (1, 0, 1), (0, 1, 1, 365)),
        ("(1,0,1)(1,0,1), period 365, 1,500 values", daily, (1, 0, 1), (1, 0, 1, 365)),
        ("ARMA(8,8), 1,000 values", plain, (8, 0, 8), (0, 0, 0, 0)),
    ]
    with tempfile.TemporaryDirectory() as folder:
        unpack_first_release(Path(folder))
        rows = [_row(*case, Path(folder)) for case in cases]
    return table(["Fit", "Seconds", f"Speed against {FIRST_RELEASE}", "Gain in log-likelihood"], rows)
