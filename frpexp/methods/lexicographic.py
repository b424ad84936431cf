"""Optimising one criterion while others keep what they have."""

import math
from collections.abc import Callable, Mapping

from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.core.tolerances import ROUNDING, tolerance_at
from frpexp.program import Program
from frpexp.program.variants import risks_of

Prover = Callable[[Program, Run], None]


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
    cones = [cone for other, score in floors.items() for cone in program.criteria[other].level_set(score)]
    narrowed = program.aiming_at(program.criteria[index], cones)
    run = Run(narrowed, time_limit=time_limit)
    if start is not None and narrowed.feasible(start):
        run.offer(start)
    prove(narrowed, run)
    return run


def held(score: float) -> float:
    """A floor that a point with this score passes in spite of rounding."""
    return score - ROUNDING * max(1.0, abs(score)) if math.isfinite(score) else score


def is_gain(program: Program, before: float, after: float) -> bool:
    """Whether a criterion has really risen while others were held."""
    return after > before + _least_gain(program, before)


def _least_gain(program: Program, score: float) -> float:
    """On a curved boundary, the 1e-9 that a floor gives away buys about its square root, which is no tie."""
    return tolerance_at(score) * (300 if _is_curved(program) else 1e-3)


def _is_curved(program: Program) -> bool:
    return not program.integer.all() and bool(risks_of(program))


def break_tie(
    program: Program, index: int, floors: Mapping[int, float], x: Array, prove: Prover, time_limit: float
) -> tuple[Array, str]:
    """`x`, or a point that keeps the floors and is really better on criterion `index`.

    With it comes `settled`, `open` or `unbounded`.
    """
    score = float(program.criteria[index].score(x))
    if _is_curved(program) and math.isfinite(score):
        # The floors often leave one point. Proving it best is slow; finding the set beyond it empty is not.
        floors = {**floors, index: score + _least_gain(program, score)}
    run = best_within(program, index, floors, prove=prove, start=x, time_limit=time_limit)
    if run.claim == "unbounded":
        return x, "unbounded"
    better = run.x if run.x is not None and is_gain(program, score, run.score) else x
    return better, "settled" if run.is_settled else "open"


def make_pareto_optimal(program: Program, run: Run, prove: Prover) -> None:
    """Raise each criterion in turn as far as it goes at no cost to the others."""
    for index in range(len(program.criteria)):
        if run.x is None:
            return
        scores = [float(criterion.score(run.x)) for criterion in program.criteria]
        floors = {other: held(score) for other, score in enumerate(scores) if other != index}
        x, state = break_tie(program, index, floors, run.x, prove, run.remaining)
        run.prefer(x)
        if state == "unbounded":
            run.remark(f"no point is Pareto optimal: {program.problem.objectives[index].name} is unbounded")
        elif state == "open":
            run.remark("the objective is optimal, but the point is not proved Pareto optimal")
