"""Splitting a covariance into independent risks, which integrality strengthens, and a few factors."""

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.program.risk import Risk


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
    share = _largest_diagonal(correlation)
    values, vectors = np.linalg.eigh(correlation - np.diag(share))
    # Leaving a factor out only relaxes; each point is rechecked against the true risk.
    keep = values > 1e-4
    diagonal, factor = np.zeros(risk.n), np.zeros((int(keep.sum()), risk.n))
    diagonal[risky] = share * risk.variances[risky]
    factor[:, risky] = np.sqrt(values[keep])[:, None] * vectors[:, keep].T * std[risky]
    return diagonal, factor


def _largest_diagonal(correlation: Array) -> Array:
    """Nearly the largest Σd with correlation − diag(d) positive definite, by Newton steps on a barrier."""
    n = len(correlation)
    least = float(np.linalg.eigvalsh(correlation)[0])
    if least < 1e-6 or n > 600:
        return np.full(n, max(least - 1e-9, 0.0))
    share, barrier = np.full(n, least / 2), 0.3
    for _ in range(60):
        inverse = np.linalg.inv(correlation - np.diag(share))
        gradient = 1 / barrier - inverse.diagonal() + 1 / share
        step = np.linalg.solve(inverse**2 + np.diag(share**-2.0), gradient)
        decrement = float(np.sqrt(max(step @ gradient, 0.0)))
        if decrement < 1 + n**0.5 / 2:
            if barrier < 2e-5:
                break
            barrier /= 5
        length = 1.0
        while not _is_inside(correlation, share + 1.2 * length * step):
            length *= 0.6
        share = share + length * step
    return share


def _is_inside(correlation: Array, share: Array) -> bool:
    try:
        np.linalg.cholesky(correlation - np.diag(share))
    except np.linalg.LinAlgError:
        return False
    return bool((share > 0).all())
