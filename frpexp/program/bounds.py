"""Bounds on the variables that the rows imply, by constraint propagation (Savelsbergh 1994)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import TOLERANCE, row_tolerance
from frpexp.program.cone import Cone
from frpexp.program.rows import row_of_entries

ROUNDS = 20
"""Two rows can tighten each other's bounds for ever, by less each time."""

PROGRESS = 0.01
"""Propagation goes on while some bound moves by this share."""

HUGE = 1e60
"""Larger bounds say nothing, and would overflow in later rounds."""

CANCELLATION = 1e-14
"""The share of one term that is lost when it is taken out of a sum again."""


def linear_relaxations(cones: Sequence[Cone], lower: Array) -> list[Cone]:
    """Linear inequalities that the convex ones among `cones` imply."""
    found = []
    for cone in cones:
        if cone.weight >= 0:
            found.append(Cone(cone.coefficients, cone.limit))
        if 0 < cone.weight < np.inf and cone.risk is not None and cone.risk.is_convex:
            # The tangent where each variable brings the same risk, which is the same in any units.
            std = np.zeros(len(lower))
            std[: cone.risk.n] = np.sqrt(cone.risk.variances)
            found.append(cone.tangent(np.where(lower >= 0, 1.0, 0.0) / np.where(std > 0, std, np.inf)))
    return found


def propagate(matrix: Any, limits: Array, lower: Array, upper: Array, integer: Mask) -> tuple[Array, Array]:
    """Tighten the bounds by the rows of matrix·x ≤ limits, until they hardly move or they cross.

    With all other variables of a row at the bounds that use it least, what is left limits the one that
    remains. Each row is given its tolerance for rounding, so that no valid point is cut off.
    """
    row = row_of_entries(matrix)
    keep = (matrix.data != 0) & np.isfinite(limits[row])
    row, column, a = row[keep], matrix.indices[keep], matrix.data[keep]
    lower, upper, m = lower.copy(), upper.copy(), len(limits)
    for _ in range(ROUNDS):
        least = a * np.where(a > 0, lower[column], upper[column])
        endless = np.isinf(least)
        least[endless] = 0.0
        known = np.bincount(row, endless, m)[row] == endless
        size = np.abs(least)
        room = limits[row] - (np.bincount(row, least, m)[row] - least) + CANCELLATION * size
        room += 2 * row_tolerance(limits[row], np.bincount(row, size, m)[row] - size)
        before, implied = np.concatenate([lower, upper]), room / a
        known &= np.abs(implied) < HUGE
        caps, floors = known & (a > 0), known & (a < 0)
        np.minimum.at(upper, column[caps], implied[caps])
        np.maximum.at(lower, column[floors], implied[floors])
        lower[integer] = np.ceil(lower[integer] - TOLERANCE) + 0.0
        upper[integer] = np.floor(upper[integer] + TOLERANCE)
        after = np.concatenate([lower, upper])
        moved = after != before
        if (lower > upper).any() or (abs(after[moved] - before[moved]) <= PROGRESS * abs(after[moved])).all():
            break
    return lower, upper
