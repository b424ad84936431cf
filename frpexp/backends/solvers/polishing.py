"""The last digits of an interior point method's answer, by Newton's method on the active constraints.

On a curved optimum, a gap of 1e-12 leaves the point wrong by 1e-6. That does not show in its own objective,
but it does in the others of a payoff table. The constraints that bind are known by then, so the Karush–Kuhn–
Tucker conditions are a square system of equations, which two Newton steps solve to the last digit.
"""

import numpy as np

from frpexp.backends.subproblem import Outcome, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.tolerances import NOISE, TOLERANCE

MOST_VARIABLES = 200
"""The system is dense, so beyond this many free variables it would cost more than the solve."""

STEPS = 2


def polished(subproblem: Subproblem, outcome: Outcome) -> Array | None:
    """The point of an optimal `outcome`, improved if that leaves it valid and as good."""
    if (start := outcome.x) is None or outcome.duals is None:
        return start
    x = np.where(start - subproblem.lower <= TOLERANCE, subproblem.lower, start)
    x = np.where(subproblem.upper - x <= TOLERANCE, subproblem.upper, x)
    free = np.flatnonzero((subproblem.lower < x) & (x < subproblem.upper))
    # A constraint binds where its multiplier is larger than its slack.
    limits = np.where(outcome.duals > 0, subproblem.row_upper, subproblem.row_lower)
    binding = np.abs(limits - subproblem.matrix @ start) <= np.abs(outcome.duals) + NOISE
    cones = [
        (c, z[0])
        for c, z in zip(subproblem.cones, outcome.cone_duals, strict=True)
        if z[0] > -c.excess(start)
    ]
    if not cones or len(free) + binding.sum() > MOST_VARIABLES:
        return start
    rows, multipliers = subproblem.matrix[binding].toarray(), np.array([z for _, z in cones])
    for _ in range(STEPS):
        curvature = np.zeros((len(free), len(free)))
        for (cone, _), multiplier in zip(cones, multipliers, strict=True):
            assert cone.risk is not None
            if (sigma := float(cone.risk(x))) <= TOLERANCE * cone.risk.size:
                # At the tip of a cone there is no gradient, and no curved optimum either.
                return start
            curvature += multiplier * cone.weight / sigma * cone.risk.curvature(x, free)
        slopes = np.vstack([[cone.tangent(x).coefficients for cone, _ in cones], rows])[:, free]
        excess = np.append([cone.excess(x) for cone, _ in cones], rows @ x - limits[binding])
        system = np.block([[curvature, slopes.T], [slopes, np.zeros((len(slopes), len(slopes)))]])
        solution = np.linalg.lstsq(system, np.append(subproblem.objective[free], -excess), rcond=None)[0]
        x[free] += solution[: len(free)]
        multipliers = solution[len(free) : len(free) + len(cones)]
    region, loss = subproblem.region, float(subproblem.objective @ (start - x))
    is_valid = (
        (x >= subproblem.lower).all() and (x <= subproblem.upper).all() and region.overshoot(x) <= NOISE
    )
    return x if is_valid and loss <= TOLERANCE / 100 * subproblem.terms(start) else start
