"""Looking at every point."""

import math

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.parameters import Count
from frpexp.core.run import Run
from frpexp.core.tolerances import NOISE, TOLERANCE
from frpexp.program import Program
from frpexp.program.lattice import batches, log_count


def enumerate_points(program: Program, run: Run, *, max_points: Count = 20_000_000) -> None:
    """Every point of a small integer problem, as a check on the other methods."""
    if not program.integer.all():
        raise Unsupported(f"{program.names[int(np.argmin(program.integer))]} is continuous")
    lower, upper = program.box()
    if np.isinf(upper - lower).any():
        raise Unsupported(f"{program.names[int(np.argmax(upper - lower))]} has no bound")
    digits = log_count(lower, upper)
    if digits > math.log10(min(max_points, 10**18)) + 1e-12:
        raise Unsupported(f"there are about 10^{digits:.1f} points, and max_points is {max_points:,}")
    for points in batches(lower, upper):
        if run.remaining == 0:
            return
        points = points[program.feasible(points)]
        if len(points):
            run.prefer(_best(program, points if run.x is None else np.vstack([run.x, points])))
    if run.x is None:
        run.infeasible()
    else:
        run.bound_score(run.score)


def _best(program: Program, points: Array) -> Array:
    """The best point; among equals, the first in the order of the criteria, which is Pareto optimal."""
    for criterion in (program.aim, *program.criteria):
        scores = criterion.score(points)
        best = int(np.argmax(scores))
        # Only the last digits count as a tie here, so that no other point is better at all.
        points = points[
            scores >= scores[best] - NOISE / TOLERANCE * program.tolerance(points[best], criterion)
        ]
    return np.array(points[0])
