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
from frpexp.problem.objective import CONFIDENCE
from frpexp.problem.quantity import COEFFICIENT_PARTS, RHS_PARTS, Quantity, parse_quantity

SENSES = ("<=", ">=", "==")
_SYNONYMS = {
    **dict.fromkeys(("≤", "≦", "⩽", "=<", "le", "leq"), "<="),
    **dict.fromkeys(("≥", "≧", "⩾", "=>", "ge", "geq"), ">="),
    **dict.fromkeys(("=", "eq"), "=="),
}


@dataclass(frozen=True, eq=False)
class Constraint:
    name: str
    coefficients: Quantity
    sense: str
    rhs: Quantity
    confidence: float | None

    @property
    def is_random(self) -> bool:
        return self.coefficients.is_random or self.rhs.is_random

    @property
    def names(self) -> list[str]:
        return [self.name]


@dataclass(frozen=True, eq=False)
class Block:
    """Plain rows: `matrix` (CSR) times x, each against its sense and right-hand side."""

    names: list[str]
    matrix: Any
    senses: list[str]
    rhs: Array


def parse_constraint(raw: Any, n: int, index: int, rows_before: int) -> Constraint | Block:
    place = f"constraints[{index}]"
    given = checked_keys(raw, ("name", "names", "coefficients", "sense", "rhs", "confidence"), place)
    given = {key: value for key, value in given.items() if value is not None}
    coefficients, rhs = (numbers.required(given, key, place) for key in ("coefficients", "rhs"))
    confidence = None
    if "confidence" in given:
        confidence = numbers.number(given["confidence"], f"{place}.confidence", CONFIDENCE)
    if _is_block(coefficients, rhs, n):
        return _block(given, n, place, rows_before)
    if "names" in given:
        raise InputError(f"{place}.names: a single row takes 'name'")
    return Constraint(
        numbers.text(given.get("name", f"c{rows_before + 1}"), f"{place}.name"),
        parse_quantity(coefficients, n, f"{place}.coefficients", COEFFICIENT_PARTS),
        _sense(given.get("sense", "<="), f"{place}.sense"),
        parse_quantity(rhs, 1, f"{place}.rhs", RHS_PARTS),
        confidence,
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


def _block(given: dict[str, Any], n: int, place: str, rows_before: int) -> Block:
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
    return Block(names, matrix, senses if len(senses) == m else senses * m, limits)


def _from_entries(raw: Any, m: int, n: int, place: str) -> Any:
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
