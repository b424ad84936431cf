"""The deterministic form of each constraint.

A row a·x ≤ b is reduced in three steps, and a row with ≥ is mirrored.

1. Each fuzzy number gives way to one value: its mean value, or the end of a cut that the row's `measure`
   of possibility, necessity (Dubois and Prade) or credibility (Liu and Liu) names.
2. A random part adds K·√(xᵀVx + std(b)²) on the left, where K is the safety factor of its confidence; or
   puts the quantile of its distribution on the right (Charnes and Cooper).
3. A flexible row with the tolerance t adds (1 − h)·t on the right, at the level h (Verdegay).
"""

import warnings
from dataclasses import replace
from typing import Any, NamedTuple, cast

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array
from frpexp.core.errors import InputWarning
from frpexp.models.base import Model, model_of
from frpexp.models.normal import risk_of
from frpexp.problem import Problem
from frpexp.problem.confidence import safety_factor
from frpexp.problem.constraint import Block, Constraint
from frpexp.program.cone import Cone

SIDES = {"<=": (1,), ">=": (-1,), "==": (1, -1)}
"""The factors that turn a row of each sense into inequalities with ≤."""

_ROUNDING_ERROR = 1e-14
"""The relative error of a few floating-point operations."""


class Rows(NamedTuple):
    """lower ≤ matrix·x ≤ upper with the names of these rows, and the constraints that are not linear."""

    matrix: Any
    lower: Array
    upper: Array
    names: list[str]
    cones: tuple[Cone, ...]


class _LinearRows(NamedTuple):
    matrix: Any
    lower: Any
    upper: Any
    names: list[str]


def deterministic_rows(problem: Problem, open_level: float = 0.0, *, with_own_rows: bool = True) -> Rows:
    """The constraints in the order written, and then the model's own.

    Args:
        problem: The problem.
        open_level: The level for flexible rows that state none. At 0 they may use all of their tolerance.
        with_own_rows: Whether to add the rows that the model makes of the objectives.
    """
    model = model_of(problem)
    linear: list[_LinearRows] = []
    cones: list[Cone] = []
    for index, row in enumerate(problem.constraints):
        if isinstance(row, Block):
            linear += _block_rows(row, row.allowance(open_level))
            continue
        _warn_of_idle_level(row, index)
        sides = [widened(cone, row.allowance(open_level)) for cone in inequalities(model, row)]
        if sides[0].risk is not None:
            cones += sides
        else:
            linear += _single_rows(row, sides)
    for objective in problem.objectives if with_own_rows else ():
        for own in model.own_rows(objective):
            linear.append(_LinearRows(own.coefficients[None, :], [-np.inf], [own.limit], [own.name]))
    return Rows(
        _stacked([each.matrix for each in linear], problem.n),
        np.concatenate([[], *(each.lower for each in linear)]),
        np.concatenate([[], *(each.upper for each in linear)]),
        [name for each in linear for name in each.names],
        tuple(cones),
    )


def inequalities(model: Model, row: Constraint) -> list[Cone]:
    """Steps 1 and 2: the row as one inequality with ≤, or as two if it is an equality."""
    return [_inequality(model, row, side) for side in SIDES[row.sense]]


def crisp_values(row: Constraint, side: int) -> tuple[Array, Array]:
    """Step 1: the values of a and b that decide whether side·a·x ≤ side·b holds by the row's measure."""
    a, b = row.coefficients, row.rhs
    if row.measure == "mean":
        return a.mean_value, b.mean_value
    measure, level = row.measure, cast(float, row.level)
    if measure == "credibility":
        # Credibility is the mean of the two, and necessity is 0 until possibility is 1.
        measure, level = ("possibility", 2 * level) if level <= 0.5 else ("necessity", 2 * level - 1)
    if measure == "possibility":
        # Some values in the h-cuts must meet the row, so the most favourable ones decide.
        return _snapped(a.cut_end(-side, level)), _snapped(b.cut_end(side, level))
    # All values in the (1 − h)-cuts must meet it, so the least favourable ones decide.
    return _snapped(a.cut_end(side, 1 - level)), _snapped(b.cut_end(-side, 1 - level))


def widened(cone: Cone, allowance: float) -> Cone:
    """Step 3: the inequality with `allowance` more on its right side."""
    return replace(cone, limit=float(_snapped(cone.limit + allowance))) if allowance else cone


def _inequality(model: Model, row: Constraint, side: int) -> Cone:
    a, b = crisp_values(row, side)
    if not model.is_chance_constraint(row):
        a, b = row.coefficients.with_expected_parts(a), row.rhs.with_expected_parts(b)
        return Cone(side * a, side * float(b[0]), name=row.name)
    confidence, law, limit = cast(float, row.confidence), row.rhs.distribution, float(b[0])
    if law is None:
        rhs_std = 0.0 if row.rhs.std is None else float(row.rhs.std[0])
    elif row.risk_measure == "quantile":
        low, high = law.tail_ends(1 - confidence)
        return Cone(side * a, side * (limit + (low if side > 0 else high)), name=row.name)
    else:
        # The other risk measures have been refused for any distribution but the normal one.
        limit, rhs_std = limit + law.location, law.scale
    factor = safety_factor(confidence, row.risk_measure)
    return Cone.of(side * a, side * limit, factor, risk_of(row.coefficients, rhs_std**2), row.name)


def _single_rows(row: Constraint, sides: list[Cone]) -> list[_LinearRows]:
    """Linear inequalities, turned back to the sense in which the row was written."""
    first = sides[0]
    if (
        len(sides) == 2
        and first.limit == -sides[1].limit
        and not np.any(first.coefficients + sides[1].coefficients)
    ):
        return [_LinearRows(first.coefficients[None, :], [first.limit], [first.limit], [row.name])]
    return [
        _LinearRows(cone.coefficients[None, :], [-np.inf], [cone.limit], [row.name])
        if side > 0
        else _LinearRows(-cone.coefficients[None, :], [-cone.limit], [np.inf], [row.name])
        for side, cone in zip(SIDES[row.sense], sides, strict=True)
    ]


def _block_rows(block: Block, allowance: Array) -> list[_LinearRows]:
    """A block's rows. A flexible equality becomes two, since every row of a Program has one right side."""
    senses, is_widened = np.array(block.senses, dtype=str), allowance > 0
    low = np.where(is_widened, _snapped(block.rhs - allowance), block.rhs)
    high = np.where(is_widened, _snapped(block.rhs + allowance), block.rhs)
    is_split = (senses == "==") & is_widened
    lower, upper = np.where((senses == "<=") | is_split, -np.inf, low), np.where(senses == ">=", np.inf, high)
    rows = [_LinearRows(block.matrix, lower, upper, block.names)]
    if len(split := np.flatnonzero(is_split)):
        names = [block.names[i] for i in split]
        rows.append(_LinearRows(block.matrix[split], low[split], np.full(len(split), np.inf), names))
    return rows


def _snapped(values: Any) -> Any:
    """Whole numbers restored: 10·(1 − 0.9) is 0.9999999999999998, and a solver should see 1."""
    whole = np.round(values)
    return np.where(np.abs(values - whole) <= _ROUNDING_ERROR * np.abs(whole), whole, values)


def _warn_of_idle_level(row: Constraint, index: int) -> None:
    """It is no error, since a later change may set the measure; but its author may expect it to count."""
    if row.level is not None and row.tolerance is None and row.is_fuzzy and not row.names_measure:
        warnings.warn(
            f"constraints[{index}].level: it has no effect without a 'measure' or a 'tolerance'; "
            "the row counts with its mean value",
            InputWarning,
            stacklevel=2,
        )


def _stacked(matrices: list[Any], n: int) -> Any:
    if any(sparse.issparse(matrix) for matrix in matrices):
        return sparse.vstack([sparse.csr_array(matrix) for matrix in matrices], format="csr")
    return sparse.csr_array(np.reshape(matrices, (len(matrices), n)))
