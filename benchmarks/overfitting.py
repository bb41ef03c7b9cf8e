"""What needless coefficients do to the likelihood ratio test, and to the choice of order."""

import numpy as np
import pandas as pd
from tqdm import tqdm

import tsest_nb as ts
from benchmarks.common import r, r_vector, table

N = 100
TEST_SAMPLES = 600
SIMULATED = 99
ORDER_SAMPLES = 200
LARGEST = 3  # p and q in the table of orders
PROCESSES = {
    "AR(1), φ = 0.6": ts.ARMA([0.6]),
    "MA(1), θ = 0.6": ts.ARMA(ma=[0.6]),
    "AR(2), φ = 1, −0.5": ts.ARMA([1.0, -0.5]),
    "ARMA(1,1), φ = 0.7, θ = 0.5": ts.ARMA([0.7], [0.5]),
}


def _test_sizes() -> str:
    "ARMA(3,2) against the true AR(1)."
    rows = []
    for seed in tqdm(range(TEST_SAMPLES), leave=False, disable=None):
        series, draws = np.random.default_rng(seed).spawn(2)
        y = ts.ARMA([0.6]).simulate(N, seed=series)
        small, large = ts.fit(y, (1, 0, 0)), ts.fit(y, (3, 0, 2))
        interior = ts.fit(y, (3, 0, 2), search="interior")
        tests = (
            ts.lr_test(small, large),
            ts.lr_test(small, interior),
            ts.lr_test(small, large, simulate=SIMULATED, seed=draws),
        )
        rows.append([test.pvalue <= 0.05 for test in tests])
    header = ["", "χ²", 'χ², `search="interior"`', f"`simulate={SIMULATED}`"]
    return table(header, [("Rejected at 5%", *(f"{share:.1%}" for share in np.mean(rows, axis=0)))])


def _logliks(y: np.ndarray) -> dict[str, np.ndarray]:
    "The log-likelihood of each order, by each search."
    orders = list(np.ndindex(LARGEST + 1, LARGEST + 1))
    parameters = np.array([p + q + 2 for p, q in orders])
    found = {
        search: parameters - ts.order_table(y, LARGEST, LARGEST, search=search).to_numpy().ravel() / 2
        for search in ("global", "interior")
    }
    found["local"] = np.array([ts.fit(y, (p, 0, q), search="local").loglik for p, q in orders])
    fits = (f"tryCatch(arima(y, c({p},0,{q}))$loglik, error = function(e) -1e300)" for p, q in orders)
    found["R"] = r(f"{{y <- {r_vector(y)}; suppressWarnings(c({', '.join(fits)}))}}")
    return found


def _true_orders() -> str:
    orders = list(np.ndindex(LARGEST + 1, LARGEST + 1))
    sizes, rows = np.array([p + q for p, q in orders]), []
    for name, process in PROCESSES.items():
        truth = orders.index((len(process.ar), len(process.ma)))
        samples = [_logliks(process.simulate(N, seed=seed)) for seed in range(ORDER_SAMPLES)]
        for criterion, penalty in (("AIC", 2), ("BIC", np.log(N))):
            right = pd.DataFrame(
                {
                    search: np.argmin(penalty * sizes - 2 * logliks) == truth
                    for search, logliks in one.items()
                }
                for one in samples
            )
            rows.append((name, criterion, *(f"{share:.0%}" for share in right.mean())))
    return table(["True order found", "By", "Global", "Interior", "Local", "R"], rows)


def run(write: bool) -> str:
    return f"{_test_sizes()}\n\n{_true_orders()}"
