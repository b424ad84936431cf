"""Solve the approximation, and refine it until its point is truly valid and as accurate as asked."""

from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np

from frpexp.backends import choice
from frpexp.backends.solvers import pulp_solvers
from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.parameters import Count, OneOf, Range
from frpexp.core.run import Run
from frpexp.methods.pla import formulation
from frpexp.methods.pla.breakpoints import piecewise_risks
from frpexp.methods.proving.level_search import optimise
from frpexp.methods.proving.queries import offer_if_valid
from frpexp.program import Program
from frpexp.program.variants import with_risks

ROUNDS = 60
"""Each round halves the segments around the point, so this is past the precision of any solver."""


def pla(
    program: Program,
    run: Run,
    *,
    segments: Annotated[Count, Range(1, 10_000)] = 16,
    breakpoints: dict[str, list[float]] | None = None,
    tolerance: Annotated[float, Range(0, 1, strict=True)] | None = None,
    backend: Annotated[str, OneOf(("cbc", "highs", "glpk"), choice.backend_names)] = "cbc",
) -> None:
    """Nematian's piecewise linear approximation with SOS2 sets, on given or automatic breakpoints."""
    solver = pulp_solvers.solver_class(backend)
    if program.aim.as_fractile() is None and np.isfinite((box := program.box())[1] - box[0]).all():
        program = replace(program, lower=box[0], upper=box[1])
    risks = piecewise_risks(program, segments, breakpoints or {})
    # Convex constraints that the approximation lets a point break are held to their tangents there.
    tangents = program.cones[:0]
    for rounds in range(1, ROUNDS + 1):
        approximate = with_risks(program, risks.__getitem__)
        approximate = replace(approximate, cones=(*approximate.cones, *tangents))
        inner = Run(approximate, time_limit=run.remaining)
        optimise(approximate, inner, partial(formulation.solve, risks=list(risks.values()), solver=solver))
        run.note(rounds=rounds)
        if not risks:
            _pass_on(inner, run)
        if inner.x is None:
            if not risks or breakpoints or run.x is not None or rounds > 3 or run.remaining == 0:
                break
            # Coarse chords can cut off every point.
            risks = piecewise_risks(program, segments * 4**rounds, {})
            continue
        valid = offer_if_valid(run, inner.x)
        usable = valid or offer_if_valid(run, _pulled_back(program, inner.x, run.x))
        if (usable and tolerance is None) or run.remaining == 0:
            break
        broken = [cone for cone in program.all_cones if cone.weight > 0 and cone.excess(inner.x) > 0]
        tangents += tuple(cone.tangent(inner.x) for cone in broken if not valid and cone.weight < np.inf)
        accuracy = tolerance if valid and tolerance is not None else 1e-10
        finer = {risk: piecewise.refined(inner.x, accuracy) for risk, piecewise in risks.items()}
        if finer == risks and (valid or not broken):
            break
        risks = finer
    if run.x is None and run.claim is None:
        run.remark("the approximation gave no valid point; try more segments or wider breakpoints")


def _pulled_back(program: Program, x: Array, valid: Array | None) -> Array | None:
    """Repair `x` by moving its continuous variables just far enough toward a valid point, or toward 0."""
    origin = np.clip(0.0, program.lower, program.upper) if valid is None else valid
    origin = np.where(program.integer, x, origin)

    def is_inside(point: Array) -> bool:
        return bool(program.feasible(point)) and all(cone.excess(point) <= 0 for cone in program.all_cones)

    if not is_inside(origin):
        return None
    inside, outside = origin, x
    for _ in range(40):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if is_inside(middle) else (inside, middle)
    return inside


def _pass_on(inner: Run, run: Run) -> None:
    """With nothing approximated, what is proved holds."""
    if inner.claim == statuses.INFEASIBLE:
        run.infeasible()
    elif inner.claim == statuses.UNBOUNDED:
        run.unbounded()
    elif inner.has_bound:
        run.bound_score(inner.score_bound)
    if inner.last_doubt:
        run.doubt(inner.last_doubt)
