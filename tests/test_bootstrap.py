import numpy as np
import pandas as pd
import pytest

import tsest_nb as ts
from tests.support import arma11
from tsest_nb.estimation.methods import METHODS


@pytest.mark.parametrize("method", ["ml", "burg"])
def test_a_seed_gives_the_same_draws_on_any_number_of_cores(method):
    fit = ts.fit(arma11(), (2, 0, 0), method=method)
    one, two, other = (
        fit.bootstrap(260, seed=seed, n_jobs=jobs) for seed, jobs in ((1, 1), (1, 2), (2, 1))
    )
    pd.testing.assert_frame_equal(one.samples, two.samples, check_exact=True)
    pd.testing.assert_frame_equal(
        one.forecast(3).to_frame(), two.forecast(3).to_frame(), check_exact=True
    )
    assert not one.samples.equals(other.samples) and not one.samples.duplicated().any()


@pytest.mark.parametrize("method", METHODS)
def test_spread_matches_the_standard_errors_for_every_method(method):
    fit = ts.fit(ts.ARMA([0.5], mean=3).simulate(400, seed=0), (1, 0, 0), method=method)
    samples = fit.bootstrap(120, seed=0).samples
    np.testing.assert_allclose(samples.std(), fit.se, rtol=0.25)
    assert (abs(samples.mean() - fit.params) < 0.5 * fit.se).all()


@pytest.mark.parametrize("gaps", [0, 4, 30])
@pytest.mark.parametrize("conditional", [False, True])
@pytest.mark.parametrize("innovations", ["normal", "residuals"])
def test_four_kinds_on_a_seasonal_model_with_everything(gaps, conditional, innovations):
    x = np.random.default_rng(0).normal(size=400)
    y = np.exp(0.01 * (ts.ARMA([0.4], [0, 0, 0, 0.4]).simulate(400, seed=1).cumsum() + x))
    y[20 : 20 + 7 * gaps : 7] = np.nan
    fit = ts.fit(y, (2, 1, 0), (0, 0, 1, 4), exog=x, drift=True, fixed={"ar2": 0}, transform="log")
    result = fit.bootstrap(400, innovations=innovations, conditional=conditional, seed=0)
    np.testing.assert_allclose(result.samples.std(), fit.se, rtol=0.2)
    assert (abs(result.samples.mean() - fit.params) <= 0.4 * fit.se).all()
    ours, usual = result.forecast(3, exog=[0, 5, 0]), fit.forecast(3, exog=[0, 5, 0])
    np.testing.assert_allclose(ours.se, usual.se, rtol=0.2)
    assert (abs(np.log(ours.median / usual.median)) < 0.3 * usual.se).all()


def test_failed_refits_are_counted_with_their_reason():
    y = next(
        y for seed in range(50) if 0.45 < ts.acf(y := ts.ARMA(ma=[0.8]).simulate(60, seed), 1)[1] < 0.5
    )
    result = ts.fit(y, (0, 0, 1), method="moments").bootstrap(100, seed=0)
    assert result.failed > 5 and result.failed + len(result.samples) == 100
    assert f"{result.failed} failed: The moment equations" in repr(result)


def test_replicates_can_leave_the_boundary():
    fit = ts.fit(ts.ARMA().simulate(100, seed=0), (0, 1, 1))
    assert fit.params["ma1"] < -0.999
    assert 0.1 < np.mean(fit.bootstrap(500, seed=0).samples["ma1"] > -0.99) < 0.6


def test_prediction_limits_include_parameter_uncertainty():
    fit = ts.fit(ts.ARMA().simulate(15, seed=0).cumsum(), (0, 1, 0), drift=True)
    ratio = fit.bootstrap(4000, innovations="normal", seed=0).forecast(28).se / fit.forecast(28).se
    assert ratio.iloc[-1] == pytest.approx(np.sqrt(13 / 14 + 28 / 14), rel=0.05)


def test_interval_for_a_function_counts_where_it_is_undefined():
    result = ts.fit(arma11(), (2, 0, 0)).bootstrap(200, seed=0)
    interval = result.conf_int(of=lambda c: np.sqrt(c["mean"] - 5)).loc["value"]
    assert interval["undefined"] == (result.samples["mean"] < 5).sum() > 0
    assert len(result.plot().axes) == 3
