"""What a heuristic needs before it searches: a finite box, the relaxation and a feasible point."""

from dataclasses import replace

import numpy as np

from frpexp.backends.choice import automatic
from frpexp.backends.subproblem import ANY_VALUE, Outcome, Settings, Subproblem
from frpexp.core import statuses
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.methods.proving.queries import first_point
from frpexp.methods.relaxation import pass_on_bound, solve_relaxed
from frpexp.program import Program
from frpexp.program.criteria import Fractile
from frpexp.program.risk import BinaryRisk
from frpexp.program.variants import risks_of, with_risks

_MOST_SOLVES = 40
"""Convex solves for one relaxation in all. A count, not a time, so that a seed fixes the search."""

_TRIES = 4
"""For one subproblem, to get a solution, and then another with the tangents at the first."""


def integer_box(program: Program) -> tuple[Array, Array]:
    """Finite bounds on every variable, as tight as the rows make them one at a time."""
    if not program.integer.all():
        name = program.names[int(np.argmin(program.integer))]
        raise Unsupported(f"it searches integer variables only, and {name} is continuous")
    lower, upper = program.box()
    if (endless := ~np.isfinite(upper - lower)).any():
        name = program.names[int(np.argmax(endless))]
        raise Unsupported(f"it needs bounded variables, and the constraints imply no bound on {name}")
    if (upper - lower > 1).any():
        tight = replace(program.region, lower=lower, upper=upper).implied_bounds
        if (tight[0] <= tight[1]).all():
            return tight
    return lower.copy(), upper.copy()


def relaxed_point(program: Program, run: Run, box: tuple[Array, Array], share: float) -> Array | None:
    """The relaxation's solution, found in a `share` of the time left. What it proves is passed on to `run`.

    For independent risks on 0-1 variables it has the variance Σσⱼ²xⱼ of Hasuike et al.: with xⱼ² it would
    spread itself over many fractions, which say little about whole points. That relaxation, like any other
    that is not convex, is only solved to a local optimum, and nothing is passed on.
    """
    boxed, seconds = replace(program, lower=box[0], upper=box[1]), share * run.remaining
    loose = with_risks(
        boxed, lambda r: BinaryRisk(r.variances, None, r.constant) if r.is_linear_in(boxed.binary) else r
    )
    backend = _Convexified((box[0] + box[1]) / 2)
    try:
        relaxed = solve_relaxed(loose, seconds, backend)
    except Unsupported:
        return None
    if backend.is_exact and not any(isinstance(risk, BinaryRisk) for risk in risks_of(loose)):
        pass_on_bound(relaxed, run)
    return None if relaxed.x is None else np.clip(relaxed.x, *box)


def feasible_point(program: Program, run: Run) -> Array | None:
    """Any point that a solver finds, with no regard to the objective. If there is none, `run` is told."""
    aimless = replace(program, aim=Fractile(1, np.zeros(program.n), 0.0))
    search = Run(aimless, time_limit=run.remaining)
    first_point(aimless, search)
    if search.claim == statuses.INFEASIBLE:
        run.infeasible()
    point: Array | None = search.x
    return point


class _Convexified:
    """A backend for continuous subproblems that puts tangents in the place of concave cones.

    A global solver could take longer than the whole search, and stopping it by the clock would make the
    search depend on the machine's speed.
    """

    def __init__(self, centre: Array) -> None:
        self.centre = centre
        self.is_exact = True
        self.solves = 0

    def __call__(self, subproblem: Subproblem, settings: Settings) -> Outcome:
        curved = subproblem.cones
        concave = [cone for cone in curved if cone.weight < 0 or isinstance(cone.risk, BinaryRisk)]
        convex = subproblem
        if concave:
            convex = replace(subproblem, cones=tuple(c for c in curved if c not in concave), slack=None)
            settings = replace(settings, threshold=ANY_VALUE, start=None)
        self.is_exact &= not concave
        outcome, found = Outcome("stopped"), 0
        for _ in range(min(_TRIES if concave else 1, _MOST_SOLVES - self.solves)):
            self.solves += 1
            latest = automatic(convex.with_cones([cone.tangent(self.centre) for cone in concave]), settings)
            if latest.x is None:
                # A tangent far from the origin can shut out every point, though its cone does not.
                self.centre = self.centre / 4
            else:
                self.centre, found = latest.x, found + 1
            outcome = latest if latest.x is not None or not found else outcome
            if found == 2:
                break
        return outcome
