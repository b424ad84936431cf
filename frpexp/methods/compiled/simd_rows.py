"""The slack of the rows as a vector, updated and tested eight rows at a time with SIMD instructions.

Arrays are padded, so that every `width` is a positive multiple of SIMD_WIDTH.
"""

import numpy as np

from frpexp.core.arrays import Array
from frpexp.methods.compiled.jit import inline
from frpexp.methods.compiled.vectors import above, larger, load, minus, store, times, total

SIMD_WIDTH = 8


def padded(width: int) -> int:
    """The next multiple of SIMD_WIDTH; never 0."""
    return max(1, -(-width // SIMD_WIDTH)) * SIMD_WIDTH


def aligned(*shape: int) -> Array:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape))
    spare = np.zeros(size + SIMD_WIDTH)
    skip = -spare.ctypes.data // spare.itemsize % SIMD_WIDTH
    return spare[skip : skip + size].reshape(shape)


@inline
def subtract_column(slack: Array, column: Array, step: float, width: int) -> None:
    """slack −= step·column."""
    start = 0
    while start < width:
        store(
            slack, start, minus(load(slack, start, SIMD_WIDTH), times(load(column, start, SIMD_WIDTH), step))
        )
        start += SIMD_WIDTH


@inline
def fits(slack: Array, column: Array, step: float, width: int) -> bool:
    """Whether step·column ≤ slack."""
    start = broken = 0
    while start < width:
        broken |= above(times(load(column, start, SIMD_WIDTH), step), load(slack, start, SIMD_WIDTH))
        start += SIMD_WIDTH
    return broken == 0


@inline
def total_violation(slack: Array, width: int) -> float:
    """The size of the negative entries, summed."""
    start, missed = 0, 0.0
    while start < width:
        missed += total(larger(times(load(slack, start, SIMD_WIDTH), -1.0), 0.0))
        start += SIMD_WIDTH
    return missed
