"""The deterministic form of each constraint."""

from typing import Any, NamedTuple, cast

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from frpexp.core.arrays import Array
from frpexp.models.objectives import risk_of
from frpexp.problem import Problem
from frpexp.problem.constraint import Block, Constraint
from frpexp.program.cone import Cone


class Rows(NamedTuple):
    matrix: Any
    lower: Array
    upper: Array
    names: list[str]
    cones: tuple[Cone, ...]


def deterministic_rows(problem: Problem) -> Rows:
    """Linear rows in the order written, and the chance constraints that are not linear."""
    pieces: list[Any] = []
    senses: list[str] = []
    limits: list[float] = []
    names: list[str] = []
    cones = []
    for row in problem.constraints:
        if isinstance(row, Block):
            pieces.append(row.matrix)
            senses += row.senses
            limits += row.rhs.tolist()
            names += row.names
            continue
        if problem.model == "mean_value" or not row.is_random:
            coefficients, limit = row.coefficients.expectation, float(row.rhs.expectation[0])
        else:
            cone = chance_constraint(row)
            if cone.risk is not None:
                cones.append(cone)
                continue
            side = -1 if row.sense == ">=" else 1
            coefficients, limit = side * cone.coefficients, side * cone.limit
        pieces.append(coefficients[None, :])
        senses.append(row.sense)
        limits.append(limit)
        names.append(row.name)
    kinds = np.array(senses, dtype=str)
    lower, upper = np.where(kinds == "<=", -np.inf, limits), np.where(kinds == ">=", np.inf, limits)
    return Rows(_stacked(pieces, problem.n), lower, upper, names, tuple(cones))


def chance_constraint(row: Constraint) -> Cone:
    """M(a)·x + Φ⁻¹(β)·√(xᵀVx + std(b)²) ≤ M(b), or a·x ≤ F⁻¹(1 − β); mirrored for ≥."""
    side, confidence = -1 if row.sense == ">=" else 1, cast(float, row.confidence)
    a, b = side * row.coefficients.mean_value, float(row.rhs.mean_value[0])
    if row.rhs.distribution is not None:
        low, high = row.rhs.distribution.tail_ends(1 - confidence)
        return Cone(a, side * (b + (low if side > 0 else high)), name=row.name)
    risk = risk_of(row.coefficients, 0.0 if row.rhs.std is None else float(row.rhs.std[0]) ** 2)
    return Cone.of(a, side * b, float(ndtri(confidence)), risk, row.name)


def _stacked(pieces: list[Any], n: int) -> Any:
    if any(sparse.issparse(piece) for piece in pieces):
        return sparse.vstack([sparse.csr_array(piece) for piece in pieces], format="csr")
    return sparse.csr_array(np.reshape(pieces, (len(pieces), n)))
