"""Parameters that are ranges to draw from, and the limit on an instance's size."""

from typing import Annotated

import numpy as np

from frpexp import limits
from frpexp.arrays import Array
from frpexp.errors import InputError
from frpexp.parameters import Range

Size = Annotated[int, Range(1, limits.VARIABLES)]
Whole = Annotated[int, Range(-1e9, 1e9)]
Natural = Annotated[int, Range(1, 1e9)]
Amount = Annotated[float, Range(0, 1e6)]
Tightness = Annotated[float, Range(0, 1, strict=True)]

Shape = int | tuple[int, int]


def reals(rng: np.random.Generator, span: float | tuple[float, float], shape: Shape, name: str) -> Array:
    """Uniform numbers in the range [low, high]; a single number stands for itself."""
    return rng.uniform(*_ends(span, name), shape)


def wholes(rng: np.random.Generator, span: int | tuple[int, int], shape: Shape, name: str) -> Array:
    """Uniform whole numbers from low to high, both included."""
    low, high = _ends(span, name)
    return rng.integers(int(low), int(high), shape, endpoint=True).astype(float)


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
