"""The first duals, and a first point by rounding the relaxation and completing it greedily."""

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods.heuristics.preparation import relaxed_point
from frpexp.methods.memetic.duals import BoxedProgram, Duals, duals_at
from frpexp.methods.memetic.greedy import greedily_completed
from frpexp.methods.proving.queries import offer_if_valid
from frpexp.program.variants import risks_of

_LINEARISATIONS = 6
"""Frank–Wolfe steps toward the relaxation's solution. Later rounds linearise again anyway."""

_QUICK_FACTOR = 10_000
"""With more entries than this in a covariance's factor, a conic solver would take the search's time."""


def initialise(boxed: BoxedProgram, run: Run) -> tuple[Duals, Array]:
    """The duals at the relaxation's solution, and a whole point near it. Valid roundings are offered."""
    origin = np.clip(0.0, boxed.lower, boxed.upper)
    offer_if_valid(run, origin)
    duals, x = _linear(boxed, run, origin) if boxed.program.is_linear else _nonlinear(boxed, run)
    if duals.outcome.status == "infeasible" and not boxed.cones and run.x is None:
        run.infeasible()
    nearest = np.round(x)
    # Going to the side that frees the rows is valid in packing and in covering problems.
    frees_down = duals.costs(boxed) >= 0
    safe = np.where(frees_down, np.floor(x + TOLERANCE), np.ceil(x - TOLERANCE))
    offer_if_valid(run, nearest)
    for start in (safe, np.where(frees_down, boxed.lower, boxed.upper)):
        if offer_if_valid(run, start):
            offer_if_valid(run, greedily_completed(boxed, duals, start))
            return duals, start if run.x is None else run.x
    return duals, nearest


def _linear(boxed: BoxedProgram, run: Run, origin: Array) -> tuple[Duals, Array]:
    duals, aim = duals_at(boxed, origin, run.remaining / 3), boxed.program.aim.as_linear()
    if np.isfinite(duals.outcome.bound) and aim is not None:
        run.bound_score(duals.outcome.bound + aim.constant)
    return duals, _vertex(boxed, duals, origin)


def _nonlinear(boxed: BoxedProgram, run: Run) -> tuple[Duals, Array]:
    """For 0-1 variables, a few Frank–Wolfe steps on the local models are quicker than the relaxation."""
    program, box = boxed.program, (boxed.lower, boxed.upper)
    is_quick = all(risk.factor is None or risk.factor.size <= _QUICK_FACTOR for risk in risks_of(program))
    is_wide = (boxed.upper - boxed.lower > 1).any()
    if is_quick and is_wide and (relaxed := relaxed_point(program, run, box, 1 / 3)) is not None:
        return duals_at(boxed, relaxed, run.remaining / 4), relaxed
    x = (boxed.lower + boxed.upper) / 2
    for k in range(_LINEARISATIONS):
        duals = duals_at(boxed, x, run.remaining / 4)
        # A cone's tangent far from the origin can shut out every point, though the cone does not.
        vertex = _vertex(boxed, duals, x + 0.75 * (np.clip(0.0, *box) - x))
        if np.abs(vertex - x).sum() < 0.5:
            return duals, vertex
        x = x + (vertex - x) * min(1.0, 2 / (k + 1))
    return duals, x


def _vertex(boxed: BoxedProgram, duals: Duals, otherwise: Array) -> Array:
    x = duals.outcome.x
    return otherwise if x is None else np.clip(x[: len(otherwise)], boxed.lower, boxed.upper)
