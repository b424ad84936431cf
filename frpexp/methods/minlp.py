"""What a user would write without us: the natural nonlinear formulation, handed to SCIP."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from frpexp.backends import choice
from frpexp.backends.scaling import scaled
from frpexp.backends.solvers import options as solver_options
from frpexp.backends.solvers import scip
from frpexp.backends.subproblem import Settings, Subproblem
from frpexp.backends.tightening import tightened
from frpexp.backends.trusted_range import USUAL_SPREAD, widest_spread
from frpexp.core.errors import Unsupported
from frpexp.core.run import Run
from frpexp.core.tolerances import TOLERANCE
from frpexp.methods.bisection import bisect
from frpexp.methods.proving.level_search import optimise
from frpexp.methods.proving.queries import is_affine, offer_if_valid, score_tolerance, settle_extremes
from frpexp.program import Program
from frpexp.program.cone import Cone
from frpexp.program.criteria import FAR, Ratio
from frpexp.program.variants import risks_of


def minlp(
    program: Program,
    run: Run,
    *,
    form: Literal["cone", "sqrt"] = "cone",
    options: dict[str, Any] | None = None,
) -> None:
    """The natural nonlinear formulation handed to SCIP: a second opinion.

    `options` are SCIP's own settings.
    """
    if form == "sqrt" and not all(risk.is_linear_in(program.binary) for risk in risks_of(program)):
        raise Unsupported("the form sqrt needs 0-1 variables with independent risks")
    backend = choice.named("scip", options, form=form)
    if program.aim.as_fractile() is not None or is_affine(program.aim):
        optimise(program, run, backend)
    elif (ratio := program.aim.as_ratio()) is None:
        bisect(program, run, backend)
    elif settle_extremes(program, run, backend):
        _maximise_ratio(program, run, ratio, form, solver_options.checked("scip", options) if options else {})
    if not run.is_settled and run.remaining > 0 and not options:
        # SCIP's tolerance on squares and products can leave a gap above ours.
        optimise(program, run, choice.named("scip"))


def check_parameters(parameters: Mapping[str, Any]) -> None:
    """Refuse a wrong option before any run."""
    if parameters.get("options"):
        solver_options.checked("scip", parameters["options"])


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    choice.load_nonlinear_solvers()


def _maximise_ratio(
    program: Program, run: Run, ratio: Ratio, form: scip.Form, options: Mapping[str, Any]
) -> None:
    """Maximise z with z·σ(x) ≤ gain·x + constant. σ enters from above for z ≥ 0, and from below otherwise."""
    if (region := tightened(Subproblem.of(program, np.zeros(program.n)))) is None:
        return
    problem = scaled(region, keep=np.ones(program.n, dtype=bool))
    # At z = 1, where the two sides weigh as they do in the ratio.
    cone = problem.cone(Cone(-ratio.gain, ratio.constant, 1.0, ratio.risk))
    if cone.risk is None:
        return
    settings = Settings(
        run.remaining, absolute_gap=TOLERANCE / 2, on_point=partial(offer_if_valid, run), options=options
    )
    for low, high in ((0.0, FAR), (-FAR, 0.0)):
        formulation = scip.Formulation(problem.subproblem, form)
        z = formulation.model.addVar(lb=low, ub=high)
        sigma = cone.weight * formulation.sigma(cone.risk, from_above=high > 0)
        formulation.model.addCons(z * sigma + formulation.linear(cone.coefficients) <= cone.limit)
        formulation.model.setObjective(z, "maximize")
        outcome = formulation.optimise(problem.settings(settings))
        offer_if_valid(run, None if outcome.x is None else problem.point(outcome.x))
        seen = problem.subproblem.with_cones([replace(cone, weight=-cone.weight)])
        spread = widest_spread(region, replace(problem, subproblem=seen), outcome.x)
        if spread.ratio > USUAL_SPREAD or solver_options.weaken_proofs("scip", options):
            return
        bound = low if outcome.status == "infeasible" else outcome.bound
        if bound < FAR and (score := ratio.to_score(bound)) >= run.score - score_tolerance(run) / 10:
            run.bound_score(score)
        if outcome.status != "infeasible":
            return
