"""Bounds on the variables that the rows imply."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import TOLERANCE
from frpexp.program.cone import Cone


def linear_relaxations(cones: Sequence[Cone], lower: Array) -> list[Cone]:
    """Linear inequalities that the convex ones among `cones` imply."""
    found = []
    for cone in cones:
        if cone.weight >= 0:
            found.append(Cone(cone.coefficients, cone.limit))
        if 0 < cone.weight < np.inf:
            found.append(cone.tangent(np.where(lower >= 0, 1.0, 0.0)))
    return found


def propagate(matrix: Any, limits: Array, lower: Array, upper: Array, integer: Mask) -> tuple[Array, Array]:
    """Tighten the bounds by each row of matrix·x ≤ limits in turn, until they hardly move."""
    entries = sparse.coo_array(matrix)
    keep = (entries.data != 0) & np.isfinite(limits[entries.row])
    row, column, a = entries.row[keep], entries.col[keep], entries.data[keep]
    lower, upper = lower.copy(), upper.copy()
    for _ in range(20):
        least = a * np.where(a > 0, lower[column], upper[column])
        endless = np.isinf(least)
        least[endless] = 0.0
        known = np.bincount(row, endless, len(limits))[row] == endless
        # The room of the recheck, so that no valid point is cut off.
        room = limits[row] + TOLERANCE - (np.bincount(row, least, len(limits))[row] - least)
        before = np.concatenate([lower, upper])
        np.minimum.at(upper, column[known & (a > 0)], (room / a)[known & (a > 0)])
        np.maximum.at(lower, column[known & (a < 0)], (room / a)[known & (a < 0)])
        lower[integer] = np.ceil(lower[integer] - TOLERANCE) + 0.0
        upper[integer] = np.floor(upper[integer] + TOLERANCE)
        if (lower > upper).any() or np.allclose(before, np.concatenate([lower, upper]), 1e-3, 1e-3):
            break
    return lower, upper
