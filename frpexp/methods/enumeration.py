"""Looking at every point."""

import math

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.parameters import Count
from frpexp.core.run import Run
from frpexp.program import Program

BATCH = 1 << 14


def enumerate_points(program: Program, run: Run, *, max_points: Count = 20_000_000) -> None:
    """Every point of a small integer problem, as a check on the other methods."""
    if not program.integer.all():
        raise Unsupported(f"{program.names[int(np.argmin(program.integer))]} is continuous")
    lower, upper = program.box()
    if np.isinf(upper - lower).any():
        raise Unsupported(f"{program.names[int(np.argmax(upper - lower))]} has no bound")
    digits = magnitude(lower, upper)
    if digits > math.log10(min(max_points, 10**18)) + 1e-12:
        raise Unsupported(f"there are about 10^{digits:.1f} points, and max_points is {max_points:,}")
    sizes = np.maximum(upper - lower + 1, 0).astype(np.int64)
    total, strides = int(sizes.prod()), np.append(np.cumprod(sizes[::-1])[::-1][1:], 1)
    batch = max(1, min(BATCH, 64 * BATCH // program.n))
    for first in range(0, total, batch):
        if run.remaining == 0:
            return
        points = lower + np.arange(first, min(first + batch, total))[:, None] // strides % sizes
        points = points[program.feasible(points)]
        if len(points):
            run.prefer(_best(program, points if run.x is None else np.vstack([run.x, points])))
    if run.x is None:
        run.infeasible()
    else:
        run.bound_score(run.score)


def magnitude(lower: Array, upper: Array) -> float:
    """log₁₀ of the number of integer points in a box."""
    return float(np.log10(np.maximum(upper - lower + 1, 1)).sum())


def _best(program: Program, points: Array) -> Array:
    """The best point; among equals, the first in the order of the criteria, which is Pareto optimal."""
    for criterion in (program.aim, *program.criteria):
        scores = criterion.score(points)
        best = scores.max()
        points = points[scores >= best - (1e-12 * max(1, abs(best)) if np.isfinite(best) else 0)]
    return np.array(points[0])
