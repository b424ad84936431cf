"""The first prices and the first point."""

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods.heuristics.preparation import relaxed_point
from frpexp.methods.memetic.duals import Prices, Terrain, prices_at
from frpexp.methods.memetic.greedy import filled
from frpexp.methods.proving.queries import offer_if_valid
from frpexp.program.variants import risks_of

_LINEARISATIONS = 6
_QUICK_FACTOR = 10_000
"""With more entries than this in a covariance's factor, a conic solver would take the search's time."""


def opening(terrain: Terrain, run: Run) -> tuple[Prices, Array]:
    """The prices at the relaxation's solution, and a whole point near it. Valid roundings are offered."""
    origin = np.clip(0.0, terrain.lower, terrain.upper)
    offer_if_valid(run, origin)
    prices, x = _linear(terrain, run, origin) if terrain.program.is_linear else _nonlinear(terrain, run)
    if prices.outcome.status == "infeasible" and not terrain.cones and run.x is None:
        run.infeasible()
    nearest = np.round(x)
    # Going to the side that frees the rows is valid in packing and in covering problems.
    frees_down = prices.costs(terrain) >= 0
    safe = np.where(frees_down, np.floor(x + TOLERANCE), np.ceil(x - TOLERANCE))
    offer_if_valid(run, nearest)
    for start in (safe, np.where(frees_down, terrain.lower, terrain.upper)):
        if offer_if_valid(run, start):
            offer_if_valid(run, filled(terrain, prices, start))
            return prices, start if run.x is None else run.x
    return prices, nearest


def _linear(terrain: Terrain, run: Run, origin: Array) -> tuple[Prices, Array]:
    prices, aim = prices_at(terrain, origin, run.remaining / 3), terrain.program.aim.as_linear()
    if np.isfinite(prices.outcome.bound) and aim is not None:
        run.bound_score(prices.outcome.bound + aim.constant)
    return prices, _vertex(terrain, prices, origin)


def _nonlinear(terrain: Terrain, run: Run) -> tuple[Prices, Array]:
    """For 0-1 variables, a few steps of Frank and Wolfe on the sketches are quicker than the relaxation."""
    program, box = terrain.program, (terrain.lower, terrain.upper)
    is_quick = all(risk.factor is None or risk.factor.size <= _QUICK_FACTOR for risk in risks_of(program))
    is_wide = (terrain.upper - terrain.lower > 1).any()
    if is_quick and is_wide and (relaxed := relaxed_point(program, run, box, 1 / 3)) is not None:
        return prices_at(terrain, relaxed, run.remaining / 4), relaxed
    x = (terrain.lower + terrain.upper) / 2
    for k in range(_LINEARISATIONS):
        prices = prices_at(terrain, x, run.remaining / 4)
        # A cone's tangent far from the origin can shut out every point, though the cone does not.
        vertex = _vertex(terrain, prices, x + 0.75 * (np.clip(0.0, *box) - x))
        if np.abs(vertex - x).sum() < 0.5:
            return prices, vertex
        x = x + (vertex - x) * min(1.0, 2 / (k + 1))
    return prices, x


def _vertex(terrain: Terrain, prices: Prices, otherwise: Array) -> Array:
    x = prices.outcome.x
    return otherwise if x is None else np.clip(x[: len(otherwise)], terrain.lower, terrain.upper)
