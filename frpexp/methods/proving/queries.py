"""The questions that a prover asks a back end: any point, the best fractile, a point in a level set.

Each offers what it finds to the run, and passes on a bound only as far as the back end has verified it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from frpexp.backends.choice import automatic
from frpexp.backends.subproblem import ANY_POINT, ANY_VALUE, Backend, Outcome, Settings, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.core.tolerances import ROUNDING, TOLERANCE
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.criteria import FAR, Criterion, Fractile
from frpexp.program.repair import repaired

Answer = Literal["reached", "refuted", "unknown"]

WHOLE_GAP = 0.7
"""The share of a whole-valued objective's step under which a gap proves it: see `whole_bound`."""


def offer_if_valid(run: Run, x: Array | None) -> bool:
    """Offer a solver's point once it is repaired, unless it would fail. Further columns are dropped.

    A point that holds only by the tolerance of a row gains by that, so it is only a last resort.
    """
    if x is None:
        return False
    program, x = run.program, x[: run.program.n]
    point = x if program.integer.all() else repaired(program.whole_region, x)
    if point is None and run.x is None:
        point = x
    return point is not None and bool(program.feasible(point)) and run.offer_counted(point)


def ask(backend: Backend, subproblem: Subproblem, run: Run, settings: Settings) -> Outcome:
    """Solve, and offer the points found on the way and at the end. A doubt is kept for the run's message."""
    outcome = backend(subproblem, replace(settings, on_point=lambda x: offer_if_valid(run, x)))
    offer_if_valid(run, outcome.x)
    if outcome.doubt:
        run.doubt(outcome.doubt)
    return outcome


def gaps(program: Program, time_limit: float) -> Settings:
    """The settings under which a solve of the program's own objective proves it."""
    if program.is_integral:
        return Settings(time_limit, absolute_gap=WHOLE_GAP * program.value_step, relative_gap=0.0)
    return Settings(time_limit)


def first_point(program: Program, run: Run, backend: Backend = automatic) -> bool:
    """Offer a valid point, a fair one if that is cheap, or report that there is none. True if found."""
    settings = Settings(run.remaining, relative_gap=0.5, threshold=ANY_VALUE)
    for objective in (program.aim.guide(), np.zeros(program.n)):
        if run.x is None and run.claim is None:
            outcome = ask(backend, Subproblem.of(program, objective), run, settings)
            if outcome.status == "infeasible":
                run.infeasible()
    return run.x is not None


def maximise_fractile(program: Program, aim: Fractile, run: Run, backend: Backend) -> None:
    """One solve: the score is linear, or it is the slack of its own level set."""
    if math.isfinite(aim.span[1]):
        run.bound_score(aim.span[1])
    subproblem, start = Subproblem.of(program, aim.gain), run.x
    if aim.risk is not None:
        subproblem = subproblem.maximising_slack(aim.level_set(aim.constant), [1.0], -np.inf, np.inf)
        start = None if start is None else np.append(start, 0.0)
    settings = replace(gaps(program, run.remaining), start=start)
    outcome = ask(backend, replace(subproblem, offset=aim.constant), run, settings)
    if outcome.status == "infeasible" and aim.weight == math.inf:
        if first_point(program, run, backend):
            run.bound_score(-math.inf)
            run.remark("every point has some risk, so no finite value can be promised with certainty")
    else:
        report(outcome, run)


def report(outcome: Outcome, run: Run) -> None:
    """Pass on what a solve of the whole program has proved, unless a rechecked point contradicts it."""
    if outcome.status == "unbounded":
        run.unbounded()
    elif outcome.status == "infeasible" and run.x is None:
        run.infeasible()
    elif math.isfinite(outcome.bound) and outcome.bound >= run.score - score_tolerance(run):
        run.bound_score(outcome.bound)


def score_tolerance(run: Run) -> float:
    """How far a score may be from the incumbent's and still equal it; 0 without an incumbent."""
    return 0.0 if run.x is None else float(run.program.tolerance(run.x))


def next_level(run: Run) -> float:
    """The level just above the incumbent: if no point reaches it, the incumbent is optimal."""
    if step := float(run.program.value_step):
        # As near the next value as a bound may lie and still be rounded down.
        at_zero = float(run.program.aim.score(np.zeros(run.program.n)))
        return run.score + step * max(WHOLE_GAP, 0.999 - ROUNDING * abs(run.score - at_zero) / step)
    return run.score + score_tolerance(run) / 2


def is_affine(aim: Criterion) -> bool:
    """Whether slack in the level set, at the right rates, is the very gain in score."""
    return aim.level_rates() is not None


def rated_level_set(aim: Criterion, level: float, x: Array) -> tuple[list[Cone], list[float]]:
    """The level set, and for each inequality how fast it tightens at `x` as the level rises.

    With these rates, the largest common slack is a Newton step on the level (Dinkelbach; Crouzeix,
    Ferland and Schaible for several ratios).
    """
    step = 1e-4 * max(1.0, abs(level))
    if level + step > aim.span[1]:
        step = -step
    parts = aim.level_sets(level)
    nearby = aim.level_sets(level + step) if math.isfinite(level) else [[] for _ in parts]
    exact: Sequence[float | None] = aim.level_rates() or [None] * len(parts)
    cones, rates = [], []
    for part, near, known in zip(parts, nearby, exact, strict=True):
        excess = [max((float(cone.excess(x)) for cone in each), default=math.nan) for each in (part, near)]
        rate = (excess[1] - excess[0]) / step if known is None else known
        for cone in part:
            # Where the level does not move the inequality, as at a step, its own size must do.
            size = float(cone.terms(x)) or (abs(cone.limit) if math.isfinite(cone.limit) else 0) or cone.size
            cones.append(cone)
            rates.append(rate if known or TOLERANCE * size < rate < size / ROUNDING else size)
    return cones, rates


def probe(
    program: Program, run: Run, backend: Backend, level: float, *, from_scratch: bool = False
) -> Answer:
    """Find a point whose score reaches `level`, or bound the score by it. There must be an incumbent.

    It seeks the point deepest inside the level set, from the incumbent; `from_scratch`, any point there.
    """
    aim, x, before = program.aim, run.x, run.score
    assert x is not None
    cones, rates = rated_level_set(aim, level, x)
    if any(cone.is_impossible for cone in cones):
        run.bound_score(level)
        return "refuted"
    margin = min(aim.tolerance(level, x), program.value_step or math.inf) / 4
    affine = is_affine(aim) and not from_scratch
    # Slack beyond the top score is of no use, and proving the largest would cost time.
    highest = aim.span[1] - level if affine else 10 * max(1.0, min(abs(level), FAR))
    if math.isfinite(aim.span[1]) and not affine:
        highest = 1.5 * max(aim.span[1] - level, margin)
    lowest = 0.0 if from_scratch else -np.inf
    subproblem = Subproblem.of(program, aim.guide()).maximising_slack(cones, rates, lowest, highest)
    settings = Settings(run.remaining, absolute_gap=ANY_POINT, relative_gap=0.0, threshold=0.0)
    if not from_scratch:
        settings = replace(settings, absolute_gap=margin, start=np.append(x, 0.0))
    for gap in (settings.absolute_gap, 0.0):
        outcome = ask(backend, subproblem, run, replace(settings, absolute_gap=gap))
        if run.score > before and run.score >= level - margin:
            if affine and run.score - margin <= level + outcome.bound < math.inf:
                run.bound_score(level + max(outcome.bound, 0.0))
            return "reached"
        if outcome.bound < 0 or (affine and outcome.bound < math.inf):
            run.bound_score(level + max(outcome.bound, 0.0))
        if outcome.bound < 0:
            return "refuted"
        if outcome.status != "optimal" or run.is_proved:
            break
    return "unknown"


def settle_extremes(program: Program, run: Run, backend: Backend) -> bool:
    """Get an incumbent with a finite score, and rule out an infinite one. True if a search is left to do."""
    if not first_point(program, run, backend):
        return False
    top = program.aim.span[1]
    run.bound_score(top)
    if top == math.inf and not run.is_proved and program.aim.as_fractile() is None:
        probe(program, run, backend, math.inf)
    level, answer = -1.0, "refuted"
    while run.score == -math.inf and run.remaining > 0:
        if level < -FAR or not program.aim.level_set(level):
            if answer == "refuted":
                run.bound_score(-math.inf)
            return False
        answer = probe(program, run, backend, level)
        level *= 4
    return not run.is_proved and run.remaining > 0
