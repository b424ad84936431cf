"""The integer points of a box."""

from collections.abc import Iterator

import numpy as np

from frpexp.core.arrays import Array

BATCH = 1 << 14
"""Points at a time: enough to hide NumPy's overhead, and few enough to stay in the cache."""


def log_count(lower: Array, upper: Array) -> float:
    """log₁₀ of the number of integer points in a box."""
    return float(np.log10(np.maximum(upper - lower + 1, 1)).sum())


def batches(lower: Array, upper: Array) -> Iterator[Array]:
    """Every integer point of a finite box, in lexicographic order, as batches with a point a row."""
    sizes = np.maximum(upper - lower + 1, 0).astype(np.int64)
    total, strides = int(sizes.prod()), np.append(np.cumprod(sizes[::-1])[::-1][1:], 1)
    batch = max(1, min(BATCH, 64 * BATCH // len(lower)))
    for first in range(0, total, batch):
        yield lower + np.arange(first, min(first + batch, total))[:, None] // strides % sizes
