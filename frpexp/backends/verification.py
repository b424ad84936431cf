"""The step behind every solver: try one route after another until the evidence answers the question."""

import math
from dataclasses import replace

import numpy as np

from frpexp.backends import continuous, discrete
from frpexp.backends.evidence import Evidence
from frpexp.backends.solvers import highs
from frpexp.backends.subproblem import Outcome, Settings, Solver, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.tolerances import NOISE, ROUNDING, TOLERANCE
from frpexp.program.cone import Cone


def solve(subproblem: Subproblem, settings: Settings, solver: Solver | None = None) -> Outcome:
    """What holds about `subproblem`: a repaired point, and a bound or a status that has been checked.

    A `solver` is the only one to search; without one, the routes are ours to choose. `stopped` means that the
    time is up, or that no route gave a proof, and then the outcome's `doubt` says why.
    """
    return _gathered(subproblem, settings, solver).outcome()


def _gathered(subproblem: Subproblem, settings: Settings, solver: Solver | None) -> Evidence:
    evidence, has_looked = Evidence(subproblem, settings), False
    routes = continuous.routes if subproblem.is_continuous_convex else discrete.routes
    for _ in routes(evidence, solver):
        if evidence.looks_unbounded and not has_looked and not evidence.is_over:
            has_looked = True
            _check_unbounded(evidence, solver)
        if evidence.is_over:
            return evidence
    if evidence.bound == math.inf and not has_looked:
        _check_unbounded(evidence, solver)
    return evidence


def _check_unbounded(evidence: Evidence, solver: Solver | None) -> None:
    """Unbounded means a valid point, and a direction that keeps every row and improves the objective."""
    subproblem, time_limit = evidence.subproblem, evidence.settings.remaining
    is_boxed = np.isfinite(subproblem.upper - subproblem.lower)[: subproblem.decisions].all()
    if is_boxed or not subproblem.objective.any():
        return
    directions = _recession_cone(subproblem)
    pull = directions.objective
    if not (directions.upper[pull > 0].any() or directions.lower[pull < 0].any()):
        return
    if not (
        _is_ray(directions, _unscaled_ray(directions, time_limit))
        or _is_ray(directions, _gathered(directions, Settings(time_limit, relative_gap=0.5), None).x)
    ):
        return
    aimless = replace(subproblem, objective=np.zeros(subproblem.n))
    if evidence.x is None and not (subproblem.cones or subproblem.integer.any()):
        # As for the ray, the problem's own units can suit the solver better than ours.
        solve_raw = solver.solve if solver else highs.solve
        evidence.add_point(solve_raw(aimless, Settings(evidence.settings.remaining)).x)
    if evidence.x is None:
        anywhere = _gathered(aimless, Settings(evidence.settings.remaining), solver)
        evidence.add_point(anywhere.x)
        evidence.add_bound(anywhere.bound if anywhere.bound == -math.inf else math.inf)
    evidence.is_unbounded = evidence.x is not None


def _is_ray(directions: Subproblem, x: Array | None) -> bool:
    """Whether `x` improves the objective, and keeps every row of the recession cone without a tolerance."""
    if x is None or directions.objective @ x <= ROUNDING * directions.terms(x):
        return False
    return directions.region.overshoot(x) <= NOISE


def _unscaled_ray(directions: Subproblem, time_limit: float) -> Array | None:
    """HiGHS's best direction in the unit box. Entries such as 1e-9 beside 1 mislead our typical sizes."""
    if directions.cones:
        return None
    box = replace(directions, lower=np.sign(directions.lower), upper=np.sign(directions.upper))
    if (x := highs.solve(box, Settings(time_limit)).x) is None:
        return None
    return np.clip(np.where(np.abs(x) < NOISE, 0.0, x), box.lower, box.upper)


def _recession_cone(subproblem: Subproblem) -> Subproblem:
    """The same objective over the directions in which the region has no end, each of typical size at most."""
    if (slack := subproblem.slack) is not None:
        highest = np.inf if subproblem.upper[-1] == np.inf else 0.0
        cones = [_homogeneous(cone) for cone in slack.cones]
        return _recession_cone(slack.inner).maximising_slack(cones, slack.rates, -np.inf, highest)
    sizes = subproblem.region.magnitudes
    return replace(
        subproblem.continuous(),
        lower=np.where(np.isinf(subproblem.lower), -sizes, 0.0),
        upper=np.where(np.isinf(subproblem.upper), sizes, 0.0),
        row_lower=np.where(np.isinf(subproblem.row_lower), -np.inf, 0.0),
        row_upper=np.where(np.isinf(subproblem.row_upper), np.inf, 0.0),
        cones=tuple(map(_homogeneous, subproblem.cones)),
        offset=0.0,
    )


def _homogeneous(cone: Cone) -> Cone:
    """The cone without its constants. A concave one must hold with a margin, to be met far along the ray."""
    weight = cone.weight * (1 - TOLERANCE * (cone.weight < 0))
    return Cone(cone.coefficients, 0.0, weight, cone.risk and replace(cone.risk, constant=0.0))
