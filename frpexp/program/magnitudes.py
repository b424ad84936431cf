"""The typical size of each variable, read off the rows.

It takes the place of the user's unit wherever one is needed: in scaling a column for a solver, and in saying
what is a negligible value. A change of the variable's unit changes it in proportion, and an idle bound
does not change it.
"""

from typing import Any

import numpy as np

from frpexp.core.arrays import Array, Indices, Mask
from frpexp.program.rows import by_row, row_of_entries

HOPS = 4
"""How many rows away a variable may take its size from another."""


def typical_magnitudes(matrix: Any, limits: Array, lower: Array, upper: Array, integer: Mask) -> Array:
    """A positive size for each variable of matrix·x ≤ limits, within its bounds.

    A row with a limit b suggests |b/aⱼ|, the value at which the variable alone would fill it, and the lower
    median of the suggestions is taken. A variable with none takes the size at which it balances the
    continuous variables beside it, or else its largest bound, or else balances any variable, or else is 1.
    """
    row, column, a = row_of_entries(matrix), matrix.indices, np.abs(matrix.data)
    largest = np.maximum(np.abs(lower), np.abs(upper))
    smallest = np.where((lower > 0) | (upper < 0), np.minimum(np.abs(lower), np.abs(upper)), 0.0)

    def suggested(row_sizes: Array) -> Array:
        usable = (a > 0) & (row_sizes[row] > 0) & np.isfinite(row_sizes[row])
        middle = _lower_medians(column[usable], row_sizes[row[usable]] / a[usable], len(lower))
        return np.where(middle > 0, np.clip(middle, smallest, np.where(largest > 0, largest, np.inf)), 0.0)

    def balanced(sizes: Array, sources: Mask) -> Array:
        for _ in range(HOPS):
            if sizes.all():
                break
            sizes = np.where(
                sizes > 0, sizes, suggested(by_row(np.maximum, matrix, a * (sizes * sources)[column], 0))
            )
        return sizes

    sizes = balanced(suggested(np.abs(limits)), ~integer)
    sizes = np.where(sizes > 0, sizes, np.where(np.isfinite(largest), largest, smallest))
    sizes = balanced(sizes, np.ones_like(integer))
    return np.where(sizes > 0, np.where(integer, np.maximum(sizes, 1.0), sizes), 1.0)


def _lower_medians(groups: Indices, values: Array, count: int) -> Array:
    """Of the values in each group; 0 for a group with none."""
    sizes = np.bincount(groups, minlength=count)
    middles = np.cumsum(sizes) - sizes + (sizes - 1) // 2
    return np.append(values[np.lexsort((values, groups))], 0.0)[np.where(sizes > 0, middles, -1)]
