"""Our fastest way to a proved optimum: every search that suits the program, taking turns."""

import math
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import numpy as np

from frpexp.backends import choice
from frpexp.backends.solvers import options as solver_options
from frpexp.backends.subproblem import Outcome, Settings, Subproblem
from frpexp.backends.tightening import without_big_m
from frpexp.core.errors import InputError, Unsupported
from frpexp.core.parameters import OneOf
from frpexp.core.run import Run
from frpexp.methods import relaxation
from frpexp.methods.enumeration import enumerate_points
from frpexp.methods.exact import compilation
from frpexp.methods.exact.interleaving import Interleaving
from frpexp.methods.exact.routes import ROUTES, TREE, Route, has_few_points
from frpexp.methods.proving.level_search import optimise
from frpexp.methods.proving.lexicographic import make_pareto_optimal
from frpexp.program import Program
from frpexp.program.lattice import log_count

NONCONVEX_POINTS = 5.7
"""What the tree declines is mostly not convex, and slow in SCIP. 10 to this power points are enumerated."""

BackendName = Annotated[str, OneOf(("auto", *ROUTES, "highs", "scip", "cbc"), choice.backend_names)]


def exact(
    program: Program, run: Run, *, backend: BackendName = "auto", options: dict[str, Any] | None = None
) -> None:
    """A proved optimum for every model; at a time limit, the best point and a valid bound.

    `options` are the settings of the solver named as `backend`, or else of HiGHS or SCIP by their names.
    """
    backend = _backend_of({"backend": backend, "options": options})
    prove(program, run, backend, options)
    # Enumeration breaks the ties itself.
    has_ties = len(program.criteria) > 1 or bool(program.memberships)
    if has_ties and run.is_proved and not (backend == "auto" and has_few_points(program)):
        # Where a route of ours cannot break a tie, the optimum that it has proved is still worth having.
        prover = partial(prove, backend="auto" if backend in ROUTES else backend, options=options)
        # Among nonconvex continuous ties, a proof may never end.
        with run.shortened(math.inf if program.integer.all() else max(60.0, 20 * run.elapsed)):
            make_pareto_optimal(program, run, prover)


def check_parameters(parameters: Mapping[str, Any]) -> None:
    """Refuse a wrong option before any run."""
    if parameters.get("options"):
        if (backend := _backend_of(parameters)) in ROUTES:
            raise InputError(f"options: the back end {backend} has none; they are for highs, scip and PuLP's")
        solver_options.checked(backend, parameters["options"])


def _backend_of(parameters: Mapping[str, Any]) -> str:
    backend, options = str(parameters.get("backend", "auto")).lower(), parameters.get("options")
    return solver_options.solver_for(options) if backend == "auto" and options else backend


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    """Import and compile before the clock starts. For a single solve, see `compilation`."""
    backend = _backend_of(parameters)
    if backend == "auto" and has_few_points(program):
        return
    relaxation.warm_up(program, parameters)
    if backend in ROUTES:
        ROUTES[backend].kernels.compile()
    elif backend != "auto":
        choice.named(backend)
    elif not compilation.is_single_solve():
        for route in _fitting(program):
            route.kernels.compile()
            if route is TREE:
                compilation.MEMETIC.compile()
    elif routes := _fitting(program):
        if not routes[0].kernels.is_ready():
            # A trial shows whether the problem is small, and leaves enough patience for the solve itself.
            _try_uncompiled(program, Run(program), routes[0], share=1 / 3)
        # Loading what is on disk must not be left to the clock.
        if TREE in [route for route in routes if route.kernels.is_ready()]:
            compilation.MEMETIC.is_ready()


def prove(
    program: Program, run: Run, backend: str = "auto", options: Mapping[str, Any] | None = None
) -> None:
    """Optimise the program's aim, with no regard to ties. The note `route` says what did it."""
    route = backend
    if backend == "auto":
        route = _by_best_route(program, run)
    elif backend in ROUTES:
        _by_named_route(program, run, ROUTES[backend])
    else:
        _by_solver(program, run, backend, options=options)
    run.note(route=route)
    if not run.is_settled and run.score_bound == math.inf:
        run.bound_score(_bound_from_box(program))


def _fitting(program: Program) -> list[Route]:
    return [route for route in ROUTES.values() if route.fits(program)]


def _by_best_route(program: Program, run: Run) -> str:
    """Returns the name of the route that settled the run or, if none did, of all that were at work."""
    if has_few_points(program):
        enumerate_points(program, run)
        return "enumerate"
    routes, solver = _fitting(program), choice.first_choice(program.is_linear, bool(program.integer.any()))
    if routes and not routes[0].kernels.is_ready():
        _try_uncompiled(program, run, routes[0], share=1.0)
        if run.is_settled or run.remaining == 0:
            return solver
    searches = {route.name: route.search(program, run) for route in routes if route.kernels.is_ready()}
    turns = Interleaving(program, run, searches)

    def general(pause: Callable[[], bool] | None) -> None:
        nonlocal solver
        is_declined = pause is None and TREE in routes and not program.is_linear
        if is_declined and log_count(*program.box()) <= NONCONVEX_POINTS:
            solver = "enumerate"
            enumerate_points(program, run)
        else:
            _by_solver(program, run, "auto", pause)

    turns.prove(general)
    return turns.finisher or "+".join([solver] if run.is_settled else [*searches, solver])


def _try_uncompiled(program: Program, run: Run, route: Route, share: float) -> None:
    """Give the general solver a `share` of the patience that is left, and compile the route if it fails."""
    began = run.elapsed
    with run.shortened(share * max(route.kernels.patience, 0.0)), suppress(Unsupported):
        _by_solver(program, run, "auto")
    route.kernels.patience -= run.elapsed - began
    if not run.is_settled and run.remaining > 0:
        route.kernels.compile()


def _by_named_route(program: Program, run: Run, route: Route) -> None:
    if not route.fits(program):
        raise Unsupported(f"the back end {route.name} takes {route.takes}")
    with closing(route.alone(program, run)) as steps:
        for _ in steps:
            if run.is_settled or run.remaining == 0:
                break


def _by_solver(
    program: Program,
    run: Run,
    backend: str,
    pause: Callable[[], bool] | None = None,
    options: Mapping[str, Any] | None = None,
) -> None:
    verified = choice.automatic if backend == "auto" else choice.named(backend, options)

    def solver(subproblem: Subproblem, settings: Settings) -> Outcome:
        return verified(subproblem, replace(settings, pause=pause))

    # A search on levels, or a solver behind PuLP, has no bound to show when it is stopped.
    silent = backend not in ("auto", "highs", "scip") or program.aim.as_fractile() is None
    if silent and pause is None and 0 < run.remaining < math.inf and program.integer.any():
        relaxation.pass_on_bound(relaxation.solve_relaxed(without_big_m(program), run.remaining / 10), run)
    if not run.is_settled and run.remaining > 0:
        optimise(program, run, solver)


def _bound_from_box(program: Program) -> float:
    """What the bounds on the variables alone allow."""
    aim = program.aim.as_fractile()
    if aim is None or aim.weight < 0:
        return program.aim.span[1]
    used = aim.gain != 0
    return float(aim.gain[used] @ np.where(aim.gain > 0, program.upper, program.lower)[used] + aim.constant)
