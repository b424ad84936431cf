"""Choosing breakpoints: the user's, or even ones over ranges that the constraints imply."""

from collections.abc import Mapping, Sequence

import numpy as np

from frpexp.backends.ranges import reach
from frpexp.core.arrays import Array
from frpexp.core.errors import Unsupported, suggestion
from frpexp.methods.pla.risk import PiecewiseRisk
from frpexp.program import Program
from frpexp.program.risk import Risk
from frpexp.program.variants import risks_of

SOLVED_RANGES = 60
"""Up to this many terms of a risk, their ranges are worth two small solves each."""


def piecewise_risks(
    program: Program, segments: int, given: Mapping[str, Sequence[float]]
) -> dict[Risk, PiecewiseRisk]:
    """The approximation of each risk. `given` is by the name of a variable, an objective or a constraint."""
    objectives = zip(program.criteria, program.problem.objectives, strict=False)
    owners = {getattr(criterion, "risk", None): objective.name for criterion, objective in objectives}
    owners |= {cone.risk: cone.name for cone in program.cones}
    known = [*program.names, *owners.values()]
    for name, points in given.items():
        if name not in known:
            raise Unsupported(f"breakpoints: nothing is named '{name}'; {suggestion(name, known)}")
        if len(set(points)) < 2 or (name not in program.names and min(points) < 0):
            raise Unsupported(f"breakpoints.{name}: expected two or more values, none negative for a σ")
    grids = {name: np.unique(np.array(points, dtype=float)) for name, points in given.items()}
    return {
        risk: _piecewise(program, risk, segments, grids, owners.get(risk, "")) for risk in risks_of(program)
    }


def _piecewise(
    program: Program, risk: Risk, segments: int, given: dict[str, Array], owner: str
) -> PiecewiseRisk:
    columns = tuple(np.flatnonzero(risk.variances).tolist()) if risk.factor is None else ()
    count = len(columns) if risk.factor is None else len(risk.factor)
    grids, whole = [], []
    for k in range(count):
        form = (np.arange(program.n) == columns[k]).astype(float) if risk.factor is None else risk.factor[k]
        whole.append(bool(columns) and bool(program.integer[columns[k]]))
        if columns and program.names[columns[k]] in given:
            grids.append(given[program.names[columns[k]]])
            continue
        low, high = _range(program, form, solve=count <= SOLVED_RANGES and not whole[-1])
        if whole[-1]:
            low, high = np.ceil(low), np.floor(high)
        grid = np.linspace(low, max(low, high), segments + 1)
        grids.append(np.unique(np.round(grid) if whole[-1] else grid))
    weights = risk.variances[list(columns)] if risk.factor is None else np.ones(count)
    least = float(weights @ [0.0 if grid[0] < 0 < grid[-1] else np.min(grid**2) for grid in grids])
    most = float(weights @ [np.max(grid**2) for grid in grids])
    if not any(program.names[j] in given for j in columns):
        most = max(least, min(most, _largest_variance(program, risk, columns, grids, weights)))
    automatic = np.unique(
        np.linspace((least + risk.constant) ** 0.5, (most + risk.constant) ** 0.5, segments + 1)
    )
    sigma_grid = given.get(owner, automatic)
    return PiecewiseRisk(
        risk.variances, risk.factor, risk.constant, columns, tuple(grids), tuple(whole), sigma_grid
    )


def _largest_variance(
    program: Program, risk: Risk, columns: tuple[int, ...], grids: list[Array], weights: Array
) -> float:
    """The terms cannot all be large at once: each square lies below the chord over its whole range."""
    low, high = np.array([grid[[0, -1]] for grid in grids]).T
    slopes = weights * (low + high)
    direction = np.bincount(columns, slopes, program.n) if risk.factor is None else slopes @ risk.factor
    return reach(program, direction.astype(float)) - float(weights @ (low * high))


def _range(program: Program, form: Array, *, solve: bool) -> tuple[float, float]:
    used = np.flatnonzero(form)
    ends = np.sort([form[used] * bounds[used] for bounds in program.region.working_bounds], axis=0)
    low, high = ends.sum(axis=1)
    if solve or np.isinf(high - low):
        low, high = max(low, -reach(program, -form)), min(high, reach(program, form))
    if low == np.inf or high == -np.inf:
        return 0.0, 0.0
    if np.isinf(high - low):
        name = program.names[used[int(np.argmax(ends[1] - ends[0]))]]
        raise Unsupported(f"{name} has no bound from which to lay out breakpoints")
    return float(low), float(high)
