"""The relaxation hybrid of Hasuike et al., and its counterpart for linear problems.

It solves the continuous relaxation, replaces each risk by its tangent at that solution, and solves the linear
integer program that is left. On a linear problem it fixes the variables that the relaxation puts at a bound,
except for a core. Either way it is a heuristic, whose only bound is the relaxation's.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from frpexp.backends import choice
from frpexp.backends.choice import automatic
from frpexp.backends.subproblem import ANY_VALUE, Settings, Subproblem
from frpexp.backends.tightening import without_big_m
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.parameters import Range
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods import relaxation
from frpexp.methods.proving import chords
from frpexp.methods.proving.queries import ask, gaps, offer_if_valid, rated_level_set, report
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.criteria import FAR, Fractile
from frpexp.program.risk import BinaryRisk
from frpexp.program.variants import risks_of, with_risks


def hybrid(program: Program, run: Run, *, core: Annotated[int, Range(0)] = 20) -> None:
    """Solve the relaxation, then one linear integer program shaped by it. `core` is for linear problems."""
    program = without_big_m(program)
    if program.is_linear and (aim := program.aim.as_linear()) is not None:
        _solve_core(program, aim, run, core)
    else:
        _linearise(program, run)


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    relaxation.warm_up(program, parameters)


def _solve_core(program: Program, aim: Fractile, run: Run, core: int) -> None:
    """Fix what the relaxation puts at a bound, but for the `core` with the smallest reduced costs."""
    whole = replace(Subproblem.of(program, aim.gain), offset=aim.constant)
    relaxed = automatic(whole.continuous(), Settings(run.remaining))
    if relaxed.x is None or relaxed.reduced_costs is None or relaxed.bound == math.inf:
        is_final = relaxed.status == "infeasible" or run.remaining == 0
        report(relaxed if is_final else ask(automatic, whole, run, gaps(program, run.remaining)), run)
        return
    run.bound_score(relaxed.bound)
    near = TOLERANCE * np.where(program.integer, 1.0, program.region.magnitudes)
    at_lower = relaxed.x - program.lower <= near
    corner = np.where(at_lower, program.lower, program.upper)
    # What a step away from the corner costs; for a continuous variable, a step of its typical size.
    costs = np.maximum(np.where(at_lower, -1, 1) * relaxed.reduced_costs, 0.0) * near / TOLERANCE
    candidates = np.flatnonzero(np.abs(relaxed.x - corner) <= near)
    candidates = candidates[np.argsort(costs[candidates], kind="stable")]
    while True:
        fixed = candidates[core:]
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[fixed] = upper[fixed] = corner[fixed]
        outcome = ask(automatic, replace(whole, lower=lower, upper=upper), run, gaps(program, run.remaining))
        if outcome.status != "infeasible" or not len(fixed):
            break
        core = max(2 * core, 8)
    # A point outside the core moves a fixed variable, and an integer one pays its whole reduced cost.
    outside = relaxed.bound - (costs * program.integer)[fixed].min(initial=math.inf)
    report(outcome._replace(bound=max(outcome.bound, outside)), run)
    run.note(free_variables=program.n - len(fixed))


def _linearise(program: Program, run: Run) -> None:
    """Problems (26) and (30) of the paper: the tangent of √w at x̄ has the slope 1/γ, γ = 2·√w(x̄)."""
    risks = risks_of(program)
    loose, backend = program, automatic
    if risks and all(risk.is_linear_in(program.binary) for risk in risks) and _is_boxed(program):
        loose = with_risks(program, lambda risk: BinaryRisk(risk.variances, None, risk.constant))
        backend = _by_chords
    relaxed = relaxation.solve_relaxed(loose, run.remaining / 2, backend)
    relaxation.pass_on_bound(relaxed, run)
    if relaxed.x is None or relaxed.claim is not None:
        return
    offer_if_valid(run, relaxed.x)
    if run.is_proved:
        return
    x, low = relaxed.x, program.aim.span[0]
    level = min(max(relaxed.score, low + TOLERANCE, -FAR), FAR if math.isinf(relaxed.score) else math.inf)
    cones, rates = rated_level_set(loose.aim, level, x)
    tangents = [_tangent(cone, x) for cone in cones]
    highest = max(abs(level), float(program.aim.terms(x))) if program.aim.as_fractile() else 0.0
    highest = highest or max(1.0, abs(level))
    # Any good point will do, so no second route is asked for a proof.
    settings = Settings(run.remaining, program.tolerance(x) / 2, threshold=ANY_VALUE)
    bare = replace(program, cones=(), min_satisfaction=None)
    linear = Subproblem.of(bare, x, [_tangent(cone, x) for cone in loose.all_cones])
    subproblem = linear.maximising_slack(tangents, rates, -np.inf, highest)
    offer_if_valid(run, automatic(subproblem, settings).x)
    if run.x is None and run.remaining > 0:
        # The tangents of the chance constraints were too strict or too lax: hold to the true ones.
        subproblem = Subproblem.of(program, x).maximising_slack(tangents, rates, -np.inf, highest)
        try:
            outcome = choice.named("highs")(subproblem, settings)
        except Unsupported:
            outcome = automatic(subproblem, settings)
        if outcome.status == "infeasible":
            run.infeasible()
        offer_if_valid(run, outcome.x)


def _is_boxed(program: Program) -> bool:
    return bool(np.isfinite(program.upper - program.lower).all())


def _by_chords(subproblem: Subproblem, settings: Settings) -> Any:
    """A factor's |b·x| is no √w, and goes to the usual solvers."""
    if subproblem.cones and all(isinstance(cone.risk, BinaryRisk) for cone in subproblem.cones):
        return chords.solve(subproblem, settings)
    return automatic(subproblem, settings)


def _tangent(cone: Cone, x: Array) -> Cone:
    return replace(cone, weight=float(np.clip(cone.weight, -FAR, FAR))).tangent(x)
