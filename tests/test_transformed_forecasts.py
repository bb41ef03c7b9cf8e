"Forecasts that reach the end of a transform's range."

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import tsest_nb as ts
from tsest_nb.workflow.cli import main

PASSENGERS = ts.datasets.load("airpassengers")


def test_a_falling_series_has_a_falling_mean_under_a_square_root():
    y = (np.linspace(12, 2, 60) + np.random.default_rng(0).normal(0, 0.2, 60)) ** 2
    fit = ts.fit(y, (0, 1, 0), drift=True, transform="sqrt")
    ahead = fit.forecast(40)
    box_cox = ts.fit(y, (0, 1, 0), drift=True, transform=0.5).forecast(40)
    np.testing.assert_allclose(ahead.mean, box_cox.mean, rtol=1e-6)
    assert ahead.mean.iloc[-1] < ahead.mean.iloc[0] / 10

    centre = np.sqrt(y[-1]) + fit.params["drift"] * np.arange(1, 41)
    z = np.linspace(-8, 8, 4001)[:, None]
    values = np.maximum(centre + z * ahead.se.to_numpy(), 0) ** 2
    integral = np.average(values, axis=0, weights=np.exp(-(z[:, 0] ** 2) / 2))
    np.testing.assert_allclose(ahead.mean, integral, atol=1e-3 * y[-1])


@pytest.mark.parametrize("power", [-0.5, -1, -2])
@pytest.mark.parametrize("drift", [False, True])
@pytest.mark.parametrize("level", [0.8, 0.95])
def test_a_negative_power_returns_what_is_finite(power, drift, level):
    ahead = ts.fit(PASSENGERS, (0, 1, 0), drift=drift, transform=power).forecast(300, level)
    unbounded = np.isinf(ahead.upper)
    assert unbounded.any() and ahead.to_frame().notna().all(axis=None)
    assert np.isinf(ahead.mean).equals(unbounded)
    assert ((ahead.lower <= ahead.median) & (ahead.median <= ahead.mean)).all()
    assert (ahead.mean <= ahead.upper).all() and np.isfinite(ahead.lower.iloc[0])
    assert f"first at step {unbounded.argmax() + 1}," in ahead.notes[0]


@pytest.mark.parametrize(("h", "power"), [(1, -3), (24, -1), (400, -1)])
def test_an_unbounded_band_runs_off_the_plot(h, power):
    ax = ts.fit(PASSENGERS, (0, 1, 0), drift=True, transform=power).forecast(h).plot()
    band = ax.collections[0].get_paths()[0].vertices
    assert band[:, 1].max() == ax.get_ylim()[1] < 10 * PASSENGERS.max()
    plt.close(ax.figure)


def test_the_command_and_many_series_explain_an_infinite_limit(tmp_path, capsys):
    table, page = tmp_path / "out.csv", tmp_path / "out.html"
    options = ["--order", "0,1,0", "--transform", "-1", "--output", str(table), "--report", str(page)]
    assert main(["airpassengers", *options]) == 0
    assert "infinite" in capsys.readouterr().out and "infinite" in page.read_text(encoding="utf-8")
    assert np.isinf(pd.read_csv(table)["upper"].iloc[-1])

    many = ts.forecast_many(PASSENGERS.to_frame(), 12, (0, 1, 0), transform=-1, n_jobs=1, progress=False)
    assert np.allclose(many.forecasts["median"], PASSENGERS.iloc[-1])
    assert "infinite" in many.models["notes"].iloc[0]


def test_overflow_is_still_refused():
    y = np.exp(np.arange(50) + np.random.default_rng(0).normal(size=50))
    with pytest.raises(ValueError, match="unbounded"):
        ts.fit(y, (0, 1, 0), drift=True, transform="log").forecast(1000)
