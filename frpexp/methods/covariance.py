"""The largest diagonal that can be taken out of a covariance, which integrality then strengthens."""

import numpy as np
from scipy.linalg import lapack

from frpexp.core.arrays import Array

MOST_VARIABLES = 600
"""Beyond this, Newton's method would take seconds, and each variable gets the same share of its variance."""


def largest_diagonal(covariance: Array, barrier: float = 2e-3) -> Array:
    """A large d ≥ 0 with covariance − diag(d) positive semidefinite.

    It maximises the sum of the shares dⱼ/σⱼ², a semidefinite program (Frangioni and Gentile 2007), by Newton's
    method on a logarithmic barrier. Each share ends within a few times `barrier` of its best.
    """
    variances = covariance.diagonal()
    risky = np.flatnonzero(variances > 0)
    std, diagonal = np.sqrt(variances[risky]), np.zeros(len(variances))
    if len(risky):
        shares = _largest_shares(covariance[np.ix_(risky, risky)] / np.outer(std, std), barrier)
        diagonal[risky] = shares * variances[risky]
    return diagonal


def _largest_shares(correlation: Array, last_barrier: float) -> Array:
    n = len(correlation)
    least = float(np.linalg.eigvalsh(correlation)[0])
    if least < 1e-6 or n > MOST_VARIABLES or least > 1 - last_barrier:
        return np.full(n, max(least - 1e-9, 0.0))
    share, barrier = np.full(n, least / 2), 0.3
    for _ in range(60):
        lower = np.tril(lapack.dpotri(lapack.dpotrf(correlation - np.diag(share), lower=1)[0], lower=1)[0])
        gradient = 1 / barrier - lower.diagonal() + 1 / share
        step = lapack.dposv(lower**2 + np.diag(share**-2.0), gradient, lower=1)[1]
        # A small Newton decrement says that this barrier's centre is near.
        if np.sqrt(max(step @ gradient, 0.0)) < 1 + n**0.5 / 2:
            if barrier < last_barrier:
                break
            barrier /= 5
        if not np.isfinite(step).all():
            break
        # A fifth beyond the step must still be inside, which keeps clear of the boundary.
        while not _is_inside(correlation, share + 1.2 * step):
            step = 0.6 * step
        share = share + step
    return share


def _is_inside(correlation: Array, share: Array) -> bool:
    return bool((share > 0).all() and lapack.dpotrf(correlation - np.diag(share), lower=1)[1] == 0)
