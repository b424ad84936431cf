"""Bounds from dual values, in our own arithmetic (Neumaier and Shcherbina 2004).

For any multipliers y of the rows, c·x = yᵀAx + r·x with the reduced costs r = c − Aᵀy. The rows' limits bound
the first term and the variables' ranges the second, so the sum is a bound however wrong y may be. A cone
takes part through the linear inequality that its dual vector gives by Cauchy–Schwarz. With c = 0, a
negative bound shows that there is no point at all: y is then a Farkas ray.
"""

import math
from typing import NamedTuple

import numpy as np

from frpexp.backends.scaling import IDLE_IN_CONTINUOUS, Scaled
from frpexp.backends.subproblem import Outcome
from frpexp.core.arrays import Array
from frpexp.core.tolerances import NOISE, ROUNDING
from frpexp.program.bounds import CANCELLATION
from frpexp.program.cone import Cone
from frpexp.program.rows import row_of_entries


class Certificate(NamedTuple):
    """A bound on the scaled objective without its offset, and the reduced costs that go with it."""

    bound: float
    reduced_costs: Array


def dual_bound(scaled: Scaled, outcome: Outcome) -> Certificate:
    """The bound that the duals of `outcome` prove; infinite if they prove none."""
    objective = scaled.subproblem.objective
    found = _certificate(scaled, objective, outcome, 0.0)
    if outcome.cone_duals:
        # An interior point method leaves every multiplier positive, and an optimum of 0 needs true zeros.
        found = min(found, _certificate(scaled, objective, outcome, ROUNDING), key=lambda each: each.bound)
    return found


def proves_infeasible(scaled: Scaled, outcome: Outcome) -> bool:
    """Whether the duals of `outcome` are a Farkas ray."""
    nothing = np.zeros(scaled.subproblem.n)
    return any(_certificate(scaled, nothing, outcome, share).bound < 0 for share in (0.0, ROUNDING))


def _certificate(scaled: Scaled, objective: Array, outcome: Outcome, negligible: float) -> Certificate:
    """Multipliers under the share `negligible` of the largest are taken as 0."""
    sub, matrix = scaled.subproblem, scaled.subproblem.matrix
    y = np.zeros(matrix.shape[0]) if outcome.duals is None else np.nan_to_num(outcome.duals)
    least = negligible * max([np.abs(y).max(initial=0.0), *(z[0] for z in outcome.cone_duals)])
    limits = np.where(y > 0, sub.row_upper, sub.row_lower)
    y = np.where(np.isfinite(limits) & (np.abs(y) > least), y, 0.0)
    products = y[row_of_entries(matrix)] * matrix.data
    used, terms = (np.bincount(matrix.indices, each, sub.n) for each in (products, np.abs(products)))
    parts = [*(y * np.where(y != 0, limits, 0.0))]
    error = float(np.abs(y) @ scaled.row_errors)
    for cone, z, cone_error in zip(sub.cones, outcome.cone_duals, scaled.cone_errors, strict=False):
        if z[0] > least and np.isfinite(z).all():
            slope, intercept = _below_risk(cone, z)
            used = used + z[0] * cone.coefficients + slope
            terms = terms + z[0] * np.abs(cone.coefficients) + np.abs(slope)
            parts += [z[0] * cone.limit, -intercept]
            error += z[0] * cone_error
    (costly,) = np.nonzero(objective)
    share = 1.0
    if len(costly) == 1 and 0.5 < used[costly[0]] / objective[costly[0]] < 2:
        # Multipliers may be scaled at will, and so can be made to cancel a single cost exactly.
        share = objective[costly[0]] / used[costly[0]]
    reduced, terms = objective - share * used, np.abs(objective) + share * terms
    low, high = scaled.ranges
    ends = np.where(reduced > 0, high, low)
    unbounded = np.abs(ends) > IDLE_IN_CONTINUOUS * scaled.magnitudes
    reduced[np.abs(reduced) <= np.where(unbounded, ROUNDING, CANCELLATION) * terms] = 0.0
    ends[reduced == 0] = 0.0
    if np.isinf(ends).any():
        return Certificate(math.inf, reduced)
    error = share * (error + NOISE * np.abs(parts).sum()) + NOISE * float(terms @ np.abs(ends))
    return Certificate(share * math.fsum(parts) + float(reduced @ ends) + error, reduced)


def _below_risk(cone: Cone, z: Array) -> tuple[Array, float]:
    """The slope and intercept of a linear function under z₀·weight·σ(x).

    With σ(x) = ‖(Fx, √constant)‖ it is weight·u·(Fx, √constant), u being the rest of z cut to the length z₀.
    """
    risk = cone.risk
    assert risk is not None
    u = cone.weight * z[1:] * min(1.0, z[0] / (float(np.linalg.norm(z[1:])) or z[0]))
    slope = np.zeros(len(cone.coefficients))
    if risk.factor is None:
        risky = np.flatnonzero(risk.variances)
        slope[risky] = u[:-1] * np.sqrt(risk.variances[risky])
    else:
        slope[: risk.n] = u[:-1] @ risk.factor
    return slope, abs(float(u[-1])) * math.sqrt(risk.constant)
