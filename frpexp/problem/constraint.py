"""The constraints of a problem: single rows, which may be uncertain, and blocks of plain ones."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.keys import checked_keys, keyword, normal_key
from frpexp.problem import numbers
from frpexp.problem.confidence import check_risk_measure, parse_confidence
from frpexp.problem.quantity import COEFFICIENT_PARTS, RHS_PARTS, Quantity, parse_quantity

KEYS = (
    *("name", "names", "coefficients", "sense", "rhs"),
    *("confidence", "risk_measure", "measure", "level", "tolerance"),
)
SENSES = ("<=", ">=", "==")
MEASURES = ("mean", "possibility", "necessity", "credibility")
_SYNONYMS = {
    **dict.fromkeys(("≤", "≦", "⩽", "=<", "le", "leq"), "<="),
    **dict.fromkeys(("≥", "≧", "⩾", "=>", "ge", "geq"), ">="),
    **dict.fromkeys(("=", "eq"), "=="),
}


@dataclass(frozen=True, eq=False)
class Constraint:
    """One row, coefficients·x against `rhs`.

    Attributes:
        confidence: How surely a row with a random part must hold, in the sense of its `risk_measure`.
        measure: How a fuzzy row holds: by its mean values, or to the degree `level` of that measure.
        tolerance: How far a flexible row may be passed, at the price of its membership. With a `level`,
            the membership must be at least that.
        names_measure: Whether `measure` was written, and is not just the default.
    """

    name: str
    coefficients: Quantity
    sense: str
    rhs: Quantity
    confidence: float | None
    risk_measure: str = "quantile"
    measure: str = "mean"
    level: float | None = None
    tolerance: float | None = None
    names_measure: bool = False

    @property
    def is_random(self) -> bool:
        return self.coefficients.is_random or self.rhs.is_random

    @property
    def is_fuzzy(self) -> bool:
        return self.coefficients.is_fuzzy or self.rhs.is_fuzzy

    @property
    def names(self) -> list[str]:
        return [self.name]

    def allowance(self, open_level: float) -> float:
        """(1 − h)·tolerance: how far the row may be passed at its level h, or at `open_level` without one."""
        return (1 - (self.level or open_level)) * (self.tolerance or 0.0)


@dataclass(frozen=True, eq=False)
class Block:
    """Plain rows: `matrix` (CSR) times x, each against its sense and right-hand side.

    They are flexible if they have a `tolerance` each; they then share one `level`, or have none.
    """

    names: list[str]
    matrix: Any
    senses: list[str]
    rhs: Array
    level: float | None = None
    tolerance: Array | None = None

    def allowance(self, open_level: float) -> Array:
        """As `Constraint.allowance`, for each row."""
        if self.tolerance is None:
            return np.zeros(len(self.rhs))
        return (1 - (self.level or open_level)) * self.tolerance


def parse_constraint(raw: Any, n: int, index: int, rows_before: int) -> Constraint | Block:
    """Entry `index` of `constraints`. `rows_before` numbers the rows that have no name."""
    place = f"constraints[{index}]"
    given = {key: value for key, value in checked_keys(raw, KEYS, place).items() if value is not None}
    coefficients, rhs = (numbers.required(given, key, place) for key in ("coefficients", "rhs"))
    confidence, risk_measure = parse_confidence(given, place)
    measure = keyword(given.get("measure", "mean"), MEASURES, f"{place}.measure")
    level = numbers.level(given["level"], f"{place}.level") if "level" in given else None
    if _is_block(coefficients, rhs, n):
        if measure != "mean":
            raise InputError(f"{place}.measure: a block has no fuzzy part; write a fuzzy row on its own")
        return _block(given, n, place, rows_before, level)
    if "names" in given:
        raise InputError(f"{place}.names: a single row takes 'name'")
    tolerance = None
    if "tolerance" in given:
        tolerance = float(numbers.non_negative(given["tolerance"], 1, f"{place}.tolerance")[0])
    row = Constraint(
        numbers.text(given.get("name", f"c{rows_before + 1}"), f"{place}.name"),
        parse_quantity(coefficients, n, f"{place}.coefficients", COEFFICIENT_PARTS),
        _sense(given.get("sense", "<="), f"{place}.sense"),
        parse_quantity(rhs, 1, f"{place}.rhs", RHS_PARTS),
        confidence,
        risk_measure,
        measure,
        level,
        tolerance,
        names_measure="measure" in given,
    )
    _check_measures(row, place)
    return row


def _check_measures(row: Constraint, place: str) -> None:
    if row.is_random:
        check_risk_measure(row.confidence, row.risk_measure, place)
    law = row.rhs.distribution
    if row.risk_measure != "quantile" and law is not None and not law.is_normal:
        raise InputError(
            f"{place}.risk_measure: '{row.risk_measure}' is for normal parts, and the distribution is "
            f"'{law.name}'; use 'quantile', or give the right side a 'center' and a 'std'"
        )
    if row.measure == "mean":
        return
    if not row.is_fuzzy:
        raise InputError(
            f"{place}.measure: '{row.measure}' needs a fuzzy part in the coefficients or the rhs: "
            "'left' and 'right', a 'triangle' or a 'trapezoid'"
        )
    if row.level is None:
        raise InputError(f"{place}.measure: '{row.measure}' needs the key 'level' beside it")
    needs_necessity = row.measure == "necessity" or (row.measure == "credibility" and row.level > 0.5)
    if row.sense == "==" and needs_necessity and row.tolerance is None:
        raise InputError(
            f"{place}.measure: an equality of fuzzy numbers has the necessity 0, so '{row.measure}' cannot "
            f"reach {row.level:g}; use 'possibility', a 'tolerance', or <= or >="
        )


def _sense(value: Any, place: str) -> str:
    return (
        str(value) if isinstance(value, str) and value in SENSES else keyword(value, SENSES, place, _SYNONYMS)
    )


def _is_block(coefficients: Any, rhs: Any, n: int) -> bool:
    if isinstance(coefficients, Mapping):
        return "values" in map(normal_key, coefficients)
    if isinstance(coefficients, np.ndarray) and coefficients.shape in ((1, n), (n, 1)):
        # One row or column of a file is one constraint, unless it is written as a block.
        return numbers.is_list(rhs) and coefficients.shape[1] == n
    if sparse.issparse(coefficients):
        return True
    return numbers.is_list(coefficients) and len(coefficients) > 0 and numbers.is_list(coefficients[0])


def _block(given: dict[str, Any], n: int, place: str, rows_before: int, level: float | None) -> Block:
    coefficients, rhs = given["coefficients"], given["rhs"]
    if isinstance(rhs, Mapping):
        raise InputError(f"{place}.rhs: a block takes plain numbers; write an uncertain row on its own")
    if isinstance(coefficients, Mapping):
        matrix = _from_entries(coefficients, len(rhs) if numbers.is_list(rhs) else 1, n, place)
    elif sparse.issparse(coefficients):
        matrix = sparse.csr_array(coefficients, dtype=float, copy=True)
        if matrix.ndim != 2 or matrix.shape[1] != n:
            raise InputError(f"{place}.coefficients: expected {n} columns, got the shape {matrix.shape}")
        numbers.vector(matrix.data, len(matrix.data), f"{place}.coefficients.values")
    else:
        matrix = sparse.csr_array(numbers.dense_matrix(coefficients, n, f"{place}.coefficients"))
    m = matrix.shape[0]
    senses = [_sense(*item) for item in numbers.one_or_each(given.get("sense", "<="), m, f"{place}.sense")]
    if "names" in given:
        names = numbers.names(given["names"], m, f"{place}.names")
    elif "name" in given:
        names = [f"{numbers.text(given['name'], f'{place}.name')} {i + 1}" for i in range(m)]
    else:
        names = [f"c{rows_before + i + 1}" for i in range(m)]
    limits = numbers.vector(rhs, m, f"{place}.rhs", spread=True)
    tolerance = None
    if "tolerance" in given:
        tolerance = numbers.non_negative(given["tolerance"], m, f"{place}.tolerance")
    return Block(names, matrix, senses if len(senses) == m else senses * m, limits, level, tolerance)


def _from_entries(raw: Any, m: int, n: int, place: str) -> Any:
    """A sparse matrix from its lists of rows, columns and values."""
    place = f"{place}.coefficients"
    given = checked_keys(raw, ("rows", "columns", "values"), place)
    values = numbers.required(given, "values", place)
    count = len(values) if numbers.is_list(values) else 1
    positions = []
    for key, size in (("rows", m), ("columns", n)):
        indices = numbers.vector(numbers.required(given, key, place), count, f"{place}.{key}")
        for k in np.flatnonzero((indices % 1 != 0) | (indices < 0) | (indices >= size))[:1]:
            raise InputError(
                f"{place}.{key}[{k}]: expected an index from 0 to {size - 1}, got {indices[k]:g}"
            )
        positions.append(indices.astype(np.int64))
    matrix = sparse.csr_array((numbers.vector(values, count, f"{place}.values"), positions), shape=(m, n))
    if matrix.nnz < count:
        cells, times = np.unique(positions[0] * n + positions[1], return_counts=True)
        row, column = divmod(int(cells[np.argmax(times)]), n)
        raise InputError(f"{place}: row {row}, column {column} is given twice")
    return matrix
