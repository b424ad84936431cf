"""Questions to a backend about a program: any point, the best fractile, a point in a level set."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np

from frpexp.backends.choice import automatic
from frpexp.backends.subproblem import Backend, Outcome, Settings, Subproblem
from frpexp.core.arrays import Array
from frpexp.core.run import Run
from frpexp.core.tolerances import ROUNDING, tolerance_at
from frpexp.program import Program
from frpexp.program.aims import Maximin
from frpexp.program.cone import Cone
from frpexp.program.criteria import FAR, Criterion, Fractile

Answer = Literal["reached", "refuted", "unknown"]


def offer_if_valid(run: Run, x: Array | None) -> bool:
    """Offer a solver's point, whose columns beyond the program's are dropped, unless it would fail."""
    if x is None:
        return False
    x = x[: run.program.n]
    # A solver's 1e-15 stands for 0, and only an exact 0 has no risk.
    for point in (np.where(np.abs(x) < ROUNDING, 0.0, x), x):
        if run.program.feasible(point):
            return run.offer(point)
    return False


def ask(
    backend: Backend, subproblem: Subproblem, run: Run, settings: Settings, done: Callable[[], bool]
) -> Outcome:
    """Solve and offer. If the solver has finished but we are not `done`, solve again more tightly."""
    settings = replace(settings, on_point=lambda x: offer_if_valid(run, x))
    outcome = backend(subproblem, settings)
    offer_if_valid(run, outcome.x)
    if outcome.status == "optimal" and not done():
        outcome = backend(subproblem, replace(settings, tight=True))
        offer_if_valid(run, outcome.x)
    return outcome


def first_point(program: Program, run: Run, backend: Backend = automatic) -> bool:
    """Offer a valid point, a fair one if that is cheap, or report that there is none. True if found."""
    settings = Settings(run.remaining, relative_gap=0.5)
    for objective in (program.aim.guide(), np.zeros(program.n)):
        if run.x is None:
            outcome = ask(
                backend, Subproblem.of(program, objective), run, settings, lambda: run.x is not None
            )
            if outcome.status == "infeasible":
                run.infeasible()
            if outcome.status != "unbounded":
                break
    return run.x is not None


def maximise_fractile(program: Program, aim: Fractile, run: Run, backend: Backend) -> None:
    """One solve: the score is linear, or it is the slack of its own level set."""
    if aim.risk is None:
        subproblem, start = replace(Subproblem.of(program, aim.gain), offset=aim.constant), run.x
    else:
        (cone,) = aim.level_set(0)
        unit = 1 / cone.comfortable_scale
        subproblem = Subproblem.of(program, aim.gain).maximising_slack(
            [cone.scaled(1 / unit)], [1], -np.inf, np.inf
        )
        subproblem = replace(subproblem, objective=unit * subproblem.objective)
        start = np.append(run.x, run.score / unit) if run.x is not None and math.isfinite(run.score) else None
    settings = Settings(run.remaining, start=start)
    if program.is_integral:
        settings = replace(settings, absolute_gap=0.5, relative_gap=0.0)
    for tight in (False, True):
        outcome = backend(
            subproblem, replace(settings, tight=tight, on_point=lambda x: offer_if_valid(run, x))
        )
        offer_if_valid(run, outcome.x)
        if outcome.status == "infeasible" and aim.weight == math.inf:
            if first_point(program, run, backend):
                run.bound_score(-math.inf)
                run.remark("every point has some risk, so no finite value can be promised with certainty")
        else:
            report(outcome, run)
        if run.is_settled or outcome.status != "optimal":
            return


def report(outcome: Outcome, run: Run) -> None:
    """Pass on what a solve of the whole program has proved, unless a rechecked point contradicts it."""
    if outcome.status == "unbounded":
        run.unbounded()
    elif outcome.status == "infeasible" and run.x is None:
        run.infeasible()
    elif math.inf > outcome.bound >= run.score - tolerance_at(run.score):
        run.bound_score(outcome.bound)


def next_level(run: Run) -> float:
    """The level just above the incumbent: if no point reaches it, the incumbent is optimal."""
    if run.program.is_integral:
        # Far enough under the next whole value that a bound there is rounded down.
        return run.score + max(0.5, 1.0 - 1e-3 - 2e-12 * abs(run.score))
    return run.score + tolerance_at(run.score) / 2


def is_affine(aim: Criterion) -> bool:
    """Whether slack in the level set, at the right rates, is the very gain in score."""
    if isinstance(aim, Maximin):
        return all(membership.is_affine for membership in aim.memberships)
    return isinstance(aim, Fractile) and math.isfinite(aim.weight)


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
    exact: list[float | None] = [None] * len(parts)
    if is_affine(aim) and isinstance(aim, Maximin):
        exact = [
            float(np.ptp(each.goal.knots) / np.ptp(each.goal.grades).clip(1e-9)) for each in aim.memberships
        ]
    cones, rates = [], []
    for part, near, known in zip(parts, nearby, exact, strict=True):
        excess = [max((float(cone.excess(x)) for cone in each), default=math.nan) for each in (part, near)]
        rate = (excess[1] - excess[0]) / step if known is None else known
        for cone in part:
            usable = rate if known or 1e-6 * cone.size < rate < 1e9 * cone.size else cone.size
            cones.append(cone.scaled(cone.comfortable_scale))
            rates.append(usable * cone.comfortable_scale)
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
    margin = tolerance_at(level) / 4
    affine = is_affine(aim) and not from_scratch
    # Slack beyond the top score is of no use, and proving the largest would cost time.
    highest = min(aim.span[1] - level, FAR**2) if affine else 10 * max(1.0, min(abs(level), FAR))
    if math.isfinite(aim.span[1]) and not affine:
        highest = 1.5 * max(aim.span[1] - level, margin)
    lowest = 0.0 if from_scratch else -np.inf
    subproblem = Subproblem.of(program, aim.guide()).maximising_slack(cones, rates, lowest, highest)
    slack = min([highest, *(-float(cone.excess(x)) / rate for cone, rate in zip(cones, rates, strict=True))])
    settings = Settings(run.remaining, absolute_gap=1e19, relative_gap=0.0)
    if not from_scratch:
        settings = replace(
            settings, absolute_gap=margin, start=np.append(x, slack) if slack > -np.inf else None
        )

    def reached() -> bool:
        return run.score > before and run.score >= level - margin

    for tight in (False, True):
        outcome = backend(
            subproblem, replace(settings, tight=tight, on_point=lambda x: offer_if_valid(run, x))
        )
        offer_if_valid(run, outcome.x)
        # At the tightest tolerances, a slack that is only rounding error is none.
        noise = min(
            (1e-8 * (1 + abs(c.limit)) / rate for c, rate in zip(cones, rates, strict=True)), default=0
        )
        refuted = not reached() and (outcome.bound < 0 or (tight and outcome.bound <= noise))
        if refuted:
            run.bound_score(level)
            return "refuted"
        if affine and outcome.bound < math.inf and level + outcome.bound >= run.score - margin:
            run.bound_score(level + max(outcome.bound, 0.0))
        if reached() or outcome.status != "optimal":
            break
        settings = replace(settings, absolute_gap=0.0)
    return "reached" if reached() else "unknown"


def settle_extremes(program: Program, run: Run, backend: Backend) -> bool:
    """Get an incumbent with a finite score, and rule out an infinite one. True if a search is left to do."""
    if not first_point(program, run, backend):
        return False
    top = program.aim.span[1]
    run.bound_score(top)
    if top == math.inf and not run.is_proved and not isinstance(program.aim, Fractile):
        probe(program, run, backend, math.inf)
    level = -1.0
    while run.score == -math.inf and run.remaining > 0:
        if level < -FAR or not program.aim.level_set(level):
            run.bound_score(-math.inf)
            break
        probe(program, run, backend, level)
        level *= 4
    return not run.is_proved and run.remaining > 0
