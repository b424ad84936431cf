"""The room left in the rows, eight at a time. Every `width` is a positive multiple of LANES."""

import numpy as np

from frpexp.core.arrays import Array
from frpexp.methods.compiled.jit import inline
from frpexp.methods.compiled.vectors import above, larger, load, minus, store, times, total

LANES = 8


def padded(width: int) -> int:
    """The next multiple of LANES; never 0."""
    return max(1, -(-width // LANES)) * LANES


def aligned(*shape: int) -> Array:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape))
    spare = np.zeros(size + LANES)
    skip = -spare.ctypes.data // spare.itemsize % LANES
    return spare[skip : skip + size].reshape(shape)


@inline
def spend(room: Array, column: Array, step: float, width: int) -> None:
    """room −= step·column."""
    start = 0
    while start < width:
        store(room, start, minus(load(room, start, LANES), times(load(column, start, LANES), step)))
        start += LANES


@inline
def fits(room: Array, column: Array, step: float, width: int) -> bool:
    """Whether step·column ≤ room."""
    start = broken = 0
    while start < width:
        broken |= above(times(load(column, start, LANES), step), load(room, start, LANES))
        start += LANES
    return broken == 0


@inline
def overdraft(room: Array, width: int) -> float:
    """The size of the negative entries, summed."""
    start, missed = 0, 0.0
    while start < width:
        missed += total(larger(times(load(room, start, LANES), -1.0), 0.0))
        start += LANES
    return missed
