"""The numbers of an instance: ranges to draw from, rounding, and the limit on its size."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from frpexp.core import limits
from frpexp.core.arrays import Array
from frpexp.core.errors import InputError
from frpexp.core.parameters import Range

Size = Annotated[int, Range(1, limits.VARIABLES)]
Whole = Annotated[int, Range(-1e9, 1e9)]
Natural = Annotated[int, Range(1, 1e9)]
Amount = Annotated[float, Range(0, 1e6)]
Tightness = Annotated[float, Range(0, 1, strict=True)]

Dimensions = int | tuple[int, int]


def reals(rng: np.random.Generator, span: float | tuple[float, float], shape: Dimensions, name: str) -> Array:
    """Uniform numbers in the range [low, high]; a single number stands for itself."""
    return rng.uniform(*_ends(span, name), shape)


def wholes(rng: np.random.Generator, span: int | tuple[int, int], shape: Dimensions, name: str) -> Array:
    """Uniform whole numbers from low to high, both included."""
    low, high = _ends(span, name)
    return rng.integers(int(low), int(high), shape, endpoint=True).astype(float)


def around_one(rng: np.random.Generator, n: int) -> Array:
    """Factors with the mean 1, so far apart that some coefficients are much more uncertain than others."""
    return rng.uniform(0.2, 1.8, n)


def rounded(value: Any, digits: int = 3, way: Callable[[Any], Any] = np.round) -> Any:
    """A number or an array to that many significant digits, which keeps a file short and exact."""
    value = np.asarray(value, dtype=float)
    places = digits - 1 - np.floor(np.log10(np.where(value == 0, 1.0, np.abs(value))))
    # Powers of ten are exact only above 1, so multiply by one and divide by the other.
    up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
    result = way(np.round(value * up / down, 3)) * down / up + 0.0
    return result if result.ndim else float(result)


def check_size(rows: int, columns: int, what: str) -> None:
    """Refuse a matrix that no problem may hold, before it is drawn."""
    if rows * columns > limits.DENSE_ENTRIES:
        raise InputError(
            f"{what} would have {rows:,} × {columns:,} entries, past the limit of {limits.DENSE_ENTRIES:,}"
        )


def _ends(span: float | tuple[float, float], name: str) -> tuple[float, float]:
    low, high = (span, span) if isinstance(span, int | float) else span
    if low > high:
        raise InputError(f"{name}: expected [low, high] with low <= high, got [{low:g}, {high:g}]")
    return low, high
