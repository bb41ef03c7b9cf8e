"""Compile every kernel, so that the notice about compiling stays out of the
notebooks' stored outputs."""

import numpy as np

import tsest_nb as ts


def compile_everything() -> None:
    y = ts.ARMA([0.5]).simulate(60, seed=0)
    for series in (y, np.where(np.arange(60) % 4 == 1, np.nan, y)):
        fit = ts.fit(series, (2, 0, 2), fixed={"ar2": 0})
        fit.forecast(1)
        fit.interpolate()
        fit.bootstrap(2, seed=0, n_jobs=1, progress=False)
    ts.loglik(y, ts.ARMA([0.5]))


if __name__ == "__main__":
    compile_everything()
