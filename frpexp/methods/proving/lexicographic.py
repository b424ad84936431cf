"""Lexicographic optimisation: one criterion is optimised while the others are held to what they have.

It breaks ties in the payoff table, and makes an optimal point Pareto optimal.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.core.tolerances import NOISE, ROUNDING, TOLERANCE
from frpexp.methods.proving.multipliers import is_empty_by_tangents
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.variants import risks_of

Prover = Callable[[Program, Run], None]

CURVED_GAIN = 300
"""Tolerances that a gain along a curved boundary must pass: ten times √ROUNDING over TOLERANCE."""


def best_within(
    program: Program,
    index: int,
    floors: Mapping[int, float],
    *,
    prove: Prover,
    start: Array | None = None,
    time_limit: float | None = None,
) -> Run:
    """The finished run on criterion `index`, with each criterion in `floors` held to that score or more."""
    narrowed = program.aiming_at(program.criteria[index], _level_sets(program, floors))
    run = Run(narrowed, time_limit=time_limit)
    if start is not None and narrowed.feasible(start):
        run.offer(start)
    prove(narrowed, run)
    return run


def _level_sets(program: Program, floors: Mapping[int, float]) -> list[Cone]:
    return [cone for index, score in floors.items() for cone in program.criteria[index].level_set(score)]


def held(program: Program, index: int, x: Array) -> float:
    """A floor on criterion `index` that `x` passes in spite of rounding."""
    criterion = program.criteria[index]
    score = float(criterion.score(x))
    if criterion.value_step(program.integer):
        return score
    return score - max(ROUNDING / TOLERANCE * criterion.tolerance(score), NOISE * float(criterion.terms(x)))


def is_gain(program: Program, index: int, x: Array, score: float) -> bool:
    """Whether `score` is really above that of `x` on criterion `index`, reached while others were held."""
    return score > float(program.criteria[index].score(x)) + _least_gain(program, index, x)


def _least_gain(program: Program, index: int, x: Array) -> float:
    """On a curved boundary, the 1e-9 that a floor gives away buys about its square root, which is no tie."""
    criterion = program.criteria[index]
    if _is_curved(program):
        # A criterion at 0 has no terms, so one typical variable gives it a size.
        typical = np.abs(criterion.guide()) * program.region.magnitudes
        one = program.region.magnitudes * (typical == typical[typical > 0].min(initial=np.inf))
        size = max(float(criterion.terms(x)), float(criterion.terms(one)))
        return CURVED_GAIN * max(program.tolerance(x, criterion), TOLERANCE * size)
    return max(1e-3 * program.tolerance(x, criterion), NOISE * float(criterion.terms(x)))


def _is_curved(program: Program) -> bool:
    if program.integer.all():
        return False
    return any(cone.risk for cone in program.cones) or bool(risks_of(program))


def break_tie(
    program: Program, index: int, floors: Mapping[int, float], x: Array, prove: Prover, time_limit: float
) -> tuple[Array, str]:
    """`x`, or a point that keeps the floors and is really better on criterion `index`.

    With it comes `settled`, `open` or `unbounded`.
    """
    score = float(program.criteria[index].score(x))
    start: Array | None = x
    if _is_curved(program) and math.isfinite(score):
        # The floors often leave one point. Proving it best is slow; finding the set beyond it empty is not.
        floors, start = {**floors, index: score + _least_gain(program, index, x)}, None
        if is_empty_by_tangents(program.region, _level_sets(program, floors), x):
            return x, "settled"
    run = best_within(program, index, floors, prove=prove, start=start, time_limit=time_limit)
    if run.claim == statuses.UNBOUNDED:
        return x, "unbounded"
    better = run.x if run.x is not None and is_gain(program, index, x, run.score) else x
    return better, "settled" if run.is_settled else "open"


def make_pareto_optimal(program: Program, run: Run, prove: Prover) -> None:
    """Raise each criterion in turn as far as it goes at no cost to the others, or to the objective."""
    # Flexible rows are no criteria, so they need only keep the membership that the objective has.
    if rows := program.aim.flexible_rows_at(run.score - ROUNDING):
        program = replace(program, cones=(*program.cones, *rows))
    for index in range(len(program.criteria)):
        if run.x is None:
            return
        floors = {
            other: held(program, other, run.x) for other in range(len(program.criteria)) if other != index
        }
        x, state = break_tie(program, index, floors, run.x, prove, run.remaining)
        run.prefer(x)
        if state == "unbounded":
            run.remark(f"no point is Pareto optimal: {program.problem.objectives[index].name} is unbounded")
        elif state == "open":
            run.remark("the objective is optimal, but the point is not proved Pareto optimal")
