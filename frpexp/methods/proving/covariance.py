"""Splitting a covariance into independent risks, which integrality strengthens, and a rest."""

import numpy as np
from scipy.linalg import lapack

from frpexp.core.arrays import Array, Mask
from frpexp.program.risk import Risk

MOST_VARIABLES = 600
"""Beyond this, Newton's method would take seconds, and each variable gets the same share of its variance."""


def split(risk: Risk, counted: Mask) -> tuple[Array, Array]:
    """(d, F) with diag(d) + FᵀF equal to the covariance or just below it, and d = 0 outside `counted`."""
    std = np.sqrt(risk.variances)
    if risk.factor is None:
        others = np.flatnonzero((std > 0) & ~counted)
        factor = np.zeros((len(others), risk.n))
        factor[np.arange(len(others)), others] = std[others]
        return risk.variances * counted, factor
    risky = np.flatnonzero(std)
    if len(risk.factor) < len(risky) or not counted[risky].all():
        return np.zeros(risk.n), risk.factor
    correlation = risk.covariance[np.ix_(risky, risky)] / np.outer(std[risky], std[risky])
    # The shares must be this near their best for a factor model's few factors to show.
    share = _largest_shares(correlation, 2e-5)
    values, vectors = np.linalg.eigh(correlation - np.diag(share))
    # Leaving a factor out only relaxes; each point is rechecked against the true risk.
    keep = values > 1e-4
    diagonal, factor = np.zeros(risk.n), np.zeros((int(keep.sum()), risk.n))
    diagonal[risky] = share * risk.variances[risky]
    factor[:, risky] = np.sqrt(values[keep])[:, None] * vectors[:, keep].T * std[risky]
    return diagonal, factor


def largest_diagonal(covariance: Array, barrier: float = 2e-3) -> Array:
    """A large d ≥ 0 with covariance − diag(d) positive semidefinite.

    It maximises the sum of the shares dⱼ/σⱼ², a semidefinite program (Frangioni and Gentile 2007), by
    Newton's method on a logarithmic barrier. Each share ends within a few times `barrier` of its best.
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
