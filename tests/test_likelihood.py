"""The compiled likelihood, its Hessian and the forecasts, against dense matrices."""

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal

import tsest_nb as ts
from benchmarks import dense
from tests.support import arma11, causal


def random_model(rng, on_circle):
    p, q, P, Q, d, D = (int(k) for k in rng.integers(0, [4, 4, 3, 2, 3, 2]))
    ma, sma = -causal(rng, q), -causal(rng, Q)
    if on_circle:
        factor = [[1, 1], [1, -1], [1, -2 * np.cos(rng.uniform(0.2, 3)), 1]][rng.integers(3)]
        ma, sma = np.convolve(np.r_[1, ma[:1]], factor)[1:], np.sign(sma)
        ma = (
            ma
            if q < 2 or (abs(ma).max() < 4 and np.abs(np.roots(np.r_[1, ma])).max() < 1 + 1e-9)
            else np.array(factor[1:], float)
        )
    blocks = {"ar": causal(rng, p, 0.8), "ma": ma, "sar": causal(rng, P, 0.8), "sma": sma}
    fixed = {f"{name}{j}": c for name, block in blocks.items() for j, c in enumerate(block, 1)}
    return (p, d, len(ma)), (P, D, Q, int(rng.choice([2, 4, 7, 12]))), fixed


@pytest.mark.parametrize("gaps", [0, 3, 25], ids=["complete", "few gaps", "many gaps"])
@pytest.mark.parametrize("on_circle", [False, True], ids=["inside", "on the circle"])
def test_compiled_likelihood_equals_the_dense_one(gaps, on_circle):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        order, seasonal, fixed = random_model(rng, on_circle)
        y = 3 + rng.standard_normal(90).cumsum()
        y[rng.choice(np.arange(15, 89), gaps, replace=False)] = np.nan
        fit = ts.fit(y, order, seasonal, fixed=fixed, search="local")
        assert fit.loglik == pytest.approx(
            dense.loglik(y, fit.params.to_numpy(), order, seasonal), rel=1e-6
        ), seed
        assert np.nanmean(fit.residuals**2) == pytest.approx(fit.sigma2, rel=1e-5), seed


@pytest.mark.parametrize("gaps", [[1, 5], list(range(1, 60, 5))])
def test_gaps_among_the_first_values_give_one_likelihood_by_both_filters(gaps):
    y = np.log(ts.datasets.load("airpassengers").to_numpy())
    y[gaps] = np.nan
    fit = ts.fit(y, (0, 1, 1), (0, 1, 1, 12))
    assert fit.nobs == 131 - len(gaps)
    assert fit.append(np.nan).loglik == pytest.approx(fit.loglik, abs=1e-7)


def test_public_loglik_is_the_normal_density():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        process = ts.ARMA(causal(rng, seed % 4), rng.normal(size=seed % 3), sigma2=2.5, mean=1)
        y, seen = rng.normal(size=40), rng.random(40) > 0.2
        gamma = 2.5 * dense.autocovariances(np.r_[1, -process.ar], np.r_[1, process.ma], 40)
        np.testing.assert_allclose(process.acovf(39), gamma, atol=1e-9)
        expected = multivariate_normal(cov=toeplitz(gamma)[seen][:, seen]).logpdf(y[seen] - 1)
        assert ts.loglik(np.where(seen, y, np.nan), process) == pytest.approx(expected)


@pytest.mark.parametrize("gaps", [0, 3, 20])
def test_covariance_is_the_inverse_hessian_of_the_dense_likelihood(gaps):
    x = np.sin(np.arange(100) / 3)
    y = arma11(100) + 2 * x
    y[10 : 10 + 4 * gaps : 4] = np.nan
    fit = ts.fit(y, (1, 0, 1), (1, 0, 0, 4), exog=x)

    def f(c):
        return dense.loglik(y - c[-1] * x, c[:-1], (1, 0, 1), (1, 0, 0, 4))

    c, steps = fit.params.to_numpy(), 1e-3 * np.eye(5)
    H = (
        np.array(
            [[f(c + a + b) - f(c + a - b) - f(c - a + b) + f(c - a - b) for a in steps] for b in steps]
        )
        / 4e-6
    )
    np.testing.assert_allclose(fit.cov(), np.linalg.inv(-H), rtol=0.002, atol=1e-6)


def test_forecasts_are_the_conditional_normal_distribution():
    y = arma11(30)
    y[[7, 28, 29]] = np.nan
    fit, seen = ts.fit(y, (1, 0, 2)), np.flatnonzero(~np.isnan(y))
    sigma = fit.sigma2 * dense.covariance(fit.params.to_numpy(), (1, 0, 2), (0, 0, 0, 0), 35)
    mu = fit.params["mean"]
    weights = np.linalg.solve(sigma[np.ix_(seen, seen)], sigma[seen, 30:]).T
    ahead = fit.forecast(5)
    np.testing.assert_allclose(ahead.mean, mu + weights @ (y[seen] - mu))
    np.testing.assert_allclose(ahead.se**2, np.diag(sigma[30:, 30:] - weights @ sigma[seen, 30:]))


@pytest.mark.parametrize("transform", ["log", "sqrt", 0.0, 0.3, 1.0, -0.5])
def test_back_transformed_mean_is_the_mean_of_simulated_futures(transform):
    ahead = ts.fit(20 + arma11(), (1, 0, 1), transform=transform).forecast(4)
    power = {"log": 0.0, "sqrt": 0.5}.get(transform, transform)
    m, se = ahead.median.iloc[-1], ahead.se.iloc[-1] * (2 if transform == "sqrt" else 1)
    z = np.random.default_rng(0).standard_normal(100_000)
    z = se * np.r_[z, -z]
    futures = m * np.exp(z) if power == 0 else (m**power + power * z) ** (1 / power)
    assert ahead.mean.iloc[-1] - m == pytest.approx(futures.mean() - m, rel=0.03, abs=1e-9)


def test_drift_is_a_slope_per_step_under_either_difference():
    y = 0.5 * np.arange(240) + arma11(240)
    for order, seasonal in (((1, 1, 1), None), ((1, 0, 0), (0, 1, 1, 12))):
        fit = ts.fit(y, order, seasonal, drift=True)
        assert fit.params["drift"] == pytest.approx(0.5, abs=0.01)
        assert fit.forecast(120).mean.diff(12).iloc[-1] == pytest.approx(12 * fit.params["drift"])
