"""Moving a point that is slightly outside a region back into it.

A solver meets the rows to its own tolerance, and its point gains by that. The repair is a projection by the
Gauss–Newton method: linearise the constraints that are broken, take the shortest step in the continuous
variables that puts them on their limits, and repeat with those that the step has broken in turn. Lengths are
relative to the variables' values, so the step is the same in any units.
"""

from typing import Any

import numpy as np

from frpexp.core.arrays import Array, Mask
from frpexp.core.tolerances import NOISE, ROUNDING, TOLERANCE
from frpexp.program.region import DENSE_ENTRIES, Region
from frpexp.program.rows import row_of_entries, signed_rows, with_entries

STEPS = 8
"""Each step squares the error of the constraints that it knows; the others are for those that join later."""


def repaired(region: Region, given: Array) -> Array | None:
    """A point near `given` that meets every constraint without its tolerance, or None if none was found."""
    x = np.clip(region.rounded(given), region.lower, region.upper)
    if not np.isfinite(x).all():
        return None
    if region.integer.all():
        return x if region.contains(x) else None
    # A solver's 1e-15 stands for 0, and only an exact 0 has no risk.
    negligible = (np.abs(x) < ROUNDING * region.magnitudes) & (region.lower <= 0) & (region.upper >= 0)
    starts = [np.where(negligible, 0.0, x), region.denoised(x, touching=True), x]
    for k, start in enumerate(starts):
        is_new = not any(np.array_equal(start, earlier) for earlier in starts[:k])
        if is_new and (point := _projected(region, start)) is not None:
            return point
    return None


def _projected(region: Region, x: Array) -> Array | None:
    if region.overshoot(x) <= NOISE:
        return x if region.contains(x) else None
    matrix, limits = region.inequalities()
    cones = [cone for cone in region.cones if np.isfinite(cone.weight)]
    active = np.zeros(len(limits) + len(cones), dtype=bool)
    for _ in range(STEPS):
        if region.overshoot(x) <= NOISE:
            break
        excess = np.append(matrix @ x - limits, [cone.excess(x) for cone in cones])
        active |= excess > 0
        tangents = region.inequalities([cone.tangent(x) for cone in cones])[0]
        slopes = signed_rows(tangents, np.flatnonzero(active), np.ones(active.sum()))
        step = _shortest_step(region, x, slopes, np.maximum(excess[active], 0.0))
        if not step.any():
            break
        x = np.clip(x + step, region.lower, region.upper)
    # Rows of integer variables cannot be mended, and may use their tolerance for rounding.
    return x if region.overshoot(x) <= ROUNDING and region.contains(x) else None


def _shortest_step(region: Region, x: Array, slopes: Any, excess: Array) -> Array:
    """The step with slopes·step = −excess, as nearly as the variables that can move allow."""
    # A variable at a bound may leave it inward, and reluctantly: most are there for a reason.
    pull = -(excess / np.maximum(abs(slopes) @ region.magnitudes, 1e-150) ** 2) @ slopes
    blocked: Mask = region.integer | ((x <= region.lower) & (pull <= 0)) | ((x >= region.upper) & (pull >= 0))
    weights = np.where(blocked, 0.0, np.maximum(np.abs(x), TOLERANCE * region.magnitudes))
    row = row_of_entries(slopes)
    entries = slopes.data * weights[slopes.indices]
    norms = np.bincount(row, np.abs(entries), len(excess))
    inverse = 1 / np.where(norms > 0, norms, np.inf)
    system, target = with_entries(slopes, entries * inverse[row]), -excess * inverse
    if system.shape[0] * system.shape[1] <= DENSE_ENTRIES:
        return np.asarray(weights * np.linalg.lstsq(system.toarray(), target, rcond=None)[0])
    # Seldom needed, and a sixth of the library's import time.
    from scipy.sparse.linalg import lsmr

    return np.asarray(weights * lsmr(system, target, atol=1e-10, btol=1e-10, maxiter=500)[0])
