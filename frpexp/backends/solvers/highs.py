"""HiGHS, for linear and mixed-integer linear subproblems."""

from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from frpexp.backends.subproblem import (
    INFEASIBLE,
    TIGHT_TOLERANCE,
    Outcome,
    Settings,
    Subproblem,
    infeasible_or_unbounded,
)
from frpexp.core.threads import allowed_threads
from frpexp.core.tolerances import NOISE
from frpexp.program.rows import by_row, row_of_entries, with_entries

Status = highspy.HighsModelStatus
_WITH_A_BOUND = (Status.kOptimal, Status.kTimeLimit, Status.kSolutionLimit, Status.kInterrupt)

USUAL_TOLERANCE = 1e-6
"""HiGHS's default `mip_feasibility_tolerance`, which is absolute."""

IRRATIONAL = np.pi / 3
"""A factor near 1, after which no cost is a fraction with a small denominator."""

WIDEST_ROW = 1e14
"""HiGHS's integer search can crash the process where the entries of one row span more than 10¹⁵."""


def solve(subproblem: Subproblem, settings: Settings) -> Outcome:
    if not _may_lose_a_step(subproblem, settings):
        return _solved(subproblem, settings)
    # HiGHS now sees no step in the objective, and rounds nothing. The absolute gap still ends the search.
    costs, offset = IRRATIONAL * subproblem.objective, IRRATIONAL * subproblem.offset
    outcome = _solved(
        replace(subproblem, objective=costs, offset=offset),
        replace(settings, absolute_gap=IRRATIONAL * settings.absolute_gap),
    )
    return outcome._replace(bound=outcome.bound / IRRATIONAL)


def _may_lose_a_step(subproblem: Subproblem, settings: Settings) -> bool:
    """Whether the rounding error of the objective can exceed HiGHS's tolerance.

    Where the costs are multiples of one step, HiGHS rounds every bound down to such a multiple, with only
    that tolerance to spare. A bound of 50,000,000 that it computes as 49,999,999.99999999 then cuts off
    the optimum.
    """
    if not subproblem.integer.any():
        return False
    terms = float(np.abs(subproblem.objective) @ subproblem.region.magnitudes)
    tolerance = TIGHT_TOLERANCE if settings.tight else USUAL_TOLERANCE
    return NOISE * terms > tolerance * min(settings.absolute_gap or 1.0, 1.0)


def _solved(subproblem: Subproblem, settings: Settings) -> Outcome:
    solver = _loaded(subproblem, settings)
    if solver is None:
        return Outcome("stopped")
    is_mip = bool(subproblem.integer.any())
    if is_mip and settings.start is not None:
        solver.setSolution(subproblem.n, np.arange(subproblem.n, dtype=np.int32), settings.start)
    if is_mip and (on_point := settings.on_point) is not None:
        solver.cbMipImprovingSolution.subscribe(lambda event: on_point(np.array(event.data_out.mip_solution)))
    if is_mip and settings.pause is not None:
        solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(settings.remaining == 0))
    solver.setOptionValue("time_limit", min(settings.remaining, settings.options.get("time_limit", np.inf)))
    if solver.run() == highspy.HighsStatus.kError and solver.getModelStatus() == Status.kNotset:
        # Other code in this process has started HiGHS's one thread pool at another size.
        solver.resetGlobalScheduler(True)
        solver.run()
    status, info = solver.getModelStatus(), solver.getInfo()
    if status == Status.kInfeasible:
        return _confirmed_infeasible(solver, subproblem, settings)
    if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
        return infeasible_or_unbounded(solve, subproblem, settings)
    solution = solver.getSolution()
    x = np.array(solution.col_value) if info.primal_solution_status == 2 else None
    if is_mip:
        trusted = status in _WITH_A_BOUND and np.isfinite(info.mip_dual_bound)
        bound = info.mip_dual_bound if trusted and (x is not None or info.mip_node_count > 0) else np.inf
        return Outcome("optimal" if status == Status.kOptimal else "stopped", x, bound)
    if status != Status.kOptimal:
        return Outcome("stopped", x)
    duals = np.array(solution.row_dual), np.array(solution.col_dual)
    return Outcome("optimal", np.array(solution.col_value), info.objective_function_value, *duals)


def _confirmed_infeasible(solver: Any, subproblem: Subproblem, settings: Settings) -> Outcome:
    """Presolve's dual reductions can call an unbounded problem infeasible."""
    pull = subproblem.objective
    if np.isinf(subproblem.upper[pull > 0]).any() or np.isinf(subproblem.lower[pull < 0]).any():
        return infeasible_or_unbounded(solve, subproblem, settings)
    if subproblem.integer.any():
        return INFEASIBLE
    _, has_ray, ray = solver.getDualRay()
    # HiGHS signs its ray as for a minimisation.
    return INFEASIBLE._replace(duals=-np.array(ray)) if has_ray else INFEASIBLE


def _loaded(subproblem: Subproblem, settings: Settings) -> Any:
    """HiGHS with the model in it, or None if a number is out of its range."""
    solver = highspy.Highs()
    options: dict[str, Any] = {
        "output_flag": False,
        "threads": allowed_threads(),
        "mip_abs_gap": settings.absolute_gap,
        "mip_rel_gap": settings.relative_gap,
        # The least that HiGHS allows. By default it drops coefficients up to 1e-9.
        "small_matrix_value": 1e-12,
    }
    if settings.tight:
        options |= {f"{kind}_feasibility_tolerance": TIGHT_TOLERANCE for kind in ("mip", "primal", "dual")}
    for name, value in (options | dict(settings.options)).items():
        solver.setOptionValue(name, value)
    matrix = _within_widest_row(subproblem.matrix) if subproblem.integer.any() else subproblem.matrix
    status = solver.passModel(
        *(subproblem.n, matrix.shape[0], matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), subproblem.offset),
        *(
            subproblem.objective,
            subproblem.lower,
            subproblem.upper,
            subproblem.row_lower,
            subproblem.row_upper,
        ),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        subproblem.integer.astype(np.int32),
    )
    return None if status == highspy.HighsStatus.kError else solver


def _within_widest_row(matrix: Any) -> Any:
    """The matrix without the entries that are too small beside their row's largest.

    No false claim comes of it: such an entry is either within its row's tolerance, or puts the problem far
    out of the trusted range, where only the solver's points are used, after their recheck.
    """
    sizes = np.abs(matrix.data)
    kept = WIDEST_ROW * sizes >= by_row(np.maximum, matrix, sizes, 0.0)[row_of_entries(matrix)]
    return matrix if kept.all() else with_entries(matrix, matrix.data * kept)
