"""Our fastest way to a proved optimum."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any

import numpy as np

from frpexp.backends import choice
from frpexp.methods import relaxation
from frpexp.methods.enumeration import enumerate_points, magnitude
from frpexp.methods.lexicographic import make_pareto_optimal
from frpexp.methods.search import optimise
from frpexp.parameters import OneOf
from frpexp.program import Program
from frpexp.program.criteria import Fractile
from frpexp.reporting import Run

FEW_POINTS = 4.4
"""Up to 10 to this power points, looking at all of them is quicker than starting any solver."""

BackendName = Annotated[str, OneOf(("auto", "tree", "highs", "scip", "cbc"), choice.backend_names)]


def exact(program: Program, run: Run, *, backend: BackendName = "auto") -> None:
    """A proved optimum for every model; at a time limit, the best point and a valid bound."""
    prove(program, run, backend)
    if len(program.criteria) > 1 and run.is_proved and not _is_tiny(program, backend):
        make_pareto_optimal(program, run, partial(prove, backend=backend))


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    backend = parameters.get("backend", "auto")
    if not _is_tiny(program, backend):
        relaxation.warm_up(program, parameters)
    if backend not in ("auto", "tree"):
        choice.named(backend)


def prove(program: Program, run: Run, backend: str = "auto") -> None:
    """Optimise the program's aim, with no regard to ties."""
    if _is_tiny(program, backend):
        enumerate_points(program, run)
    else:
        solver = choice.automatic if backend == "auto" else choice.named(backend)
        if _needs_early_bound(program, run, backend):
            relaxation.pass_on_bound(relaxation.solve_relaxed(program, run.remaining / 10), run)
        if not run.is_settled:
            optimise(program, run, solver)
    if not run.is_settled and not run.has_bound:
        run.bound_score(_bound_from_box(program))


def _is_tiny(program: Program, backend: str) -> bool:
    if backend != "auto" or program.is_linear or not program.integer.all():
        return False
    return magnitude(program.lower, program.upper) <= FEW_POINTS


def _needs_early_bound(program: Program, run: Run, backend: str) -> bool:
    """A search on levels, or a solver behind PuLP, has no bound to show when it is stopped."""
    silent = backend not in ("auto", "highs", "scip") or not isinstance(program.aim, Fractile)
    return silent and run.remaining < np.inf and bool(program.integer.any())


def _bound_from_box(program: Program) -> float:
    """What the bounds on the variables alone allow."""
    aim = program.aim
    if not isinstance(aim, Fractile) or aim.weight < 0:
        return aim.span[1]
    used = aim.gain != 0
    return float(aim.gain[used] @ np.where(aim.gain > 0, program.upper, program.lower)[used] + aim.constant)
