"""Clarabel's interior point method, for convex subproblems without integer variables."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from frpexp.backends.solvers.polishing import polished
from frpexp.backends.subproblem import ANY_VALUE, Outcome, Settings, Subproblem, infeasible_or_unbounded
from frpexp.core.arrays import Array, Indices, Mask
from frpexp.core.threads import allowed_threads
from frpexp.program.cone import Cone
from frpexp.program.risk import Risk
from frpexp.program.rows import row_of_entries

# A point on a curved optimum is only as accurate as the root of the gap, so aim far below 1e-6. The last
# steps toward that can spoil a point that was good enough, and then a second solve stops there.
_AIM, _ENOUGH = 1e-12, 1e-8
_STALLED = ("InsufficientProgress", "NumericalError", "MaxIterations")


class _Block(NamedTuple):
    """Says that limits − A·x lies in a cone. A comes as its entries, since a SciPy matrix for each block
    would take longer to build than a small problem takes to solve."""

    rows: Indices
    columns: Indices
    values: Array
    limits: Array


def solve(subproblem: Subproblem, settings: Settings) -> Outcome:
    n = subproblem.n
    equalities, *inequalities = _linear(subproblem)
    cones = [_second_order(cone, cone.risk) for cone in subproblem.cones if cone.risk is not None]
    kinds = [
        clarabel.ZeroConeT(len(equalities.limits)),
        clarabel.NonnegativeConeT(sum(len(block.limits) for block in inequalities)),
        *(clarabel.SecondOrderConeT(len(block.limits)) for block in cones),
    ]
    blocks = [equalities, *inequalities, *cones]
    matrix, limits = _stacked(blocks, n)
    quadratic = sparse.csc_matrix((n, n))
    for accuracy in (_AIM, _ENOUGH):
        options = _options(settings, accuracy)
        answer = clarabel.DefaultSolver(
            quadratic, -subproblem.objective, matrix, limits, kinds, options
        ).solve()
        status = str(answer.status)
        if status not in _STALLED:
            break
    if status in ("DualInfeasible", "AlmostDualInfeasible"):
        return infeasible_or_unbounded(solve, subproblem, settings)
    # The duals are passed on whatever the status, since it is their certificate that counts.
    parts = np.split(np.array(answer.z), np.cumsum([len(block.limits) for block in blocks[:-1]]))
    duals = np.zeros(len(subproblem.row_lower) + n)
    for (chosen, sign, _), z in zip(_sides(subproblem), parts, strict=False):
        duals[chosen] += sign * z
    outcome = Outcome("stopped", duals=duals[:-n], cone_duals=tuple(parts[3:]))
    if status in ("PrimalInfeasible", "AlmostPrimalInfeasible"):
        return outcome._replace(status="infeasible", bound=-np.inf)
    outcome = outcome._replace(x=np.clip(np.nan_to_num(answer.x), subproblem.lower, subproblem.upper))
    if status not in ("Solved", "AlmostSolved"):
        return outcome
    x = outcome.x if settings.threshold == ANY_VALUE else polished(subproblem, outcome)
    return outcome._replace(x=x, status="optimal", bound=subproblem.offset - answer.obj_val_dual)


def _sides(subproblem: Subproblem) -> Iterator[tuple[Mask, int, Array]]:
    """Of the rows and then the bounds: the equalities, the upper limits, and the lower limits."""
    low = np.append(subproblem.row_lower, subproblem.lower)
    high = np.append(subproblem.row_upper, subproblem.upper)
    fixed = low == high
    for wanted, sign, limits in ((fixed, 1, high), (~fixed, 1, high), (~fixed, -1, low)):
        yield wanted & np.isfinite(limits), sign, limits


def _linear(subproblem: Subproblem) -> Iterator[_Block]:
    matrix, variables = subproblem.matrix, np.arange(subproblem.n)
    rows = np.append(row_of_entries(matrix), matrix.shape[0] + variables)
    columns, values = np.append(matrix.indices, variables), np.append(matrix.data, np.ones(subproblem.n))
    for chosen, sign, limits in _sides(subproblem):
        kept, renumbered = chosen[rows], np.cumsum(chosen) - 1
        yield _Block(renumbered[rows[kept]], columns[kept], sign * values[kept], sign * limits[chosen])


def _second_order(cone: Cone, risk: Risk) -> _Block:
    """The linear part, the factor's rows, and an empty row that carries the constant."""
    if risk.factor is None:
        columns = np.flatnonzero(risk.variances)
        height = len(columns)
        rows, values = np.arange(height), np.sqrt(risk.variances[columns])
    else:
        rows, columns = np.nonzero(risk.factor)
        height, values = len(risk.factor), risk.factor[rows, columns]
    linear, limits = np.flatnonzero(cone.coefficients), np.zeros(height + 2)
    limits[0], limits[-1] = cone.limit, cone.weight * np.sqrt(risk.constant)
    return _Block(
        np.append(np.zeros_like(linear), rows + 1),
        np.append(linear, columns),
        np.append(cone.coefficients[linear], cone.weight * values),
        limits,
    )


def _stacked(blocks: Sequence[_Block], n: int) -> tuple[Any, Array]:
    starts = np.cumsum([0, *(len(block.limits) for block in blocks)])
    moved = [block._replace(rows=block.rows + start) for block, start in zip(blocks, starts, strict=False)]
    rows, columns, values, limits = map(np.concatenate, zip(*moved, strict=True))
    return sparse.csc_matrix((values, (rows, columns)), shape=(len(limits), n)), limits


def _options(settings: Settings, accuracy: float) -> Any:
    options = clarabel.DefaultSettings()
    options.verbose = False
    options.max_threads = allowed_threads()
    options.time_limit = settings.remaining
    options.tol_gap_abs = options.tol_gap_rel = options.tol_feas = accuracy
    options.reduced_tol_gap_abs = options.reduced_tol_gap_rel = options.reduced_tol_feas = _ENOUGH
    return options
