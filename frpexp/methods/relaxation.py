"""The continuous relaxation."""

from collections.abc import Mapping
from typing import Any

from frpexp.backends.choice import automatic, load_nonlinear_solvers
from frpexp.backends.subproblem import Backend
from frpexp.core import statuses
from frpexp.core.run import Run
from frpexp.methods.proving.level_search import optimise
from frpexp.program import Program
from frpexp.program.program import Relaxation


def relaxation(program: Program, run: Run) -> None:
    """The continuous relaxation: a fractional point and a valid bound."""
    relaxed = solve_relaxed(program, run.remaining)
    pass_on_bound(relaxed, run)
    if relaxed.x is not None and relaxed.claim is None:
        run.relaxed(relaxed.x)


def warm_up(program: Program, parameters: Mapping[str, Any]) -> None:
    if not program.is_linear:
        load_nonlinear_solvers()


def solve_relaxed(program: Program, time_limit: float | None, backend: Backend = automatic) -> Run:
    """The finished run on the program with integrality dropped."""
    continuous = program.continuous()
    run = Run(continuous, time_limit=time_limit)
    optimise(continuous, run, backend)
    return run


def pass_on_bound(relaxed: Run, run: Run) -> None:
    """What holds for a relaxation's run and carries over to the program's."""
    if relaxed.claim == statuses.INFEASIBLE:
        if run.x is None:
            run.infeasible()
    elif relaxed.claim == statuses.UNBOUNDED:
        if run.program.integer.any():
            run.remark("the relaxation is unbounded, so the problem is unbounded or infeasible")
        else:
            run.unbounded()
    elif relaxed.has_bound:
        run.bound_score(max(relaxed.score_bound, relaxed.score))
    if relaxed.last_doubt and not relaxed.is_settled:
        run.doubt(relaxed.last_doubt)


def relaxed_solution(program: Program, time_limit: float | None) -> Relaxation | None:
    run = solve_relaxed(program, time_limit)
    if run.x is None or run.claim is not None:
        return None
    return Relaxation(run.x, run.result(runtime=0, cpu_time=0).bound)
