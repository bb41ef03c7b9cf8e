"""The exact likelihood by a Kalman filter in 80 digits. It shares no code with the package."""

import math
from decimal import Decimal, localcontext

import numpy as np

DIGITS = 80
# The variance given to each value before the sample. A term with a variance near it is one that
# differencing uses up, and the error in the other terms is of the order of its reciprocal.
UNKNOWN = Decimal(10) ** 36


def _exactly(values: np.ndarray) -> np.ndarray:
    return np.array([Decimal(float(value)) for value in values], dtype=object)


def _zeros(*shape: int) -> np.ndarray:
    return np.full(shape, Decimal(0), dtype=object)


def _polynomial(plain: np.ndarray, seasonal: np.ndarray, s: int) -> np.ndarray:
    spread = _zeros(len(seasonal) * s + 1)
    spread[:: max(s, 1)] = _exactly(np.r_[1.0, seasonal])
    return np.convolve(_exactly(np.r_[1.0, plain]), spread)


def _solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    "Gauss–Jordan elimination with row exchanges."
    system = np.column_stack([matrix, right])
    for k in range(len(system)):
        pivot = k + int(np.argmax(abs(system[k:, k])))
        system[[k, pivot]] = system[[pivot, k]]
        row = system[k] / system[k, k]
        system -= np.outer(system[:, k], row)
        system[k] = row
    return system[:, -1]


def _stationary_covariance(ar: np.ndarray, ma: np.ndarray) -> np.ndarray:
    "That of the state (xₜ, and the past's part in xₜ₊₁, xₜ₊₂, …), for polynomials of one length."
    size = len(ar)
    psi = _zeros(size)
    for j in range(size):
        psi[j] = ma[j] - sum(ar[i] * psi[j - i] for i in range(1, j + 1))
    system = _zeros(size, size)
    for h, j in np.ndindex(size, size):
        system[h, abs(h - j)] += ar[j]
    gamma = _solve(system, np.array([ma[h:] @ psi[: size - h] for h in range(size)]))

    # The covariances of xₜ, xₜ₊₁, …, less those of their forecast errors, and then through φ(B).
    forecasts, to_state = _zeros(size, size), _zeros(size, size)
    for i, j in np.ndindex(size, size):
        lag, shared = abs(i - j), min(i, j)
        forecasts[i, j] = gamma[lag] - sum(psi[k] * psi[k + lag] for k in range(shared))
        if j <= i:
            to_state[i, j] = ar[i - j]
    return to_state @ forecasts @ to_state.T


def _innovations(x: np.ndarray, ar: np.ndarray, ma: np.ndarray, lags: list[int]) -> list[tuple]:
    "The innovation and variance of each observed value that differencing does not use up."
    size, lost = max(len(ar), len(ma)) + sum(lags), sum(lags)
    full, padded_ar, noise = ar, _zeros(size), _zeros(size)
    for lag in lags:
        full = np.convolve(full, _exactly(np.r_[1.0, np.zeros(lag - 1), -1.0]))
    padded_ar[: len(ar)], noise[: len(ma)] = ar, ma
    feedback = _zeros(size)
    feedback[: len(full) - 1] = -full[1:]
    P, state, shocks = _stationary_covariance(padded_ar, noise), _zeros(size), np.outer(noise, noise)
    for j in range(lost):
        direction = np.roll(padded_ar, j)
        P += UNKNOWN * np.outer(direction, direction)

    def step(rows: np.ndarray) -> np.ndarray:
        moved = np.multiply.outer(feedback, rows[0])
        moved[:-1] += rows[1:]
        return moved

    terms = []
    for value in x:
        if not value.is_nan():
            v, F, gain = value - state[0], P[0, 0], P[0] / P[0, 0]
            state, P = state + gain * v, P - np.outer(gain, P[0])
            if F < UNKNOWN / 10**10:
                terms.append((v, F))
        state, P = step(state), step(step(P).T) + shocks
    return terms


def loglik(
    y: np.ndarray,
    coef: np.ndarray,
    order: tuple[int, ...],
    seasonal: tuple[int, ...] = (0, 0, 0, 0),
    sigma2: float | None = None,
) -> float:
    """The log-likelihood at `sigma2`, or at the best σ². NaN is a gap.
    `coef` runs AR, MA, seasonal AR, seasonal MA, and then the mean if there is one."""
    (p, d, q), (P, D, Q, s) = order, seasonal
    ar, ma, sar, sma, mean = np.split(np.asarray(coef, float), np.cumsum([p, q, P, Q]))
    with localcontext(prec=DIGITS):
        x = _exactly(y) - sum(_exactly(mean))
        lags = [1] * d + [s] * D
        terms = _innovations(x, _polynomial(-ar, -sar, s), _polynomial(ma, sma, s), lags)
        squares = float(sum(v * v / F for v, F in terms))
    n, log_determinant = len(terms), math.fsum(math.log(F) for _, F in terms)
    sigma2 = squares / n if sigma2 is None else sigma2
    return -(n * math.log(2 * math.pi * sigma2) + log_determinant + squares / sigma2) / 2
