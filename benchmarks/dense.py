"""The exact likelihood by a dense Cholesky factorisation. It shares no code with the package."""

import numpy as np
from scipy.linalg import cholesky, solve_triangular, toeplitz


def _expand(plain: np.ndarray, seasonal: np.ndarray, s: int) -> np.ndarray:
    spread = np.zeros(len(seasonal) * s + 1)
    spread[:: max(s, 1)] = np.r_[1.0, seasonal]
    return np.convolve(np.r_[1.0, plain], spread)


def autocovariances(phi: np.ndarray, theta: np.ndarray, n: int) -> np.ndarray:
    "γ(0), …, γ(n − 1) for σ² = 1, from one linear system for the first max(p, q) + 1."
    m = max(len(phi), len(theta))
    phi, theta = np.pad(phi, (0, m - len(phi))), np.pad(theta, (0, m - len(theta)))
    psi = solve_triangular(np.tril(toeplitz(phi)), theta, lower=True)
    system = np.zeros((m, m))
    for h, j in np.ndindex(m, m):
        system[h, abs(h - j)] += phi[j]
    gamma = list(np.linalg.solve(system, [theta[h:] @ psi[: m - h] for h in range(m)]))
    while len(gamma) < n:
        gamma.append(-phi[1:] @ gamma[:-m:-1])
    return np.array(gamma[:n])


def covariance(
    coef: np.ndarray, order: tuple[int, ...], seasonal: tuple[int, ...], n: int
) -> np.ndarray:
    "The covariance matrix of n differenced values. `coef` runs AR, MA, seasonal AR, seasonal MA."
    ar, ma, sar, sma, _ = np.split(
        np.asarray(coef, float), np.cumsum([order[0], order[2], seasonal[0], seasonal[2]])
    )
    if max(abs(np.roots(np.r_[1.0, -c])).max(initial=0) for c in (ar, sar)) >= 1:
        raise np.linalg.LinAlgError("not causal")
    return toeplitz(autocovariances(_expand(-ar, -sar, seasonal[3]), _expand(ma, sma, seasonal[3]), n))


def loglik(
    y: np.ndarray, coef: np.ndarray, order: tuple[int, ...], seasonal: tuple[int, ...] = (0, 0, 0, 0)
) -> float:
    """The log-likelihood at the best σ². A coefficient after the ARMA ones is the mean.

    With gaps it is that of the observed values given the first d + sD, which must be observed.
    """
    k = order[0] + order[2] + seasonal[0] + seasonal[2]
    x, seen = np.asarray(y, float) - np.sum(coef[k:]), ~np.isnan(y)
    lags = [1] * order[1] + [seasonal[3]] * seasonal[1]
    lost, filled = sum(lags), np.where(seen, x, np.nanmean(x))
    for lag in lags:
        filled = filled[lag:] - filled[:-lag]
    sigma = covariance(coef, order, seasonal, len(filled))
    if not seen.all():
        summing = np.eye(
            len(filled)
        )  # from differences back to levels, less what the first values imply
        for lag in lags:
            for t in range(lag, len(filled)):
                summing[t] += summing[t - lag]
        summing = summing[seen[lost:]]
        filled, sigma = summing @ filled, summing @ sigma @ summing.T
    root, n = cholesky(sigma, lower=True), len(filled)
    squares = np.sum(solve_triangular(root, filled, lower=True) ** 2)
    return float(-n / 2 * (np.log(2 * np.pi * squares / n) + 1) - np.log(root.diagonal()).sum())
