"""Routes for continuous convex subproblems, where every claim has a certificate."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frpexp.backends.certificates import dual_bound, proves_infeasible
from frpexp.backends.evidence import Evidence
from frpexp.backends.scaling import scaled
from frpexp.backends.solvers import highs
from frpexp.backends.subproblem import Backend, Outcome, Settings, Solver, Subproblem
from frpexp.backends.trusted_range import widest_spread
from frpexp.core.arrays import Array
from frpexp.core.tolerances import ROUNDING

TANGENT_ROUNDS = 40
"""The most linear programs of an outer approximation. It starts at the optimum, and mostly needs one."""


def solve(subproblem: Subproblem, settings: Settings) -> Evidence:
    """All that our own choice of routes can prove, short of unboundedness."""
    evidence = Evidence(subproblem, settings)
    for _ in routes(evidence, None):
        if evidence.is_over:
            break
    return evidence


def routes(evidence: Evidence, solver: Solver | None) -> Iterator[None]:
    """Work on `evidence`, yielding after each attempt. With a `solver`, every point comes from it."""
    subproblem = evidence.subproblem
    lower, upper = subproblem.region.implied_bounds
    if (lower > upper).any():
        evidence.add_bound(-math.inf)
        return
    first = solver.solve if solver else _interior_point if subproblem.cones else highs.solve
    _attempt(evidence, first)
    yield
    if solver and (subproblem.cones or not solver.gives_duals):
        check = solve(subproblem, replace(evidence.settings, start=evidence.x, threshold=None, on_point=None))
        evidence.add_bound(check.bound)
        evidence.looks_unbounded |= check.looks_unbounded
        yield
    if solver and not solver.may_retry:
        evidence.doubt = "no proof: the solver's options leave a gap in the objective"
        return
    _attempt(evidence, first, _measured_sizes(evidence), tight=True)
    yield
    if solver is None and subproblem.cones:
        yield from _outer_approximation(evidence)
    elif solver is None:
        _attempt(evidence, _interior_point, _measured_sizes(evidence))
        yield
    _attempt(evidence, first, np.maximum(np.abs(lower), np.abs(upper)), tight=True)
    place = widest_spread(subproblem, scaled(subproblem)).place
    evidence.doubt = f"the solvers' dual values prove no better bound; the widest numbers are in {place}"
    yield


def _interior_point(subproblem: Subproblem, settings: Settings) -> Outcome:
    from frpexp.backends.solvers import conic

    return conic.solve(subproblem, settings)


def _measured_sizes(evidence: Evidence) -> Array:
    """The variables' sizes at the point found, or without one as large as the bounds allow."""
    region = evidence.subproblem.region
    x = evidence.nearest if evidence.x is None else evidence.x
    if x is None or evidence.looks_unbounded:
        return np.maximum(*map(np.abs, region.implied_bounds))
    return np.where(np.abs(x) > ROUNDING * region.magnitudes, np.abs(x), 0.0)


def _attempt(evidence: Evidence, solve: Backend, sizes: Array | None = None, *, tight: bool = False) -> None:
    """One solve of the scaled subproblem. Only what its certificate proves is kept."""
    problem = scaled(evidence.subproblem, sizes)
    if problem.has_impossible_row:
        evidence.add_bound(-math.inf)
        return
    settings = problem.settings(replace(evidence.settings, tight=tight, start=None))
    outcome = solve(problem.subproblem, settings)
    evidence.looks_unbounded = outcome.status == "unbounded"
    # Without the limits that scaling left out as idle, the point on a ray can be far beyond repair.
    if outcome.x is not None and not evidence.looks_unbounded:
        evidence.add_point(problem.point(outcome.x))
    if outcome.status == "infeasible":
        if evidence.x is None and proves_infeasible(problem, outcome):
            evidence.add_bound(-math.inf)
            return
        # Without multipliers, the variables' ranges still give a bound.
        outcome = Outcome("stopped")
    certificate = dual_bound(problem, outcome)
    bound = certificate.bound / problem.objective_factor + problem.offset
    if bound <= evidence.bound and outcome.duals is not None:
        rows, units = len(problem.row_factors), np.where(problem.units > 0, problem.units, np.inf)
        evidence.duals = outcome.duals[:rows] / problem.row_factors / problem.objective_factor
        evidence.reduced_costs = certificate.reduced_costs / units / problem.objective_factor
    evidence.add_bound(bound)


def _outer_approximation(evidence: Evidence) -> Iterator[None]:
    """Kelley's cutting planes. Simplex duals are exact, where an interior point's are only close."""
    subproblem = evidence.subproblem
    x = evidence.nearest if evidence.x is None else evidence.x
    x = subproblem.region.magnitudes if x is None else x
    linear = replace(subproblem, cones=(), slack=None)
    for _ in range(TANGENT_ROUNDS):
        linear = linear.with_cones([cone.tangent(x) for cone in subproblem.cones])
        relaxed = solve(linear, Settings(evidence.settings.remaining, evidence.gap / 10, 10 * ROUNDING))
        evidence.add_bound(relaxed.bound)
        evidence.add_point(relaxed.nearest)
        yield
        if relaxed.nearest is None or np.array_equal(relaxed.nearest, x):
            return
        x = relaxed.nearest
