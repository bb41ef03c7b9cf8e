import numpy as np
import pandas as pd
import pytest

import tsest_nb as ts
from tests.support import arma11, near_rate

KINDS = ["hessian", "opg", "sandwich", "expected", "gauss-newton"]
TRUTH = pd.Series({"ar1": 0.6, "ma1": 0.3, "mean": 5})


def test_tests_have_their_nominal_size():
    null, pvalues = {"ar1": 0.6, "ma1": 0.3}, []
    for seed in range(1000):
        y = arma11(500, seed)
        full = ts.fit(y, (1, 0, 1), search="local")
        restricted = ts.fit(y, (1, 0, 1), fixed=null, search="local")
        wald = ts.wald_test(full, lambda c: [c["ar1"] - 0.6, c["ma1"] - 0.3])
        tests = (
            wald,
            ts.lr_test(restricted, full),
            ts.lm_test(restricted),
            ts.ljung_box(full.residuals, 20, 2),
        )
        pvalues.append([test.pvalue for test in tests])
    assert near_rate(np.array(pvalues) < 0.05, 0.05).all()


def covers(intervals):
    return (intervals["lower"] <= TRUTH) & (TRUTH <= intervals["upper"])


@pytest.mark.parametrize("kind", [*KINDS, "profile", "bootstrap"])
def test_intervals_have_their_nominal_coverage(kind):
    def interval(fit, seed):
        if kind == "bootstrap":
            return fit.bootstrap(250, seed=seed, n_jobs=1).conf_int()
        return fit.conf_int(method="profile") if kind == "profile" else fit.conf_int(cov=kind)

    count = 300 if kind in KINDS else 150
    assert near_rate(
        [covers(interval(ts.fit(arma11(500, seed), (1, 0, 1)), seed)) for seed in range(count)], 0.95
    ).all()


def test_forecast_limits_have_their_nominal_coverage():
    hits = []
    for seed in range(600):
        y = arma11(505, seed).cumsum()
        ahead = ts.fit(y[:500], (1, 1, 1), drift=True, search="local").forecast(5, level=0.9).to_frame()
        hits.append((ahead["lower"] <= y[500:]) & (y[500:] <= ahead["upper"]))
    assert near_rate(hits, 0.9).all()


@pytest.fixture(scope="module", params=["ml", "css", "uls"])
def rich(request):
    "A seasonal fit with a regressor in large units, and a fixed coefficient."
    x = 1e7 * np.random.default_rng(0).normal(size=3000)
    y = ts.ARMA([0.5], [0, 0, 0, 0.4]).simulate(3000, seed=3).cumsum() + 1e-7 * x
    return ts.fit(y, (2, 1, 0), (0, 0, 1, 4), exog=x, drift=True, fixed={"ar2": 0}, method=request.param)


@pytest.mark.parametrize("kind", KINDS)
def test_all_covariances_agree_when_the_model_is_true(rich, kind):
    np.testing.assert_allclose(np.sqrt(np.diag(rich.cov(kind))), rich.se, rtol=0.1)
    assert list(rich.corr(kind)) == ["ar1", "sma1", "drift", "x1"]


def test_diagnosis_counts_only_free_arma_coefficients(rich):
    checks = rich.diagnose(24)
    assert checks.ljung_box.df == 22
    assert checks.acf["pvalue"].iloc[-1] == checks.ljung_box.pvalue
    assert list(checks.overfits.index) == ["ar3", "ma1", "sar1", "sma2"]
    assert len(checks.plot().axes) == 5
    assert ts.lm_test(rich).df == 1


def test_profile_limits_cost_the_right_likelihood():
    y = arma11(60)
    fit = ts.fit(y, (2, 0, 1), fixed={"ar2": 0})
    limits = fit.conf_int(0.9, "profile")
    assert limits.loc["ar2"].tolist() == [0, 0]
    for name in ("ar1", "ma1", "mean"):
        for value in limits.loc[name]:
            assert 2 * (
                fit.loglik - ts.fit(y, (2, 0, 1), fixed={"ar2": 0, name: value}).loglik
            ) == pytest.approx(2.7055, abs=1e-3)


def test_profile_interval_stops_at_the_boundary():
    lower, upper = (
        ts.fit(ts.ARMA().simulate(100, seed=0), (0, 1, 1)).conf_int(method="profile").loc["ma1"]
    )
    assert lower == pytest.approx(-1, abs=1e-5) and -0.99 < upper < -0.7


def test_appending_leaves_inference_about_the_coefficients_alone():
    fit = ts.fit(arma11(), (1, 0, 1))
    longer = fit.append([9.0, 1.0, 9.0])
    pd.testing.assert_frame_equal(longer.cov("sandwich"), fit.cov("sandwich"))
    pd.testing.assert_frame_equal(
        longer.bootstrap(20, seed=0).samples, fit.bootstrap(20, seed=0).samples
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"order": (0, 0, 1)}, "not nested"),
        ({"order": (3, 0, 0)}, "not nested"),
        ({"order": (2, 0, 0)}, "same model"),
        ({"order": (1, 1, 0)}, "differencing"),
        ({"transform": "log"}, "transform"),
        ({"y": arma11(seed=1)}, "same data"),
        ({"exog": np.arange(200.0) ** 2}, "different data"),
        ({"method": "burg"}, 'method="ml"'),
    ],
)
def test_likelihood_ratio_refuses_what_it_cannot_compare(change, message):
    arguments = {"y": 10 + arma11(), "order": (1, 0, 0), "exog": np.arange(200.0)}
    full = ts.fit(**arguments | {"order": (2, 0, 0)})
    assert ts.lr_test(ts.fit(**arguments), full).df == 1
    with pytest.raises(ValueError, match=message):
        ts.lr_test(ts.fit(**arguments | change), full)


def test_other_tests_refuse_an_empty_or_unidentified_hypothesis():
    fit = ts.fit(arma11(), (1, 0, 1))
    for call, message in (
        (lambda: ts.lm_test(fit), "nothing to test"),
        (
            lambda: ts.lm_test(
                ts.fit(arma11(), (1, 0, 1), fixed={"ar1": 0, "ma1": 0}, method="css-mean")
            ),
            "not identified",
        ),
        (lambda: ts.wald_test(fit, lambda c: [c["ar1"], 2 * c["ar1"]]), "repeat"),
        (lambda: ts.wald_test(fit, lambda c: c["ar7"]), "unknown name"),
        (lambda: fit.diagnose(2), "lags"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


def test_the_verdict_names_each_fault():
    y = arma11(400)
    assert "try ARIMA(1,0,1)" in ts.fit(y, (0, 0, 1)).diagnose().verdict
    assert "variance changes" in ts.fit((y - 5) * np.repeat([1, 4], 200), (1, 0, 1)).diagnose().verdict
    y[100] += 12
    assert "largest at 100" in ts.fit(y, (1, 0, 1)).diagnose().verdict
