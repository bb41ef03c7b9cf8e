"""A thousand bootstrap refits of an ARMA(1,1) on 100 values, beside the same loop in R."""

import tsest_nb as ts
from benchmarks.common import r, r_vector, table, timed

_LOOP = """
fit <- arima(y, c(1,0,1)); e <- residuals(fit) - mean(residuals(fit)); b <- coef(fit); set.seed(1);
timed(function() replicate(1000, {
  x <- b[3] + arima.sim(list(ar=b[1], ma=b[2]), 100, rand.gen=function(n, ...) sample(e, n, TRUE));
  tryCatch(coef(arima(x, c(1,0,1))), error=function(error) rep(NA, 3))
}), function(draws) sum(is.na(draws[1, ])))
"""


def run(write: bool) -> str:
    y = ts.ARMA([0.7], [0.4], mean=10).simulate(100, seed=0)
    theirs, failed = r(f"y <- {r_vector(y)}; {' '.join(_LOOP.split())}")
    fit, rows = ts.fit(y, (1, 0, 1)), [("R", f"{theirs:.3g}", int(failed), "1×")]
    fit.bootstrap(10)  # compile before the clock starts
    for name, n_jobs in (("tsest_nb, one core", 1), ("tsest_nb, all cores", -1)):
        seconds, result = timed(lambda n_jobs=n_jobs: fit.bootstrap(1000, seed=1, n_jobs=n_jobs))
        rows.append((name, f"{seconds:.3g}", result.failed, f"{theirs / seconds:.3g}×"))
    return table(["", "Seconds", "Failed refits", "Speed against R"], rows)
