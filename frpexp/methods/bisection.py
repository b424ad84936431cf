"""Bisection on the level: the baseline of Hasuike et al.

The optimum lies between the incumbent's score and the lowest level that is known to be empty. Each step asks
for any point in the level set halfway between them, and moves one of the two ends.
"""

import math
from collections.abc import Mapping
from typing import Any

from frpexp.backends import choice
from frpexp.backends.subproblem import Backend, Outcome, Settings, Subproblem
from frpexp.core import statuses
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods.proving.queries import maximise_fractile, next_level, probe, settle_extremes
from frpexp.methods.relaxation import solve_relaxed
from frpexp.program import Program
from frpexp.program.criteria import Fractile

MOST_STEPS = 200
"""No interval can be halved to 1e-6 of an optimum of 0, so the steps are limited too."""


def bisection(program: Program, run: Run) -> None:
    """Bisect on the level to 1e-6, solving an integer program from scratch at every step."""
    bisect(program, run, _solver)


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    choice.load_nonlinear_solvers()


def _solver(subproblem: Subproblem, settings: Settings) -> Outcome:
    return choice.named("scip" if subproblem.cones else "highs")(subproblem, settings)


def bisect(program: Program, run: Run, backend: Backend) -> None:
    aim, fractile = program.aim, program.aim.as_fractile()
    if fractile is not None and _has_no_bracket(program, fractile, run):
        maximise_fractile(program, fractile, run, backend)
        return
    if not settle_extremes(program, run, backend):
        return
    # A quarter of the score's own size, or of what one typical variable can add to a score of 0.
    size = max(abs(run.score), aim.tolerance(0.0) / TOLERANCE) or float(aim.terms(program.region.magnitudes))
    step, steps = (size or 1.0) / 4, 0
    while not run.is_proved and run.remaining > 0:
        if run.score_bound < math.inf:
            level = max((run.score + run.score_bound) / 2, next_level(run))
        else:
            level, step = run.score + step, 2 * step
        steps += 1
        if probe(program, run, backend, level, from_scratch=True) == "unknown" or steps == MOST_STEPS:
            break
    run.note(steps=steps)


def _has_no_bracket(program: Program, aim: Fractile, run: Run) -> bool:
    if math.isinf(aim.weight):
        return True
    open_ended = math.isinf((program.upper - program.lower).max())
    return open_ended and solve_relaxed(program, run.remaining).claim == statuses.UNBOUNDED
