from collections import Counter

import numpy as np
import pandas as pd
import pytest

import tsest_nb as ts
from tests.support import arma11
from tsest_nb.engine.search import LocalSearch


def test_candidates_share_their_differences_and_the_best_usable_one_wins():
    fit = ts.auto(ts.datasets.load("usaccdeaths"))
    table = fit.candidates
    assert len(table[["d", "D", "s"]].drop_duplicates()) == 1 and fit.seasonal_order[1::2] == (1, 12)
    assert fit.aicc == pytest.approx(table.loc[table["reason"] == "", "aicc"].min())
    assert table["reason"].str.contains("unit circle").any()
    assert ts.fit(arma11(), (1, 0, 0)).candidates.empty


@pytest.mark.parametrize(
    ("freq", "period"), [("MS", 12), ("QE", 4), ("D", 7), ("B", 5), ("h", 24), ("W", 52)]
)
def test_the_period_comes_from_the_dates(freq, period):
    rng = np.random.default_rng(0)
    y = np.tile(5 * rng.normal(size=period), 6) + rng.normal(size=6 * period)
    index = pd.DatetimeIndex(pd.date_range("2020-01-01", periods=len(y), freq=freq).to_numpy())
    assert ts.auto(pd.Series(y, index)).seasonal_order[1::2] == (1, period)
    assert ts.auto(pd.Series(y, index), period=1).seasonal_order == (0, 0, 0, 0)


def test_it_finds_simulated_orders_constants_and_differences():
    noise = ts.ARMA([0.5, -0.6]).simulate(600, seed=1)
    for y, order, constant in (
        (noise + 9, (2, 0, 0), ["mean"]),
        ((noise + 1).cumsum(), (2, 1, 0), ["drift"]),
    ):
        fit = ts.auto(y, criterion="bic")
        assert (fit.order, list(fit.params.index[2:])) == (order, constant)
    assert ts.auto(noise.cumsum().cumsum()).order[1] == 2
    assert ts.auto(noise, d=1).order[1] == 1


def test_regressors_are_removed_before_the_tests():
    x = np.random.default_rng(0).normal(size=200).cumsum()
    fit = ts.auto(np.exp(0.05 * (3 * x + ts.ARMA([0.3]).simulate(200, seed=2))), exog=x, transform="log")
    assert fit.order[1] == 0 and fit.params["x1"] == pytest.approx(0.15, abs=0.005)


def test_it_steps_back_when_a_difference_would_remove_a_regressor():
    rng = np.random.default_rng(0)
    first_quarter = np.arange(80) % 4 == 0
    y = np.tile([0, 9, -7, 3], 20) + rng.normal(size=80)
    fit = ts.auto(y, 4, exog=first_quarter)
    assert fit.seasonal_order[1] == 0 and "cannot be fitted" in " ".join(fit.notes)


@pytest.mark.parametrize("n", [3, 4, 5, 8, 13, 24, 25, 27])
def test_short_series_get_a_forecast(n):
    y = ts.datasets.load("airpassengers")[:n]
    assert np.isfinite(ts.auto(y).forecast(12).to_frame()).all(axis=None)


@pytest.mark.parametrize(
    ("name", "period"), [("airpassengers", 12), ("usaccdeaths", 12), ("nottem", 12), ("ukgas", 4)]
)
def test_two_or_three_seasons_are_not_fitted_exactly(name, period):
    whole = ts.datasets.load(name).to_numpy()
    for n in range(2 * period, 3 * period + 3):
        y = whole[:n]
        naive = min(np.std(np.diff(y)), np.std(y[period:] - y[:-period]))
        assert np.sqrt(ts.auto(y, period).sigma2) > naive / 10, n


def noisy_wave(seed):
    wave = 10 + np.sin(2 * np.pi * np.arange(120) / 9)
    return (wave + np.random.default_rng(seed).normal(0, 0.1, 120)).round(4)


def test_a_far_better_candidate_that_was_set_aside_is_named():
    fit = ts.auto(noisy_wave(18))
    rival = fit.candidates.nsmallest(1, "aicc").iloc[0]
    assert rival["aicc"] < fit.aicc - 10
    assert any(note.startswith(rival["model"]) and rival["reason"] in note for note in fit.notes)


@pytest.mark.parametrize("stalls", [1, 100])
def test_a_search_that_stops_short_is_restarted_or_reported(monkeypatch, stalls):
    search_from, calls = LocalSearch.search_from, Counter()

    def stalling(search, orders, *starts):
        ends = search_from(search, orders, *starts)
        calls[search, orders] += 1
        if any(orders) and calls[search, orders] <= stalls:
            ends.f[:] += 1e-3  # a little short of the maximum
            ends.converged[:] = False
        return ends

    monkeypatch.setattr(LocalSearch, "search_from", stalling)
    fit = ts.auto(ts.datasets.load("lh"))
    assert any(fit.order) == (stalls == 1)
    assert ("did not converge" in " ".join(fit.notes)) == (stalls > 1)
