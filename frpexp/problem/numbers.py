"""Numbers, lists of numbers and matrices in a problem, with errors that name the entry."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from frpexp.core.arrays import Array
from frpexp.core.errors import InputError, shown
from frpexp.core.parameters import Range

LARGEST = 1e15
"""Beyond this, floating point no longer tells whole numbers apart, and solvers refuse a coefficient."""

_SOLVER_INFINITY = 1e20
"""From here on, solvers and their files take a bound to be infinite."""


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def required(mapping: Mapping[str, Any], key: str, place: str) -> Any:
    if mapping.get(key) is None:
        raise InputError(f"{place}: the key '{key}' is missing")
    return mapping[key]


def number(
    value: Any,
    place: str,
    allowed: Range | None = None,
    *,
    infinity: float | None = None,
    largest: float = LARGEST,
) -> float:
    """One number, under `largest` in size. With `infinity`, infinite values pass and null is that one."""
    if value is None and infinity is not None:
        return infinity
    try:
        if isinstance(value, bool) or not isinstance(value, Real | str | np.ndarray):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{place}: expected a number, got {shown(value)}") from None
    if infinity is not None and abs(result) >= _SOLVER_INFINITY:
        return math.copysign(math.inf, result)
    if not math.isfinite(result):
        raise InputError(f"{place}: expected a finite number, got {'NaN' if math.isnan(result) else result}")
    if infinity is None and abs(result) >= largest:
        raise InputError(f"{place}: {result:g} is too large; rescale it to below {largest:g}")
    if allowed is not None and result not in allowed:
        raise InputError(f"{place}: must be {allowed}, got {result:g}")
    return result


def level(value: Any, place: str) -> float:
    """A degree of membership, possibility or necessity that is asked for. At 0 it would ask nothing."""
    result = number(value, place)
    if not 0 < result <= 1:
        raise InputError(f"{place}: must be in (0, 1], got {result:g}")
    return result


def vector(
    value: Any, length: int, place: str, *, spread: bool = False, infinity: float | None = None
) -> Array:
    """`length` numbers. With `spread`, one number stands for all."""
    if isinstance(value, np.ndarray) and value.ndim == 2 and 1 in value.shape:
        value = value.ravel()
    if not is_list(value):
        if spread or length == 1:
            return np.full(length, number(value, place, infinity=infinity))
        raise InputError(f"{place}: expected a list of {length} numbers, got {shown(value)}")
    if len(value) != length:
        raise InputError(f"{place}: expected {length} numbers, got {len(value)}")
    # Plain numbers are converted at once. Anything else goes one by one, so that an error names its entry.
    if isinstance(value, np.ndarray):
        plain = value.ndim == 1 and value.dtype.kind in "biuf"
    else:
        plain = set(map(type, value)) <= {int, float}
    if plain:
        try:
            result = np.array(value, dtype=float)
        except OverflowError:
            result = np.full(1, np.nan)
        if np.all((np.abs(result) < LARGEST) | (np.isinf(result) & (infinity is not None))):
            return result
    return np.array([number(item, f"{place}[{j}]", infinity=infinity) for j, item in enumerate(value)])


def non_negative(value: Any, length: int, place: str) -> Array:
    """A spread or a standard deviation: one for all, or one for each."""
    result = vector(value, length, place, spread=True)
    if (result < 0).any():
        j = int(np.argmax(result < 0))
        where = f"{place}[{j}]" if is_list(value) else place
        raise InputError(f"{where}: must not be negative, got {result[j]:g}")
    return result


def dense_matrix(value: Any, columns: int, place: str) -> Array:
    """Any number of rows, each of `columns` numbers."""
    if not is_list(value):
        raise InputError(f"{place}: expected a list of rows, got {shown(value)}")
    rows = [vector(row, columns, f"{place}[{i}]") for i, row in enumerate(value)]
    return np.array(rows).reshape(len(rows), columns)


def text(value: Any, place: str) -> str:
    """A name. YAML reads `2024` as a number, which is still a fine name."""
    if isinstance(value, Mapping) or is_list(value) or value is None:
        raise InputError(f"{place}: expected a name, got {shown(value)}")
    return str(value)


def one_or_each(value: Any, length: int, place: str) -> list[tuple[Any, str]]:
    """The items of a list of `length` with their places, or a single value with its place."""
    if not is_list(value):
        return [(value, place)]
    if len(value) != length:
        raise InputError(f"{place}: expected one value or {length}, got {len(value)}")
    return [(item, f"{place}[{j}]") for j, item in enumerate(value)]


def names(value: Any, length: int, place: str) -> list[str]:
    if not is_list(value) or len(value) != length:
        got = len(value) if is_list(value) else shown(value)
        raise InputError(f"{place}: expected a list of {length} names, got {got}")
    return [text(item, f"{place}[{j}]") for j, item in enumerate(value)]
