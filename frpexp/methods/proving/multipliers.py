"""Showing without a solver that a convex set is empty, from a point just outside it.

An optimum of the minimax problem is Pareto optimal if its Lagrange multipliers are all positive (Sakawa
1993). So a tie-break, which asks for a little more of one criterion at no cost to the others, mostly has a
short refutation. Replace each convex constraint by its tangent at the optimum, which can only relax it. Find
by least squares the multipliers with which the binding ones cancel the one that is broken. Their sum is a
linear inequality that holds in the whole set, and if no point of the box meets it, the set is empty (Farkas).
That last step is valid for any multipliers from 0 up, so poor ones can only fail to prove.
"""

import math
from collections.abc import Sequence

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING, TOLERANCE
from frpexp.program.cone import Cone
from frpexp.program.region import DENSE_ENTRIES, Region


def is_empty_by_tangents(region: Region, cones: Sequence[Cone], x: Array) -> bool:
    """True only if no point of `region` meets all of `cones`. `x` is in the region, and breaks a cone."""
    rows, row_limits = region.inequalities()
    if (len(row_limits) + len(cones)) * region.n > DENSE_ENTRIES:
        return False
    tangents = [cone.tangent(x) for cone in (*region.cones, *cones) if _is_convex(cone)]
    matrix = np.vstack([rows.toarray(), *(tangent.coefficients for tangent in tangents)])
    limits = np.append(row_limits, [tangent.limit for tangent in tangents])
    terms = np.abs(matrix) @ np.abs(x) + np.abs(limits)
    usable = np.isfinite(terms) & (terms > 0)
    matrix, limits = matrix[usable] / terms[usable, None], limits[usable] / terms[usable]
    excess = matrix @ x - limits
    if not (excess > 0).any():
        return False
    broken = np.arange(len(limits)) == np.argmax(excess)
    binding = (excess >= -TOLERANCE) & ~broken
    slopes = (matrix * x)[:, (region.lower < x) & (x < region.upper)]
    multipliers = broken.astype(float)
    multipliers[binding] = np.linalg.lstsq(slopes[binding].T, -slopes[broken][0], rcond=None)[0].clip(0)
    return _misses_box(matrix, limits, multipliers, *region.implied_bounds)


def _is_convex(cone: Cone) -> bool:
    return cone.risk is None or (0 < cone.weight < math.inf and cone.risk.is_convex)


def _misses_box(matrix: Array, limits: Array, multipliers: Array, lower: Array, upper: Array) -> bool:
    """Whether the weighted sum of matrix·x ≤ limits fails in the whole box, by more than rounding."""
    total, sizes = multipliers @ matrix, multipliers @ np.abs(matrix)
    ends = np.where(sizes == 0, 0.0, np.where(total > 0, lower, upper))
    if not np.isfinite(ends).all():
        return False
    error = ROUNDING * (sizes @ np.abs(ends) + multipliers @ np.abs(limits))
    return bool(total @ ends - multipliers @ limits > error)
