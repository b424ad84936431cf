"""How far a variable or a linear form can go on the feasible region."""

from dataclasses import replace

import numpy as np

from frpexp.backends.choice import automatic
from frpexp.backends.subproblem import Settings, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.tolerances import whole_bound
from frpexp.program import Program


def reach(program: Program, direction: Array) -> float:
    """A bound on direction·x over the convex part of the relaxation: −inf if that is empty."""
    convex = tuple(cone for cone in program.cones if cone.weight >= 0)
    relaxed = replace(program.continuous(), cones=convex, min_satisfaction=None)
    return automatic(Subproblem.of(relaxed, direction), Settings()).bound


def implied_box(program: Program) -> tuple[Array, Array]:
    """Finite bounds for every variable; if one has none, that one's stays infinite, and later ones' may."""
    lower, upper = (ends.copy() for ends in program.region.implied_bounds)
    somewhere = np.clip(0.0, program.lower, program.upper)
    if (lower > upper).any():
        return somewhere, somewhere
    for side, ends in ((1, upper), (-1, lower)):
        for j in np.flatnonzero(np.isinf(ends)):
            far = reach(program, side * (np.arange(program.n) == j).astype(float))
            if far == -np.inf:
                return somewhere, somewhere
            if far == np.inf:
                return lower, upper
            ends[j] = side * (whole_bound(far) if program.integer[j] else far)
    return np.minimum(lower, upper), upper
