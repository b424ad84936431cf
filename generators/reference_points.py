"""Good feasible points, and proofs that levels are out of reach, on which targets and goals are set.

An instance must be the same on every machine. So no solve has a time limit, and each objective is
jittered, which leaves a solver no tie to break.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from frpexp.backends.solvers import highs
from frpexp.backends.subproblem import Settings, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.risk import BinaryRisk, Risk

WeightedSlacks = Sequence[tuple[float, Cone]]
"""Weighted inequalities, whose slack is to be as large as possible."""

_FRANK_WOLFE_STEPS = 7
"""A point only has to be good, and this many linear programs come close to the relaxation's optimum."""

_JITTER = 0.03
"""The share by which an objective's coefficients are perturbed, far above any solver's tolerance."""

_CUT_ROUNDS = 40
"""How often a rounded point may be cut off by a chance constraint before the search gives up."""

_FEW_INTEGERS = 16
"""Up to this many integer variables, an integer program takes milliseconds."""


def good_point(program: Program, slacks: WeightedSlacks, rng: np.random.Generator) -> Array:
    """A feasible point with large `slacks`: a few Frank–Wolfe steps on the relaxation, then a dive."""
    region = _linear(program, [cone.tangent(np.ones(program.n)) for cone in program.cones])
    center = np.ones(program.n)
    # Curved constraints need more steps, to gather their tangents.
    for step in range(_FRANK_WOLFE_STEPS * (4 if program.cones else 1)):
        vertex = _optimum(_with_jittered_objective(region, _gradient(program, slacks, center), _JITTER, rng))
        if vertex is None:
            raise InputError("the problem has no feasible point to set targets and goals on")
        center += (vertex - center) * 2 / (step + 2)
        region = region.with_cones(_cuts(program, vertex, 0.0))
    region = _with_jittered_objective(region, _gradient(program, slacks, center), _JITTER / 30, rng)
    for attempt in range(_CUT_ROUNDS):
        x = _whole_point(program, region, center)
        if x is None:
            break
        if program.feasible(x):
            return x
        # Tangents only approach a curved boundary from outside; ever steeper ones get inside it.
        region = region.with_cones(_cuts(program, x, 0.01 * 1.25**attempt))
    raise InputError("no feasible point was found to set targets and goals on")


def is_small(program: Program) -> bool:
    """Whether its integer programs are quick to solve, while rounding a relaxation would lose much."""
    return 0 < int(program.integer.sum()) <= _FEW_INTEGERS


def out_of_reach(program: Program, levels: Sequence[Cone], near: Sequence[Array]) -> bool:
    """Whether a linear relaxation, with tangents at `near`, shows that no point meets all of `levels`."""
    cones = [cone for cone in (*program.cones, *levels) if cone.weight >= 0]
    points = [*near, np.mean(near, axis=0), np.ones(program.n)]
    rows = []
    for cone in cones:
        if cone.risk is None:
            rows.append(cone)
        elif cone.weight < np.inf:
            rows += [cone.tangent(x) for x in points]
        else:
            # Part of each drawn variance is the variable's own, so no hedge is perfect: all must be 0.
            rows.append(replace(cone, risk=Risk(cone.risk.variances)))
    return highs.solve(_linear(program, rows), Settings()).status == "infeasible"


def _linear(program: Program, rows: Sequence[Cone]) -> Subproblem:
    return Subproblem.of(replace(program.continuous(), cones=()), np.zeros(program.n), rows)


def _cuts(program: Program, x: Array, margin: float) -> list[Cone]:
    """Tangents of the chance constraints that `x` breaks, with the risk's slope larger by `margin`."""
    cuts = []
    for cone in program.cones:
        if cone.excess(x) > 0:
            tangent = cone.tangent(x)
            slope = tangent.coefficients - cone.coefficients
            cuts.append(Cone(tangent.coefficients + margin * slope, tangent.limit))
    return cuts


def _gradient(program: Program, slacks: WeightedSlacks, x: Array) -> Array:
    gain = np.zeros(program.n)
    for share, cone in slacks:
        if cone.risk is not None and cone.risk.is_linear_in(program.binary) and x.any():
            cone = replace(cone, risk=BinaryRisk(cone.risk.variances))
        gain -= share * cone.tangent(x).coefficients
    return gain


def _with_jittered_objective(
    region: Subproblem, gain: Array, jitter: float, rng: np.random.Generator
) -> Subproblem:
    """The jitter leans toward a variable's bound, so that it cannot make a program unbounded."""
    gain = gain / (np.abs(gain).max() or 1.0)
    toward = np.where(np.isfinite(region.lower), -1.0, np.where(np.isfinite(region.upper), 1.0, 0.0))
    noise = jitter * (np.abs(gain) + 0.01) * rng.random(region.n)
    return replace(region, objective=1000 * (gain + toward * noise))


def _optimum(region: Subproblem) -> Array | None:
    outcome = highs.solve(region, Settings(absolute_gap=0.0, relative_gap=0.0))
    if outcome.status == "unbounded":
        raise InputError("an objective is unbounded, so no target or goal can be set on it")
    # Rounding noise differs between machines, and must not decide which variable is fixed next.
    return None if outcome.x is None else np.round(outcome.x, 9)


def _whole_point(program: Program, region: Subproblem, center: Array) -> Array | None:
    """A dive close to `center`, then one that is free; where both find nothing, the integer program."""
    # A vertex far from `center` is good only for the tangent there, not for the risk itself.
    integer, reach = program.integer, 0.1 * np.abs(center)
    lower = np.maximum(np.where(integer, np.floor(center + 1e-6), center - reach), region.lower)
    upper = np.minimum(np.where(integer, np.ceil(center - 1e-6), center + reach), region.upper)
    for start in () if is_small(program) else (replace(region, lower=lower, upper=upper), region):
        if (x := _dive(program, start)) is not None:
            return x
    x = _optimum(replace(region, integer=integer))
    return None if x is None else program.rounded(x)


def _dive(program: Program, region: Subproblem) -> Array | None:
    """Round up one variable after another, or down where that fails; keep the best rounding on the way."""
    rows = replace(
        program, matrix=region.matrix, row_lower=region.row_lower, row_upper=region.row_upper, cones=()
    )
    # A vertex has at most one fractional variable a row, so about two steps a row finish a dive.
    best, steps_left = None, 2.0 * min(len(region.row_lower), 30) + 10
    x = _optimum(region)
    while x is not None and steps_left > 0:
        for candidate in (
            np.where(program.integer, np.floor(x + shift), x) for shift in (1e-6, 0.5, 1 - 1e-6)
        ):
            if rows.feasible(candidate) and (best is None or (candidate - best) @ region.objective > 0):
                best = candidate
        parts = np.where(program.integer & (np.abs(x - np.round(x)) > 1e-6), np.round(x % 1, 6), 0.0)
        if not parts.any():
            break
        # With no point yet it may go on for longer, but a general integer could climb for ever.
        steps_left -= 1 if best is not None else 0.125
        region, x = _branch(region, x, int(np.argmax(parts)))
    return best


def _branch(region: Subproblem, x: Array, j: int) -> tuple[Subproblem, Array | None]:
    this = np.arange(region.n) == j
    up = replace(region, lower=np.where(this, np.ceil(x), region.lower))
    if (point := _optimum(up)) is not None:
        return up, point
    down = replace(region, upper=np.where(this, np.floor(x), region.upper))
    return down, _optimum(down)
