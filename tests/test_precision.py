"""Likelihoods where roots crowd the unit circle, against a filter in 80 digits."""

import itertools

import numpy as np
import pytest

import tsest_nb as ts
from benchmarks import dense, precise, precision


def test_the_precise_filter_agrees_with_the_dense_matrix():
    y = np.log(ts.datasets.load("airpassengers").to_numpy())
    y[[20, 33, 50]] = np.nan
    arguments = y, np.array([0.2, -0.4, -0.5]), (1, 1, 1), (0, 1, 1, 12)
    assert precise.loglik(*arguments) == pytest.approx(dense.loglik(*arguments), abs=1e-8)


HARD = {
    "rec": (ts.datasets.load("rec").to_numpy(), (6, 0, 6)),
    "long noise": (np.random.default_rng(107).normal(size=1000), (4, 0, 4)),
    "short noise": (np.random.default_rng(116).normal(size=200), (4, 0, 4)),
}


@pytest.mark.parametrize("name", HARD)
def test_the_search_is_not_rewarded_for_rounding_error(name):
    y, order = HARD[name]
    fit = ts.fit(y, order)
    assert fit.loglik == pytest.approx(precise.loglik(y, fit.params.to_numpy(), order), abs=0.01)
    assert ts.loglik(y, fit.process) == pytest.approx(fit.loglik, abs=0.01)
    assert precision.is_usable(fit)


def test_over_specified_fits_are_precise_and_usable():
    for case in itertools.islice(precision.cases(seed=7, highest=5, lengths=(60, 120)), 12):
        fit = ts.fit(case.y, case.order, case.seasonal)
        assert precision.error(case, fit) < precision.TOLERANCE, case[3:]
        assert precision.is_usable(fit), case[3:]


def crowded(rng, pairs, angle):
    moduli = 1 - 10 ** rng.uniform(-4, -1, pairs)
    roots = moduli * np.exp(1j * (angle + 0.05 * rng.normal(size=pairs)))
    return np.poly(np.r_[roots, roots.conj()]).real[1:]


def test_loglik_is_right_or_refused():
    rng, errors, refused = np.random.default_rng(0), [], 0
    for _ in range(60):
        angle, y = rng.choice([0, 1, np.pi]), rng.normal(size=150)
        process = ts.ARMA(-crowded(rng, 2, angle), crowded(rng, 2, angle))
        try:
            loglik = ts.loglik(y, process)
        except ValueError as error:
            assert "unit circle" in str(error)
            refused += 1
            continue
        truth = precise.loglik(y, np.r_[process.ar, process.ma], (4, 0, 4), sigma2=1.0)
        errors.append(abs(loglik / truth - 1))
    assert refused > 0 and len(errors) > 20 and max(errors) < 1e-4


def test_a_search_that_ends_at_the_limit_of_rounding_is_still_invertible():
    seasonal = (case for case in precision.cases(seed=1) if case.seasonal[:3] == (1, 0, 1))
    case = next(case for case in seasonal if case.order == (3, 0, 3) and case.gaps == "a few gaps")
    fit = ts.fit(case.y, case.order, case.seasonal)
    assert abs(fit.process.ma_roots).min() > 1 - 1e-6
    assert precision.error(case, fit) < precision.TOLERANCE and precision.is_usable(fit)
