"""Clarabel's interior point method, for convex subproblems without integer variables."""

from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from frpexp.arrays import Array
from frpexp.backends.subproblem import INFEASIBLE, Outcome, Settings, Subproblem, infeasible_or_unbounded
from frpexp.program.cone import Cone
from frpexp.program.risk import Risk

# A point on a curved optimum is only as accurate as the root of the gap, so aim far below 1e-6. The last
# steps toward that can spoil a point that was good enough, and then a second solve stops there.
_AIM, _ENOUGH = 1e-12, 1e-8
_STALLED = ("InsufficientProgress", "NumericalError", "MaxIterations")


def solve(subproblem: Subproblem, settings: Settings) -> Outcome:
    n = subproblem.n
    rows = sparse.vstack([subproblem.matrix, sparse.eye_array(n)], format="csr")
    low = np.append(subproblem.row_lower, subproblem.lower)
    high = np.append(subproblem.row_upper, subproblem.upper)
    fixed = low == high
    above, below = np.isfinite(high) & ~fixed, np.isfinite(low) & ~fixed
    # Each block (A, b) says that b − A·x lies in its cone.
    blocks = [(rows[fixed], high[fixed]), (rows[above], high[above]), (-rows[below], -low[below])]
    kinds = [clarabel.ZeroConeT(int(fixed.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
    for cone in subproblem.cones:
        if cone.risk is not None:
            blocks.append(_second_order(cone.scaled(cone.comfortable_scale), cone.risk, n))
            kinds.append(clarabel.SecondOrderConeT(len(blocks[-1][1])))
    matrix = sparse.csc_matrix(sparse.vstack([block for block, _ in blocks]))
    limits = np.concatenate([limit for _, limit in blocks])
    quadratic = sparse.csc_matrix((n, n))
    for accuracy in (_AIM, _ENOUGH):
        options = _options(settings, accuracy)
        answer = clarabel.DefaultSolver(
            quadratic, -subproblem.objective, matrix, limits, kinds, options
        ).solve()
        status = str(answer.status)
        if status not in _STALLED:
            break
    if status == "PrimalInfeasible":
        return INFEASIBLE
    if status == "DualInfeasible":
        return infeasible_or_unbounded(solve, subproblem, settings)
    if status not in ("Solved", "AlmostSolved"):
        return Outcome("stopped")
    x = np.clip(answer.x, subproblem.lower, subproblem.upper)
    return Outcome("optimal", x, subproblem.offset - min(answer.obj_val, answer.obj_val_dual))


def _second_order(cone: Cone, risk: Risk, n: int) -> tuple[Any, Array]:
    if risk.factor is None:
        factor = sparse.diags_array(np.sqrt(risk.variances), format="csr")[np.flatnonzero(risk.variances)]
    else:
        factor = sparse.csr_array(risk.factor)
    # The last row is empty: it carries the constant.
    factor.resize(factor.shape[0] + 1, n)
    limits = np.zeros(factor.shape[0] + 1)
    limits[0], limits[-1] = cone.limit, cone.weight * np.sqrt(risk.constant)
    return sparse.vstack([sparse.csr_array(cone.coefficients[None, :]), cone.weight * factor]), limits


def _options(settings: Settings, accuracy: float) -> Any:
    options = clarabel.DefaultSettings()
    options.verbose = False
    options.max_threads = 1
    options.time_limit = settings.remaining
    options.tol_gap_abs = options.tol_gap_rel = options.tol_feas = accuracy
    options.reduced_tol_gap_abs = options.reduced_tol_gap_rel = options.reduced_tol_feas = _ENOUGH
    return options
